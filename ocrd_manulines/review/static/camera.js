// Zoom and pan. Panning only shifts the finished drawing, so its cost does not grow with the number of lines.

import { announce, byId, on } from "./dom.js";
import { boxOf } from "./geometry.js";

export const ZOOM_STEP = 1.4;
const MOST_ZOOM = 40; // times the fitted size, or more if the scan's own pixels need that
const RIM = 40; // screen pixels that a revealed line keeps from the edge

export const canvas = byId("canvas");
const drawing = byId("drawing");
export const view = { scale: 1, x: 0, y: 0 }; // screen pixels for one of the page's, and the drawing's place
let isFitted = true;
let turn = byId("leaf").getAttribute("transform");

const size = () => drawing.viewBox.baseVal;
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const fittedScale = () => Math.min(canvas.clientWidth / size().width, canvas.clientHeight / size().height) || 1;

function pageToCanvas() {
  const steps = Array.from(byId("leaf").transform.baseVal, (step) => DOMMatrix.fromMatrix(step.matrix));
  return steps.reduce(
    (matrix, step) => matrix.multiply(step),
    new DOMMatrix().translate(view.x, view.y).scale(view.scale),
  );
}

function moved(point, matrix) {
  const { x, y } = new DOMPoint(...point).matrixTransform(matrix);
  return [x, y];
}

export function onCanvas(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

export const onPage = (spot) => moved(spot, pageToCanvas().inverse());
export const visibleBox = () => boxOf([onPage([0, 0]), onPage([canvas.clientWidth, canvas.clientHeight])]);

function show(scale, x, y) {
  const [width, height] = [size().width * scale, size().height * scale];
  view.scale = scale;
  view.x = clamp(x, canvas.clientWidth / 2 - width, canvas.clientWidth / 2);
  view.y = clamp(y, canvas.clientHeight / 2 - height, canvas.clientHeight / 2);
  const transform = `translate(${Math.round(view.x)}px, ${Math.round(view.y)}px)`;
  Object.assign(drawing.style, { width: `${width}px`, height: `${height}px`, transform });
  isFitted = false;
  announce("moved");
}

export function fit() {
  const scale = fittedScale();
  show(scale, (canvas.clientWidth - size().width * scale) / 2, (canvas.clientHeight - size().height * scale) / 2);
  isFitted = true;
}

export const pan = (right, down) => show(view.scale, view.x - right, view.y - down);

export function zoom(factor, [x, y] = [canvas.clientWidth / 2, canvas.clientHeight / 2]) {
  const scanPixel =
    Number(byId("state")?.dataset.scanWidth ?? 0) / document.querySelector(".sheet").width.baseVal.value;
  const scale = clamp(
    view.scale * factor,
    fittedScale() / ZOOM_STEP,
    Math.max(fittedScale() * MOST_ZOOM, 2 * scanPixel),
  );
  const growth = scale / view.scale;
  show(scale, x - (x - view.x) * growth, y - (y - view.y) * growth);
}

// Brings points of the page to the middle of the screen, unless they are well in view.
export function reveal(points) {
  if (isFitted || !points.length) return;
  const matrix = pageToCanvas();
  const box = boxOf(points.map((point) => moved(point, matrix)));
  const shift = (low, high, room) => (low < RIM || high > room - RIM ? (low + high - room) / 2 : 0);
  pan(shift(box.left, box.right, canvas.clientWidth), shift(box.top, box.bottom, canvas.clientHeight));
}

new ResizeObserver(() => isFitted && fit()).observe(canvas);
on("redrawn", () => {
  if (turn !== byId("leaf").getAttribute("transform")) fit();
  turn = byId("leaf").getAttribute("transform");
});
fit();
