// The points of the chosen line's baseline: drag one, drag a new one from between two, or double-click one away.

import { canvas, onCanvas, onPage, view } from "./camera.js";
import { byId, on, svg } from "./dom.js";
import { between, distance, formatPoints, least } from "./geometry.js";
import { clickers, draggers } from "./gestures.js";
import { edit } from "./saving.js";
import { selection } from "./selection.js";
import { sketch } from "./tools.js";

const GRIP = 9; // screen pixels

const onlyLine = () =>
  selection.chosen.length === 1 && selection.chosen[0].kind === "line" ? selection.chosen[0] : null;

function handles() {
  const baseline = onlyLine()?.baseline ?? [];
  const middles = baseline.slice(1).map((end, at) => ({ point: between(baseline[at], end), at: at + 1, isNew: true }));
  const withRoom = middles.filter(({ point, at }) => distance(point, baseline[at]) * view.scale > 2 * GRIP);
  return [...baseline.map((point, at) => ({ point, at, isNew: false })), ...withRoom];
}

function handleAt(point) {
  const gap = (handle) => distance(handle.point, point) * view.scale;
  return least(
    handles().filter((handle) => gap(handle) < GRIP),
    gap,
  );
}

function show() {
  // A stroke without length is a dot whose size does not change with the zoom.
  const dot = (point, name) => svg("polyline", { class: name, points: formatPoints([point, point]) });
  const dots = handles().flatMap(({ point, isNew }) =>
    isNew ? [dot(point, "new")] : [dot(point, "rim"), dot(point, "core")],
  );
  byId("handles").replaceChildren(...dots);
}

// An end that is pulled inwards takes the points that it passes along.
function withoutPassed(points, at) {
  if (at !== 0 && at !== points.length - 1) return points;
  const other = points.at(at ? 0 : -1);
  return points.filter((point, index) => index === at || distance(point, other) < distance(points[at], other));
}

function startDrag(start) {
  const handle = handleAt(start);
  if (!handle) return null;
  const { id, baseline } = onlyLine();
  let points = baseline;
  const follow = (point) => {
    points = withoutPassed(baseline.toSpliced(handle.at, handle.isNew ? 0 : 1, point), handle.at);
    return [points];
  };
  return sketch(follow, () => edit("reshape", { line: id, points }));
}

function removePoint(event) {
  const handle = handleAt(onPage(onCanvas(event)));
  if (!handle || handle.isNew || onlyLine().baseline.length < 3) return;
  event.preventDefault();
  edit("reshape", { line: onlyLine().id, points: onlyLine().baseline.toSpliced(handle.at, 1) });
}

let shownScale = view.scale;
draggers.unshift((start, event) => (event.shiftKey || canvas.dataset.tool ? null : startDrag(start)));
clickers.splice(-1, 0, (point, event) => !event.shiftKey && Boolean(handleAt(point)));
canvas.addEventListener("dblclick", removePoint, { capture: true });
on("chosen", show);
on("moved", () => {
  if (shownScale !== view.scale) show();
  shownScale = view.scale;
});
