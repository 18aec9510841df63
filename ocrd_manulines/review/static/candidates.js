// The lines that the default nearly kept. One click adds one.

import { byId, on, svg } from "./dom.js";
import { formatPoints } from "./geometry.js";
import { clickers } from "./gestures.js";
import { showLayer } from "./layers.js";
import { ask, edit, state } from "./saving.js";
import { choose, hint, selection, step } from "./selection.js";
import { item, itemAt, shapes } from "./shapes.js";

let isAsking = false;

function show(candidates) {
  shapes.candidates = candidates;
  const outlines = candidates.map(({ outline }) => svg("polygon", { points: formatPoints(outline) }));
  document.querySelector("[data-layer=candidates]").replaceChildren(...outlines);
  byId("candidate-count").textContent = candidates.length;
}

async function load() {
  if (isAsking) return;
  isAsking = true;
  const { version } = state();
  const { lines = [] } = await ask("candidates");
  isAsking = false;
  if (version !== state().version) return load();
  const known = (baseline) =>
    shapes.candidates.find((other) => formatPoints(other.baseline) === formatPoints(baseline));
  const caption = "Suggested line. Click it, or press A, to add it.";
  show(
    lines.map(
      ({ polygon, baseline, type }) => known(baseline) ?? item("candidate", polygon, baseline, { type, caption }),
    ),
  );
}

async function add(candidate) {
  show(shapes.candidates.filter((other) => other !== candidate));
  if (!(await edit("add", { points: candidate.baseline, kind: candidate.type }))) load();
}

export function addCandidate() {
  const candidate = [selection.pointed, ...selection.chosen].find((one) => shapes.candidates.includes(one));
  if (candidate) add(candidate);
  else hint("Point at a suggested line, or go to one with G.");
}

export function stepToCandidate() {
  showLayer("candidates");
  if (step(1, shapes.candidates)) return;
  choose();
  hint(shapes.candidates.length ? "No more suggested lines. The next step starts again." : "No line is suggested.");
}

clickers.splice(-1, 0, (point, event) => {
  const found = itemAt(point);
  if (found?.kind !== "candidate" || event.shiftKey) return false;
  add(found);
  return true;
});
on("redrawn", load);
load();
