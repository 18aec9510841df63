// One page: layers, zoom and pan, captions and keys. Choices travel in the address from page to page.
"use strict";

const ZOOM_STEP = 1.4;
const MOST_ZOOM = 40;
const PAN_STEP = 80; // screen pixels

const byId = (id) => document.getElementById(id);
const drawing = byId("drawing");
const choices = new URLSearchParams(location.search);

// Layers

const layerSwitches = [...document.querySelectorAll("#layers input")];
const typeSwitches = [...document.querySelectorAll("#types input")];
const hiddenTypes = new Set(choices.getAll("hide"));

function showLayers() {
  for (const { name, checked } of layerSwitches) {
    drawing.querySelector(`[data-layer=${name}]`).classList.toggle("off", !checked);
  }
  for (const { value, checked } of typeSwitches) hiddenTypes[checked ? "delete" : "add"](value);
  for (const region of drawing.querySelectorAll("[data-type]")) {
    region.classList.toggle("off", hiddenTypes.has(region.dataset.type));
  }
  carryChoices();
}

function carryChoices() {
  choices.set("layers", layerSwitches.filter((box) => box.checked).map((box) => box.name).join("."));
  choices.delete("hide");
  for (const type of hiddenTypes) choices.append("hide", type);
  for (const link of document.querySelectorAll("header a[href]")) link.search = choices;
  history.replaceState(null, "", `?${choices}`);
}

function restoreChoices() {
  if (choices.has("layers")) {
    for (const box of layerSwitches) box.checked = choices.get("layers").split(".").includes(box.name);
  }
  for (const box of typeSwitches) box.checked = !hiddenTypes.has(box.value);
  if (choices.get("sort") !== "doubtful") return;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.dataset.doubtful) link.href = link.dataset.doubtful;
    else link.removeAttribute("href");
  }
}

// Zoom and pan

const view = drawing.viewBox.baseVal;
const page = { x: 0, y: 0, width: view.width, height: view.height };
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const onPage = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
const middle = (box) => ({ x: box.x + box.width / 2, y: box.y + box.height / 2 });

function centreOn({ x, y }) {
  view.x = clamp(x, 0, page.width) - view.width / 2;
  view.y = clamp(y, 0, page.height) - view.height / 2;
}

function pan(right, down) {
  const scale = drawing.getScreenCTM().a;
  centreOn({ x: middle(view).x + right / scale, y: middle(view).y + down / scale });
}

function zoom(factor, fixed = middle(view)) {
  const shrink = clamp(view.width / factor, page.width / MOST_ZOOM, page.width * ZOOM_STEP) / view.width;
  const centre = middle(view);
  view.width *= shrink;
  view.height *= shrink;
  centreOn({ x: fixed.x + (centre.x - fixed.x) * shrink, y: fixed.y + (centre.y - fixed.y) * shrink });
}

const fit = () => Object.assign(view, page);
const pressed = new Map(); // the last event of each finger or mouse button that is down

function drag(event) {
  const before = pressed.get(event.pointerId);
  if (!before) return;
  pressed.set(event.pointerId, event);
  pan((before.clientX - event.clientX) / pressed.size, (before.clientY - event.clientY) / pressed.size);
  const other = [...pressed.values()].find((finger) => finger !== event);
  const span = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) || 1;
  if (other) zoom(span(event) / span(before), onPage(other));
}

function wheel(event) {
  event.preventDefault();
  const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 150 : 4);
  zoom(ZOOM_STEP ** -notches, onPage(event));
}

// Captions

const lines = [...drawing.querySelectorAll("[data-layer=polygons] polygon")];
let chosen = null;

function choose(shape) {
  chosen?.classList.remove("chosen");
  chosen = shape?.dataset.caption ? shape : null;
  chosen?.classList.add("chosen");
  byId("caption").textContent = chosen?.dataset.caption ?? "";
  byId("caption").hidden = !chosen;
}

function stepLine(step) {
  choose(lines[clamp(lines.indexOf(chosen) + step, 0, lines.length - 1)]);
  const box = chosen?.getBBox();
  if (box?.width && view.width < page.width) centreOn(middle(box));
}

// Keys

const KEYS = {
  ArrowLeft: () => byId("previous").click(),
  ArrowRight: () => byId("next").click(),
  ArrowUp: () => stepLine(-1),
  ArrowDown: () => stepLine(1),
  Escape: () => byId("overview").click(),
  "+": () => zoom(ZOOM_STEP),
  "=": () => zoom(ZOOM_STEP),
  "-": () => zoom(1 / ZOOM_STEP),
  0: fit,
  ...Object.fromEntries(layerSwitches.map((box, index) => [index + 1, () => box.click()])),
};
const SHIFTED_KEYS = {
  ArrowLeft: () => pan(-PAN_STEP, 0),
  ArrowRight: () => pan(PAN_STEP, 0),
  ArrowUp: () => pan(0, -PAN_STEP),
  ArrowDown: () => pan(0, PAN_STEP),
};

function pressKey(event) {
  const action = (event.shiftKey && SHIFTED_KEYS[event.key]) || KEYS[event.key];
  if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  action();
}

document.addEventListener("keydown", pressKey);
document.querySelector("aside").addEventListener("change", showLayers);
byId("zoom-in").addEventListener("click", KEYS["+"]);
byId("zoom-out").addEventListener("click", KEYS["-"]);
byId("fit").addEventListener("click", fit);
drawing.addEventListener("wheel", wheel, { passive: false });
drawing.addEventListener("dblclick", (event) => zoom(2, onPage(event)));
drawing.addEventListener("pointerover", (event) => choose(event.target));
drawing.addEventListener("pointerdown", (event) => event.button === 0 && pressed.set(event.pointerId, event));
window.addEventListener("pointermove", drag);
for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, (event) => pressed.delete(event.pointerId));

restoreChoices();
showLayers();
