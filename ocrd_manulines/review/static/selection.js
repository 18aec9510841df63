// What is pointed at and what is chosen: their highlights and caption, and stepping through the lines.

import { reveal } from "./camera.js";
import { announce, byId, showText, svg } from "./dom.js";
import { formatPoints } from "./geometry.js";
import { clickers, pointer } from "./gestures.js";
import { itemAt, shapes } from "./shapes.js";

const HINT_SECONDS = 6;

export const selection = { chosen: [], pointed: null };
let hintTimer;

export function hint(text, stays = false) {
  clearTimeout(hintTimer);
  showText(byId("hint"), text);
  if (!stays) hintTimer = setTimeout(() => showText(byId("hint"), ""), 1000 * HINT_SECONDS);
}

function marksOf(item, state) {
  const paths = [item.baseline, ...(item.edges ?? [])].filter((path) => path.length);
  return [
    svg("polygon", { class: state, points: formatPoints(item.outline) }),
    ...paths.map((path) => svg("polyline", { class: state, points: formatPoints(path) })),
  ];
}

function show() {
  const { chosen, pointed } = selection;
  const marks = chosen.flatMap((item) => marksOf(item, "chosen"));
  byId("highlights").replaceChildren(...(pointed ? marksOf(pointed, "pointed") : []), ...marks);
  showText(byId("caption"), (pointed ?? chosen.at(-1))?.caption);
  byId("canvas").dataset.pointed = pointed?.kind ?? "";
}

export function choose(...items) {
  Object.assign(selection, { chosen: items, pointed: null });
  show();
  announce("chosen");
}

// Chooses the next of the items that pass the test, and says whether there is one.
export function step(way, items = shapes.lines, passes = () => true) {
  const from = [selection.chosen.at(-1), selection.pointed].map((item) => items.indexOf(item)).find((at) => at >= 0);
  const ahead = way > 0 ? items.slice((from ?? -1) + 1) : items.slice(0, from).reverse();
  const next = ahead.find(passes);
  if (next) {
    choose(next);
    reveal([...next.outline, ...next.baseline]);
  }
  return Boolean(next);
}

export function stepToDoubtful(way) {
  if (step(way, shapes.lines, (line) => line.isDoubtful)) return hint("");
  const hasAny = shapes.lines.some((line) => line.isDoubtful);
  choose();
  hint(hasAny ? "No more doubtful lines. The next step starts again." : "No line on this page is doubtful.");
}

pointer.onMove = (point) => {
  const item = itemAt(point);
  if (item === selection.pointed) return;
  selection.pointed = item;
  show();
};

clickers.push((point, event) => {
  const item = itemAt(point);
  const adds = event.shiftKey || event.ctrlKey || event.metaKey;
  const kept = adds ? selection.chosen.filter((other) => other !== item && other.kind === "line") : [];
  const isNew = item && !(adds && (selection.chosen.includes(item) || item.kind !== "line"));
  choose(...kept, ...(isNew ? [item] : []));
});
