// A button for each action that names one.

import { byId, html, on } from "./dom.js";
import { actions, keyName } from "./keys.js";
import { state } from "./saving.js";
import { shapes } from "./shapes.js";
import { tool } from "./tools.js";

const buttons = new Map();

function update() {
  for (const [action, button] of buttons) {
    if (action.tool) button.ariaPressed = action.tool === tool.name;
    if (action.status) button.ariaPressed = action.status === state().status;
    if (action.needs) button.disabled = state()[action.needs] === "0";
    if (action.group === "Tables") button.parentElement.hidden = !shapes.regions.some(({ type }) => type === "table");
  }
}

function buttonFor(action) {
  const onclick = () => action.run(true);
  const key = html("kbd", {}, keyName(action.keys[0]).replace("Shift+", "⇧"));
  buttons.set(action, html("button", { title: action.label, onclick }, action.button, key));
  return buttons.get(action);
}

export function showToolbar() {
  const shown = actions.filter((action) => action.button);
  for (const group of new Set(shown.map((action) => action.group))) {
    const members = shown.filter((action) => action.group === group);
    byId("toolbar").append(html("div", { role: "group", ariaLabel: group }, ...members.map(buttonFor)));
  }
  on("redrawn", update);
  on("tool", update);
  update();
}
