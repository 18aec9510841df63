// One page, to look at. The editor adds its own actions to these.

import { fit, pan, ZOOM_STEP, zoom } from "./camera.js";
import { byId } from "./dom.js";
import { addActions, showKeys } from "./keys.js";
import { layerSwitches } from "./layers.js";
import { step, stepToDoubtful } from "./selection.js";

const PAN_STEP = 80; // screen pixels

const panning = (name, right, down) => ({
  keys: [`Shift+Arrow${name}`],
  label: `Pan ${name.toLowerCase()}`,
  repeats: true,
  run: () => pan(right * PAN_STEP, down * PAN_STEP),
});

addActions(
  "Going through",
  { keys: ["ArrowRight"], label: "Next page", run: () => byId("next").click() },
  { keys: ["ArrowLeft"], label: "Previous page", run: () => byId("previous").click() },
  { keys: ["ArrowDown"], label: "Next line", repeats: true, run: () => step(1) },
  { keys: ["ArrowUp"], label: "Previous line", repeats: true, run: () => step(-1) },
  { keys: ["n"], label: "Next doubtful line", run: () => stepToDoubtful(1) },
  { keys: ["Shift+n"], label: "Previous doubtful line", run: () => stepToDoubtful(-1) },
  { keys: ["Escape"], label: "All pages", run: () => byId("overview").click() },
  { keys: ["?"], label: "This list", run: showKeys },
);
addActions(
  "View",
  { keys: ["+", "="], label: "Zoom in", repeats: true, run: () => zoom(ZOOM_STEP) },
  { keys: ["-"], label: "Zoom out", repeats: true, run: () => zoom(1 / ZOOM_STEP) },
  { keys: ["0"], label: "Fit the page", run: fit },
  ...[panning("Left", -1, 0), panning("Right", 1, 0), panning("Up", 0, -1), panning("Down", 0, 1)],
  ...layerSwitches.map((box, at) => ({
    keys: [`${at + 1}`],
    label: box.nextSibling.data.trim(),
    run: () => box.click(),
  })),
);

byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
byId("fit").addEventListener("click", fit);
byId("next-doubtful").addEventListener("click", () => stepToDoubtful(1));
byId("show-keys").addEventListener("click", showKeys);
