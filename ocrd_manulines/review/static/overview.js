// The overview: order, search and totals.

import { carryChoices, choices, setChoice } from "./choices.js";
import { byId } from "./dom.js";

export const list = byId("cards");
const doubtfulFirst = byId("doubtful");
const search = byId("search");
const status = byId("status");

const plain = (text) => text.normalize().toLowerCase();
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function sort(cards) {
  const byRank = (one, other) => (doubtfulFirst.checked ? one.dataset.rank - other.dataset.rank : 0);
  const ordered = [...cards].sort((one, other) => byRank(one, other) || one.dataset.number - other.dataset.number);
  const focused = document.activeElement;
  ordered.forEach((card, place) => {
    const earlier = ordered[place - 1] ?? null;
    if (card.previousElementSibling !== earlier) list.insertBefore(card, earlier?.nextSibling ?? list.firstChild);
  });
  focused?.focus({ preventScroll: true });
}

function filter(cards) {
  const wanted = plain(search.value.trim());
  list.classList.toggle("searched", Boolean(wanted));
  for (const card of cards) {
    const hasName =
      !wanted || plain(`${card.querySelector(".name").textContent}\n${card.dataset.file ?? ""}`).includes(wanted);
    const isHidden = !hasName || !["", card.dataset.status].includes(status.value);
    if (card.hidden !== isHidden) card.hidden = isHidden;
  }
  byId("no-match").hidden = cards.some((card) => !card.hidden);
}

function showTotals(cards) {
  const count = (selector) => list.querySelectorAll(selector).length;
  const lines = cards.reduce((sum, card) => sum + Number(card.dataset.lines ?? 0), 0);
  const [unread, checked, needy] = [".unread", "[data-status=checked]", "[data-status=needs-work]"].map(count);
  byId("totals").textContent = [
    counted(cards.length, "page"),
    unread && `${(cards.length - unread).toLocaleString("en")} read so far`,
    counted(lines, "line"),
    `${count(".doubtful")} doubtful`,
    checked && `${checked} checked`,
    needy && `${needy} ${needy === 1 ? "needs" : "need"} work`,
  ]
    .filter(Boolean)
    .join(" · ");
}

export function arrange(newCards = list.children) {
  const cards = [...list.children];
  setChoice("sort", doubtfulFirst.checked ? "doubtful" : "name");
  setChoice("find", ...[search.value].filter(Boolean));
  setChoice("status", ...[status.value].filter(Boolean));
  carryChoices([...newCards].map((card) => card.firstElementChild));
  sort(cards);
  filter(cards);
  showTotals(cards);
}

if (choices.has("sort")) doubtfulFirst.checked = choices.get("sort") === "doubtful";
search.value = choices.get("find") ?? "";
status.value = choices.get("status") ?? "";
for (const control of [doubtfulFirst, search, status]) control.addEventListener("input", () => arrange());
arrange();
byId(location.hash.slice(1) || "none")?.focus();
