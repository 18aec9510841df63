// The switches for layers and region types, and the links that carry them to the next page.

import { carryChoices, choices, setChoice } from "./choices.js";
import { all, byId, on } from "./dom.js";

export const layerSwitches = all("#layers input");
const hiddenTypes = new Set(choices.getAll("hide"));

export const isShown = (layer) => layerSwitches.some((box) => box.name === layer && box.checked);
export const showLayer = (layer) => layerSwitches.find((box) => box.name === layer && !box.checked)?.click();

function apply() {
  for (const { name, checked } of layerSwitches) {
    document.querySelector(`[data-layer=${name}]`).classList.toggle("off", !checked);
  }
  for (const box of all("#types input")) box.checked = !hiddenTypes.has(box.value);
  for (const region of all("#drawing [data-type]"))
    region.classList.toggle("off", hiddenTypes.has(region.dataset.type));
  setChoice("layers", layerSwitches.flatMap((box) => (box.checked ? [box.name] : [])).join("."));
  setChoice("hide", ...hiddenTypes);
  carryChoices(all("header a[href]"));
}

function turnByDoubt() {
  byId("counter").textContent = byId("counter").dataset.doubtful;
  for (const link of all("nav a")) {
    if (link.dataset.doubtful) link.href = link.dataset.doubtful;
    else link.removeAttribute("href");
  }
}

if (choices.has("layers")) {
  for (const box of layerSwitches) box.checked = choices.get("layers").split(".").includes(box.name);
}
if (choices.get("sort") === "doubtful") turnByDoubt();
document.querySelector("aside").addEventListener("change", ({ target }) => {
  if (target.matches("#types input")) hiddenTypes[target.checked ? "delete" : "add"](target.value);
  apply();
});
on("redrawn", apply);
apply();
