// The table of actions, their keys, and the list that ? shows.

import { byId, html } from "./dom.js";

const NAMES = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc", Delete: "Del" };

// An action has a `group`, a `label`, `keys` such as "j" or "Shift+n", and `run`. With `repeats`, a key may be held.
export const actions = [];

export function addActions(group, ...entries) {
  actions.push(...entries.map((entry) => ({ group, ...entry })));
}

export const keyName = (key) =>
  key.replace(/[^+]+$/, (name) => NAMES[name] ?? (name.length === 1 ? name.toUpperCase() : name));

function keyOf(event) {
  // On a keyboard with another alphabet, a letter counts as the Latin one at its place.
  const isForeign = /^(?![a-z])\p{L}$/iu.test(event.key) && event.code.startsWith("Key");
  const key = isForeign ? event.code.slice(3) : event.key;
  const isSign = key.length === 1 && !/[a-z]/i.test(key); // which may need Shift to be typed at all
  const control = event.ctrlKey || event.metaKey ? "Ctrl+" : "";
  return `${control}${event.shiftKey && !isSign ? "Shift+" : ""}${key.length === 1 ? key.toLowerCase() : key}`;
}

function pressKey(event) {
  const action = actions.findLast((entry) => entry.keys.includes(keyOf(event)));
  if (!action || event.altKey || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (action.repeats || !event.repeat) action.run();
}

export function showKeys() {
  const row = ({ keys, label }) => [
    html("dt", {}, ...keys.map((key) => html("kbd", {}, keyName(key)))),
    html("dd", {}, label),
  ];
  const listed = actions.filter((action) => action.label);
  const section = (group) => {
    const rows = listed.filter((action) => action.group === group).flatMap(row);
    return html("section", {}, html("h2", {}, group), html("dl", {}, ...rows));
  };
  const close = html("button", { onclick: () => byId("keys").close() }, "Close");
  byId("keys").replaceChildren(html("div", {}, ...[...new Set(listed.map(({ group }) => group))].map(section)), close);
  byId("keys").showModal();
  byId("keys").scrollTop = 0;
}

document.addEventListener("keydown", pressKey);
