// What can be done to the page as a whole.

import { choices } from "./choices.js";
import { byId } from "./dom.js";
import { addActions } from "./keys.js";
import { offer } from "./menu.js";
import { ask, edit, leaveFor, sayServerIsGone, state } from "./saving.js";
import { choose, hint, selection } from "./selection.js";
import { takeTool, tool } from "./tools.js";

const TURNS = { "Turn right": 90, "Turn left": -90, "Turn upside down": 180, "Keep it as it is shown": 0 };
const DIRECTIONS = ["left-to-right", "right-to-left", "top-to-bottom"];

const toggle = (status) => () => edit("mark", { status: state().status === status ? null : status });

async function goToUnchecked() {
  const { status, address } = await ask(`next-unchecked?${choices}`);
  if (address) leaveFor(`${address}?${choices}`);
  else if (status === 200) hint("All other pages are checked.");
  else sayServerIsGone();
}

async function checkAndGoOn() {
  if (await edit("mark", { status: "checked" })) goToUnchecked();
}

function offerSegmenting(title, answers) {
  const text = Number(state().texts) ? ", and deletes their text" : "";
  const toRun = ([label, values]) => [label, () => edit("segment", values)];
  offer(title, answers.map(toRun), `This replaces all regions and lines${text}. Undo brings them back.`);
}

function turn() {
  const answers = Object.entries(TURNS).map(([label, angle]) => [label, { turn: angle }]);
  offerSegmenting("Turn the page and segment it again", answers);
}

function setDirection() {
  const answers = DIRECTIONS.map((direction) => [direction.replaceAll("-", " "), { direction }]);
  offerSegmenting("Set the direction of writing and segment again", answers);
}

function escapeOneStep() {
  if (tool.name) takeTool();
  else if (selection.chosen.length) choose();
  else byId("overview").click();
}

addActions(
  "Page",
  { keys: ["p"], button: "Turn", label: "Turn the page and segment it again", run: turn },
  { keys: ["w"], button: "Direction", label: "Set the direction of writing and segment again", run: setDirection },
);
addActions(
  "Undo",
  { keys: ["z", "Ctrl+z"], button: "Undo", needs: "undo", label: "Undo", run: () => edit("undo") },
  { keys: ["y", "Ctrl+y", "Ctrl+Shift+z"], button: "Redo", needs: "redo", label: "Redo", run: () => edit("redo") },
);
addActions(
  "Status",
  { keys: ["c"], button: "Checked", status: "checked", label: "Mark as checked, or unmark", run: toggle("checked") },
  {
    keys: ["x"],
    button: "Needs work",
    status: "needs-work",
    label: "Mark as needing work, or unmark",
    run: toggle("needs-work"),
  },
  { keys: ["u"], button: "Next unchecked", label: "Next unchecked page", run: goToUnchecked },
  { keys: ["Shift+c"], label: "Mark as checked and go to the next unchecked page", run: checkAndGoOn },
  { keys: ["Escape"], run: escapeOneStep },
);
