// The editor's overview: fills in the cards that the server had no time to read, those on the screen first.

import { byId, showText } from "./dom.js";
import { arrange, list } from "./overview.js";

// The whole list is laid out again after each batch, so only those for the screen are small.
const SCREENFUL = 40;
const BATCH = 200;

function nextToRead() {
  const unread = [...list.querySelectorAll(".unread")];
  const shown = unread.filter((card) => !card.hidden);
  const start = shown.findIndex((card) => card.getBoundingClientRect().bottom > 0);
  const isOnScreen = shown[start]?.getBoundingClientRect().top < innerHeight;
  return [...new Set([...shown.slice(Math.max(start, 0)), ...unread])].slice(0, isOnScreen ? SCREENFUL : BATCH);
}

async function read(cards) {
  const response = await fetch(`cards?${cards.map((card) => `page=${card.dataset.number}`).join("&")}`);
  if (!response.ok) throw new TypeError(response.statusText);
  const answers = [...new DOMParser().parseFromString(await response.text(), "text/html").querySelectorAll("li")];
  for (const answer of answers) {
    const link = byId(answer.firstElementChild.id);
    const hadFocus = link === document.activeElement;
    link.parentElement.replaceWith(answer);
    if (hadFocus) answer.firstElementChild.focus({ preventScroll: true });
  }
  arrange(answers);
}

async function readAll() {
  try {
    for (let cards = nextToRead(); cards.length; cards = nextToRead()) await read(cards);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    showText(byId("alert"), "The editor does not answer. Start manulines review again, and open its new address.");
  }
}

window.addEventListener("pageshow", (event) => event.persisted && location.reload());
readAll();
