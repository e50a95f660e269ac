// The service's messages name flags, fields and routes. A page says the same with its own labels.

import { SETTINGS } from "./labels.js";

/** @type {[RegExp, string][]} */
const PHRASES = [
  [/choose one by adding # and a part of its path, such as #/g, "under “Which fab in it”, give a part of its path, such as "],
  [/'fabsched features'/g, "“Features that a rule can use”"],
  [/'fabsched check' lists/g, "The fab's page lists"],
  [/with PUT \/api\/fabs\/\S+\./g, "under Fabs."],
  [/with POST \/api\/histories\/\S+\./g, "under Histories."],
  [/\bskipInvalid would\b/g, "--skip-invalid would"],
  [/\bset keepCorrections to false\b/g, "set --keep-corrections to no"],
  [/^tools is required\./g, "A dispatch needs the tools too. Send a zip or a workbook with a table of lots and a table of tools."],
  [/^(body|state): (?=[A-Z])/g, ""],
  [/^(body|state): it /g, "The file "],
  [/(^|: )(body|state)(?=[,:] )/gm, "$1the file"],
];

/** A field's label on this page, or else the one that it has on others. @param {string} name */
function labelOf(name) {
  const control = /** @type {HTMLInputElement | undefined} */ (document.getElementsByName(name)[0]);
  const label = control?.labels?.[0]?.textContent ?? new Map(Object.entries(SETTINGS)).get(name)?.label;
  return label && `“${label.split(/[:,]/)[0]}”`;
}

/** @param {string} message @param {string} [blamed] The field that the message is about, with which it may begin. */
export function inPageWords(message, blamed = "") {
  const label = labelOf(blamed.split("[")[0]);
  const begins = label && blamed !== "fab" && (message.startsWith(`${blamed} `) || message.startsWith(`${blamed}: `));
  const named = begins && /^\S+(:| (must|needs|is|has))/.test(message) ? label + message.slice(blamed.length) : message;
  return PHRASES.reduce((text, [theirs, ours]) => text.replace(theirs, ours), named)
    .replace(/(?<=^|\s)--([a-z]+(?:-[a-z]+)*)(?: ([\d.]*\d))?/g, (whole, flag, value) => {
      const known = labelOf(flag.replace(/-./g, (/** @type {string} */ part) => part[1].toUpperCase()));
      return known ? (value ? `${value} for ${known}` : known) : whole;
    });
}

/** "1 generation", "2 generations". @param {number} number @param {string} noun */
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** Names such as odd and general are ordinary words too, so they are quoted. @param {string} name */
export const dispatcherPhrase = (name) => (name === "own" ? "the fab's current rule" : `'${name}'`);

/** A dispatcher in a list or a table. @param {string} name */
export const dispatcherLabel = (name) => (name === "own" ? "own (current rule)" : name);

/** As reports write a time. @param {string} time @param {string} zone Such as Asia/Taipei or UTC+08:00. */
export const localTime = (time, zone) =>
  new Date(time).toLocaleString("sv-SE", { timeZone: zone.replace(/^UTC(?=[+-])/, ""), dateStyle: "short", timeStyle: "short" });
