// The pages' building blocks. Text always goes in as text nodes, so a name from a user's file can never be markup.

/** @typedef {Node | string} Content */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...Content} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** @param {string} text */
export const note = (text) => element("p", { className: "note" }, text);

/** A place for a message that screen readers announce. It is hidden while empty. */
export const problemLine = () => element("p", { className: "problem", role: "alert" });

/** @param {string} text @param {string} look */
export const badge = (text, look = text) => element("span", { className: `badge ${look}` }, text);

/** @param {unknown} failure */
export const messageOf = (failure) => (failure instanceof Error ? failure.message : String(failure));

/** What is too wide for the window scrolls by itself, also by keyboard. @param {string} label @param {Node} content */
export const scrolling = (label, content) => element("div", { className: "scroll", role: "group", tabIndex: 0, ariaLabel: label }, content);

/**
 * @template Row
 * @param {string} label
 * @param {Row[]} rows
 * @param {Record<string, (row: Row) => Content | number>} columns By heading. Numbers align right.
 * @param {string} whenEmpty
 */
export function table(label, rows, columns, whenEmpty) {
  if (rows.length === 0) {
    return note(whenEmpty);
  }

  const cells = rows.map((row) => Object.values(columns).map((cell) => cell(row)));
  const look = (/** @type {number} */ column) => (cells.some((row) => typeof row[column] === "number") ? "number" : "");
  const headings = Object.keys(columns).map((heading, column) => element("th", { scope: "col", className: look(column) }, heading));
  const body = cells.map((row) =>
    element("tr", {}, ...row.map((cell, column) => element("td", { className: headings[column].className }, formatted(cell)))));
  return scrolling(label, element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...body)));
}

/** @param {Content | number} cell */
function formatted(cell) {
  const digits = Number.isInteger(cell) ? 0 : 2;
  return typeof cell === "number" ? cell.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }) : cell;
}

/**
 * Swaps in new content if it differs, and keeps the keyboard's place in it.
 * @param {HTMLElement} parent @param {Element} content
 */
export function refresh(parent, content) {
  if (content.isEqualNode(parent.firstChild)) {
    return;
  }

  const stops = () => [...parent.querySelectorAll("a, [tabindex]")].filter((stop) => stop instanceof HTMLElement);
  const place = stops().findIndex((stop) => stop === document.activeElement);
  parent.replaceChildren(content);
  stops()[place]?.focus();
}
