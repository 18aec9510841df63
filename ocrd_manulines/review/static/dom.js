// Finding and making elements. Text is only ever set as text.

export const byId = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

export function html(name, properties = {}, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

export function svg(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

export function showText(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

// The modules tell each other of "redrawn" shapes, a "moved" view, and "chosen" or "pointed" items.
export const announce = (name) => document.dispatchEvent(new Event(`manulines:${name}`));
export const on = (name, listener) => document.addEventListener(`manulines:${name}`, listener);
