// A question with a few answers, each on a number key.

import { byId, html } from "./dom.js";

const menu = byId("menu");

// Each answer is a label and what to run.
export function offer(title, answers, remark = "") {
  const button = ([label, run], at) => {
    const onclick = () => {
      menu.close();
      run();
    };
    return html("button", { onclick }, html("kbd", {}, `${(at + 1) % 10}`), label);
  };
  const cancel = html("button", { onclick: () => menu.close() }, html("kbd", {}, "Esc"), "Cancel");
  const warning = html("p", { className: "doubt", hidden: !remark }, remark);
  menu.replaceChildren(html("h2", {}, title), warning, ...answers.map(button), cancel);
  menu.showModal();
}

menu.addEventListener("keydown", (event) => {
  const button = [...menu.querySelectorAll("button")].find((one) => one.firstChild.textContent === event.key);
  if (!button) return;
  event.preventDefault();
  button.click();
});
