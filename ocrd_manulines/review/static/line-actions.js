// What can be done to lines, regions and tables.

import { onPage } from "./camera.js";
import { addCandidate, stepToCandidate } from "./candidates.js";
import { contains } from "./geometry.js";
import { pointer } from "./gestures.js";
import { addActions } from "./keys.js";
import { showLayer } from "./layers.js";
import { offer } from "./menu.js";
import { edit, state } from "./saving.js";
import { choose, hint, selection } from "./selection.js";
import { lineAt, regionAt, shapes } from "./shapes.js";
import { takeTool } from "./tools.js";

const LINE_TYPES = { "Ordinary line": null, "Gloss between the lines": "InterlinearLine", Initial: "DropCapitalLine" };

const chosenLines = () => shapes.lines.filter((line) => selection.chosen.includes(line)).map((line) => line.id);
const chosenRegions = () => [...new Set(selection.chosen.map((item) => item.region).filter(Boolean))];

const needing = (find, complaint) => (run) => () => (find().length ? run(find()) : hint(complaint));
const withLines = needing(chosenLines, "Choose a line first: click it.");
const withRegions = needing(chosenRegions, "Choose a region or one of its lines first: click it.");

// A key acts where the mouse points, if there is something to act on. Otherwise the next click says where.
function atPoint(name, prompt, fits, run) {
  return (isByButton) => {
    const point = !isByButton && pointer.spot && onPage(pointer.spot);
    if (point && fits(point)) run(point);
    else takeTool(name, prompt, (clicked) => (fits(clicked) ? run(clicked) : hint(prompt)));
  };
}

function remove() {
  const [first] = selection.chosen;
  const lines = chosenLines();
  choose();
  if (lines.length) edit("delete", { lines });
  else if (first?.kind === "border") edit("remove-border", first.address);
  else if (first?.region) edit("delete-region", { region: first.region });
  else hint("Choose a line, an empty region or a table's border first: click it.");
}

function setLineType(lines) {
  const answers = Object.entries(LINE_TYPES).map(([label, kind]) => [label, () => edit("line-type", { lines, kind })]);
  offer("Type of the line", answers);
}

function setRegionType(regions) {
  const answer = (type) => [type, () => edit("region-type", { regions, region_type: type })];
  offer("Type of the region", state().regionTypes.split(" ").map(answer));
}

function moveToRegion(lines) {
  showLayer("regions");
  takeTool("move", "Click the region that is to take the chosen lines.", (point) => {
    const region = lineAt(point)?.region ?? regionAt(point)?.region;
    if (region) edit("move", { lines, region });
    else hint("There is no text region. Shift+M makes a new one.");
  });
}

function putAfter(lines) {
  showLayer("order");
  takeTool("order", "Click the line that is read just before the chosen ones.", (point) =>
    lineAt(point) ? edit("put-after", { lines, line: lineAt(point).id }) : hint("There is no line."),
  );
}

const shift = (part, step) => (ids) => {
  showLayer("order");
  edit(`shift-${part}`, { [part]: ids[0], step });
};

const split = atPoint("split", "Click a line where it is to be split.", lineAt, (point) =>
  edit("split", { line: lineAt(point).id, point }),
);

const isInTable = (point) => shapes.regions.some(({ type, outline }) => type === "table" && contains(outline, point));
const addBorder = (axis) =>
  atPoint(axis, `Click into a table where the ${axis} is to be divided.`, isInTable, (point) =>
    edit("add-border", { axis, point }),
  );

addActions(
  "Lines",
  {
    keys: ["d"],
    button: "Draw",
    tool: "draw",
    label: "Draw lines, also by dragging with Shift",
    run: () => takeTool("draw", "Draw a stroke along the writing."),
  },
  { keys: ["g"], label: "Go to the next suggested line", run: stepToCandidate },
  { keys: ["a"], label: "Add the suggested line", run: addCandidate },
  { keys: ["Delete", "Backspace"], button: "Delete", label: "Delete lines, an empty region or a border", run: remove },
  {
    keys: ["j"],
    button: "Join",
    label: "Join the chosen lines (click with Shift)",
    run: withLines((lines) => edit("join", { lines })),
  },
  { keys: ["s"], button: "Split", tool: "split", label: "Split a line where the mouse points", run: split },
  { keys: ["t"], button: "Line type", label: "Set the type of the chosen lines", run: withLines(setLineType) },
);
addActions(
  "Regions and order",
  { keys: ["r"], button: "Region type", label: "Set the type of the region", run: withRegions(setRegionType) },
  { keys: ["m"], button: "Move", tool: "move", label: "Move lines to another region", run: withLines(moveToRegion) },
  {
    keys: ["Shift+m"],
    button: "New region",
    label: "Move lines to a new region",
    run: withLines((lines) => edit("move", { lines })),
  },
  {
    keys: ["o"],
    button: "Read after",
    tool: "order",
    label: "Read the chosen lines after another",
    run: withLines(putAfter),
  },
  { keys: [","], label: "Read the line earlier", run: withLines(shift("line", -1)) },
  { keys: ["."], label: "Read the line later", run: withLines(shift("line", 1)) },
  { keys: ["e"], label: "Read the region earlier", run: withRegions(shift("region", -1)) },
  { keys: ["l"], label: "Read the region later", run: withRegions(shift("region", 1)) },
);
addActions(
  "Tables",
  {
    keys: ["h"],
    button: "Row",
    tool: "row",
    label: "Add a row's border where the mouse points",
    run: addBorder("row"),
  },
  { keys: ["v"], button: "Column", tool: "column", label: "Add a column's border there", run: addBorder("column") },
);
