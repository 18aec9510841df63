// Lays the visible part of the scan over its reduced picture, as sharp as the screen and the scan allow.

import { view, visibleBox } from "./camera.js";
import { byId, on, svg } from "./dom.js";
import { state } from "./saving.js";

const REST_MILLISECONDS = 120;

const picture = byId("scan");
let timer;
let latest;

function load() {
  const [width, height] = [picture.width.baseVal.value, picture.height.baseVal.value];
  const scale = view.scale * devicePixelRatio;
  if (Number(state().pictureWidth) >= Math.min(scale * width, state().scanWidth)) return;
  const box = visibleBox();
  const [x, y] = [box.left, box.top].map((value) => Math.max(0, Math.floor(value)));
  const [right, bottom] = [Math.min(width, Math.ceil(box.right)), Math.min(height, Math.ceil(box.bottom))];
  if (x >= right || y >= bottom) return;
  const href = `${state().slug}/detail/${x},${y},${right},${bottom}/${scale.toFixed(4)}.jpg`;
  const part = svg("image", {
    class: "detail",
    href,
    x,
    y,
    width: right - x,
    height: bottom - y,
    preserveAspectRatio: "none",
  });
  latest = part;
  part.addEventListener("error", () => part.remove());
  part.addEventListener("load", () => {
    if (part !== latest) return;
    for (const other of document.querySelectorAll(".detail")) if (other !== part) other.remove();
  });
  byId("shapes").before(part);
}

export function keepSharp() {
  if (!picture) return;
  on("moved", () => {
    clearTimeout(timer);
    timer = setTimeout(load, REST_MILLISECONDS);
  });
  load();
}
