// The mouse and fingers on the page: drag, pinch, wheel, click and pointing.

import { canvas, onCanvas, onPage, pan, ZOOM_STEP, zoom } from "./camera.js";
import { distance } from "./geometry.js";

const SLIP = 4; // screen pixels by which a click may move

// Each is asked at a press, with the point on the page. One that answers with {move, end} gets the drag.
export const draggers = [];
// Each is told of a click, with the point and the event, until one answers true.
export const clickers = [];
export const pointer = { spot: null, onMove: () => {} };

const presses = new Map(); // for each finger or button that is down

function press(event) {
  if (event.button > 1) return;
  const spot = onCanvas(event);
  for (const other of presses.values()) {
    other.drag?.cancel();
    other.drag = null;
  }
  const isFirst = event.button === 0 && !presses.size;
  const drag = isFirst && draggers.reduce((found, dragger) => found || dragger(onPage(spot), event), null);
  presses.set(event.pointerId, { start: spot, spot, drag: drag || null, isClick: isFirst });
  pointer.spot = spot;
}

function move(event) {
  const spot = onCanvas(event);
  const own = presses.get(event.pointerId);
  // Browsers also report a move when the page shifts under a mouse that rests.
  const hasMoved = !pointer.spot || distance(pointer.spot, spot) > 0;
  if (canvas.contains(event.target)) pointer.spot = spot;
  if (!own) {
    if (hasMoved && canvas.contains(event.target)) pointer.onMove(onPage(spot));
    return;
  }
  own.isClick &&= distance(own.start, spot) <= SLIP && presses.size === 1;
  if (own.isClick) return;
  const before = own.spot;
  own.spot = spot;
  if (own.drag) return own.drag.move(onPage(spot));
  pan((before[0] - spot[0]) / presses.size, (before[1] - spot[1]) / presses.size);
  const other = [...presses.values()].find((finger) => finger !== own);
  if (other) zoom((distance(spot, other.spot) || 1) / (distance(before, other.spot) || 1), other.spot);
}

function release(event) {
  const own = presses.get(event.pointerId);
  if (!presses.delete(event.pointerId)) return;
  const isDone = event.type === "pointerup";
  own.drag?.[isDone && !own.isClick ? "end" : "cancel"]();
  if (isDone && own.isClick) clickers.some((clicker) => clicker(onPage(own.start), event));
}

function wheel(event) {
  event.preventDefault();
  const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 150 : 4);
  zoom(ZOOM_STEP ** -notches, onCanvas(event));
}

canvas.addEventListener("wheel", wheel, { passive: false });
canvas.addEventListener("dblclick", (event) => event.defaultPrevented || event.shiftKey || zoom(2, onCanvas(event)));
canvas.addEventListener("dragstart", (event) => event.preventDefault());
canvas.addEventListener("pointerdown", press);
window.addEventListener("pointermove", move);
for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, release);
