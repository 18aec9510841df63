// Sends each change to the server, one after the other, and shows what was saved or why it was not.

import { all, announce, byId, html, showText, svg } from "./dom.js";
import { formatPoints } from "./geometry.js";
import { choose, hint, selection } from "./selection.js";
import { shapes } from "./shapes.js";

const WATCH_SECONDS = 5;
const GONE = "The editor does not answer. Start manulines review again, and open the address that it prints.";
const NOT_SAVED = "Your last change was not saved.";

export const state = () => byId("state").dataset;
let { version } = state(); // of the file, as this tab knows it
let queue = Promise.resolve();
let waiting = 0;
let isLeaving = false;

function warn(text, offersReload = false) {
  showText(byId("alert"), text);
  if (offersReload) byId("alert").append(html("button", { onclick: () => location.reload() }, "Load the page again"));
}

// The answer's JSON, with its `status`. That is 0 if this page's server is gone.
export async function ask(path, change) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(change) };
  try {
    const response = await fetch(`${state().slug}/${path}`, change && post);
    const isJson = response.headers.get("Content-Type") === "application/json";
    const fault = { error: `The editor has a fault (${response.status}). Its terminal may say more.` };
    return { ...(isJson ? await response.json() : fault), status: response.status === 403 ? 0 : response.status };
  } catch (error) {
    if (error instanceof TypeError) return { status: 0 };
    throw error;
  }
}

function redraw(view) {
  const fresh = new DOMParser().parseFromString(view, "text/html");
  byId("drawing").setAttribute("viewBox", fresh.getElementById("drawing").getAttribute("viewBox"));
  byId("leaf").setAttribute("transform", fresh.getElementById("leaf").getAttribute("transform"));
  for (const part of all("[data-live]")) part.replaceWith(fresh.getElementById(part.id));
  announce("redrawn");
}

// The new polygons show at once, since drawing a crowded page again takes a while.
async function accept({ polygons, chosen, note }, chosenAtStart) {
  const early = polygons.map((polygon) => svg("polygon", { class: "early", points: formatPoints(polygon) }));
  byId("marks").append(...early);
  const { view } = await ask("view");
  for (const polygon of early) polygon.remove();
  if (!view) return warn(`Your last change was saved, but cannot be shown. ${GONE}`);
  const keeps = !chosen.length || selection.chosen !== chosenAtStart; // the user may have gone on meanwhile
  const ids = keeps ? selection.chosen.map((item) => item.id) : chosen;
  redraw(view);
  choose(...ids.flatMap((id) => [...shapes.lines, ...shapes.regions].find((item) => id && item.id === id) ?? []));
  warn("");
  if (note) hint(note);
}

async function send(change, chosenAtStart) {
  const answer = await ask("edit", { ...change, version });
  if (answer.status === 200) {
    version = answer.version;
    await accept(answer, chosenAtStart);
  } else if (answer.status === 422) hint(answer.error);
  else warn(`${NOT_SAVED} ${answer.status ? answer.error : GONE}`, answer.status === 409);
  return answer.status;
}

// Resolves to whether the change was saved.
export function edit(action, values = {}) {
  const chosenAtStart = selection.chosen;
  waiting += 1;
  byId("saving").textContent = action === "segment" ? "Segmenting…" : "Saving…";
  const saved = queue.then(async () => {
    let status = 0;
    try {
      status = await send({ action, ...values }, chosenAtStart);
    } finally {
      waiting -= 1;
      if (!waiting) byId("saving").textContent = { 200: "Saved", 422: "Not changed" }[status] ?? "Not saved";
    }
    return status === 200;
  });
  queue = saved.catch(reportError);
  return saved;
}

// Goes to another page once all changes are saved, and stays if the last one was not.
export async function leaveFor(address) {
  if (waiting && !(await queue)) return;
  isLeaving = true;
  location.assign(address);
}

export const sayServerIsGone = () => byId("alert").hidden && warn(GONE);

async function watch() {
  if (waiting || isLeaving || document.hidden) return;
  const known = version;
  const { status, version: onDisk } = await ask("version");
  if (isLeaving || waiting || known !== version) return;
  if (!status) sayServerIsGone();
  else if (byId("alert").textContent === GONE) warn("");
  else if (status === 200 && onDisk !== known && byId("alert").hidden) {
    warn("This file was changed in another tab or by another program.", true);
  }
}

document.querySelector("header").addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  leaveFor(link.href);
});
window.addEventListener("beforeunload", (event) => waiting && event.preventDefault());
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
window.addEventListener("focus", watch);
setInterval(watch, 1000 * WATCH_SECONDS);
