// The pages' building blocks. Text always goes in as text nodes, so a name from a user's file can never be markup.

import { makeSearchable } from "./tables.js";
import { inPageWords } from "./wording.js";

const MOST_PHONE_COLUMNS = 2;
const FEW_ROWS = 10;
const LONG_CELL = 22;
export const FEW_WARNINGS = 5;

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

/** @param {string} text @param {...string} place The page's section, and perhaps a name in it. */
export const link = (text, ...place) => element("a", { href: `#/${place.map(encodeURIComponent).join("/")}` }, text);

/** @param {string} text */
export const warning = (text) => element("p", { className: "warning" }, inPageWords(text));

/** Shows the first few texts, and folds away the rest. @param {string[]} texts The most serious first. */
export function warningList(texts) {
  const rest = texts.slice(FEW_WARNINGS).map(warning);
  const fold = element("details", {}, element("summary", {}, `More warnings: ${rest.length}`), ...rest);
  return [...texts.slice(0, FEW_WARNINGS).map(warning), ...(rest.length > 0 ? [fold] : [])];
}

/** @param {string} time */
export const when = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {Record<string, string | number>} figures By label. */
export const tiles = (figures) => element("div", { className: "tiles" }, ...Object.entries(figures).map(([label, value]) =>
  element("p", {}, element("span", {}, label), element("strong", {}, formatted(value)))));

/** A place for a message that screen readers announce. It is hidden while empty. */
export const problemLine = () => element("p", { className: "problem", role: "alert" });

/** @param {string} text @param {string} look */
export const badge = (text, look = text) => element("span", { className: `badge ${look}` }, text);

/** @param {unknown} failure */
export const messageOf = (failure) => (failure instanceof Error ? failure.message : String(failure));

/** A box in which wide content scrolls sideways, also by keyboard. @param {string} label @param {Node} content */
const scrolling = (label, content) => element("div", { className: "scroll", role: "group", tabIndex: 0, ariaLabel: label }, content);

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
  const isLong = (/** @type {Content | number} */ cell) => (cell instanceof Node ? cell.textContent ?? "" : `${cell}`).length > LONG_CELL;
  const look = (/** @type {number} */ column) =>
    cells.some((row) => typeof row[column] === "number") ? "number" : cells.some((row) => isLong(row[column])) ? "long" : "";
  const headings = Object.keys(columns).map((heading, column) => element("th", { scope: "col", className: look(column) }, heading));
  const digits = headings.map((_, column) => (cells.some((row) => typeof row[column] === "number" && row[column] % 1 !== 0) ? 2 : 0));
  const body = cells.map((row) => element("tr", {}, ...row.map((cell, column) => {
    const node = element(column === 0 ? "th" : "td", { className: headings[column].className }, formatted(cell, digits[column]));
    node.dataset.label = headings[column].textContent ?? "";
    return Object.assign(node, column === 0 ? { scope: "row" } : {});
  })));
  const className = headings.length > MOST_PHONE_COLUMNS ? "cards" : "";
  const head = element("thead", {}, element("tr", {}, ...headings));
  return scrolling(label, element("table", { className }, head, element("tbody", {}, ...body)));
}

/** Gives a {@link table} of some length a search box, headings that sort, and a few rows at a time. @param {HTMLElement} made */
export function searchable(made) {
  const holder = element("div", {}, made);
  made.querySelector("table")?.classList.toggle("searchable", made.querySelectorAll("tbody tr").length > FEW_ROWS);
  makeSearchable(holder);
  return holder;
}

/**
 * A heading, perhaps an explanation, and a table; or nothing while there are no rows.
 * @template Row
 * @param {string} heading @param {string} explanation @param {Row[]} rows @param {Record<string, (row: Row) => Content | number>} columns
 */
export const section = (heading, explanation, rows, columns) => rows.length === 0 ? []
  : [element("h2", {}, heading), ...(explanation ? [note(explanation)] : []), searchable(table(heading, rows, columns, ""))];

/** @param {Content | number} cell */
const formatted = (cell, digits = 0) =>
  typeof cell === "number" ? cell.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }) : cell;

/**
 * Swaps in new content if it differs, and keeps the keyboard's place in it.
 * @param {HTMLElement} parent @param {Element} content
 */
export function refresh(parent, content) {
  if (content.isEqualNode(parent.firstChild)) {
    return;
  }

  const stops = () => [...parent.querySelectorAll("a, input, [tabindex]")].filter((stop) => stop instanceof HTMLElement);
  const place = stops().findIndex((stop) => stop === document.activeElement);
  parent.replaceChildren(content);
  stops()[place]?.focus();
}
