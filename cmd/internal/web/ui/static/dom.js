// Makes elements. Children that are strings become text nodes, so nothing that
// a user wrote is ever read as markup.

export const byId = (id) => document.getElementById(id);

function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

// An attribute whose value is a function listens for the event of that name.
export const el = (tag, attributes = {}, ...children) => populate(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  populate(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Skips an unchanged text, which screen readers would announce again in a live region.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Replaces an element's children, and keeps the focus on the one with the same data-key.
export function replaceKeepingFocus(element, children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  element.replaceChildren(fragment);
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export const term = (name, ...value) => el("div", {}, el("dt", {}, name), el("dd", {}, ...value));
