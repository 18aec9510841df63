// The overview: order and search. Choices travel in the address, since pages on disk may have no storage in common.
"use strict";

const list = document.getElementById("cards");
const cards = [...list.children];
const doubtfulFirst = document.getElementById("doubtful");
const search = document.getElementById("search");
const choices = new URLSearchParams(location.search);

function arrange() {
  choices.set("sort", doubtfulFirst.checked ? "doubtful" : "name");
  const ordered = doubtfulFirst.checked ? [...cards].sort((a, b) => a.dataset.rank - b.dataset.rank) : cards;
  for (const card of ordered) {
    card.firstElementChild.search = choices;
    list.append(card);
  }
  history.replaceState(null, "", `?${choices}${location.hash}`);
}

function filter() {
  const plain = (text) => text.normalize().toLowerCase();
  const wanted = plain(search.value.trim());
  for (const card of cards) card.hidden = !plain(card.querySelector(".name").textContent).includes(wanted);
  document.getElementById("no-match").hidden = cards.some((card) => !card.hidden);
}

doubtfulFirst.addEventListener("change", arrange);
search.addEventListener("input", filter);
if (choices.has("sort")) doubtfulFirst.checked = choices.get("sort") === "doubtful";
if (doubtfulFirst.checked || choices.toString()) arrange();
document.getElementById(location.hash.slice(1))?.focus();
