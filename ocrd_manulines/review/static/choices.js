// Order, search and layers travel in the address, since pages on disk may have no storage in common.

export const choices = new URLSearchParams(location.search);

export function setChoice(name, ...values) {
  choices.delete(name);
  for (const value of values) choices.append(name, value);
}

export function carryChoices(links) {
  for (const link of links) link.search = choices;
  history.replaceState(null, "", `?${choices}${location.hash}`);
}
