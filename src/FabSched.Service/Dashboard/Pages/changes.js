// The kinds of what-if: what each asks for, and how it is written.

/**
 * @typedef {"groups" | "tools" | "products" | "recipes" | "reticles" | "lots"} ListName
 * @typedef {{ label: string, list?: ListName, all?: string, value?: string, type?: "date" | "file" }} Part
 *   One of the fab's names, a date, a file, or else a number. With `all`, a list begins with that choice, whose value is empty.
 * @typedef {{ text: string, parts: Part[], write: (...values: string[]) => string, only?: RunKind[] }} Change
 */

/** @param {string} number */
const signed = (number) => (Number(number) < 0 ? number : `+${number}`);

/** @param {string} percent */
const factor = (percent) => `${Number((1 + Number(percent) / 100).toFixed(6))}`;

/** @type {Part} */
const TOOL = { label: "Tool", list: "tools" };
/** @type {Part} */
const GROUPS = { label: "Tool group", list: "groups", all: "all groups" };
/** @type {Part} */
const LOT = { label: "Lot", list: "lots" };
/** @type {Part[]} */
const RECIPE_ON_TOOL = [{ label: "Recipe", list: "recipes" }, TOOL];

/** @type {Record<string, Change>} */
export const CHANGES = {
  order: {
    text: "Take a new order",
    parts: [{ label: "Product", list: "products" }, { label: "Wafers", value: "200" }, { label: "Start, if not now", type: "date" }],
    write: (product, wafers, day) => `order:${product}=${wafers}${day && `@${day}`}`,
    only: ["forecasts"],
  },
  orders: {
    text: "Follow another starts plan",
    parts: [{ label: "Starts plan, laid out as order.txt", type: "file" }],
    write: (name) => `orders=${name}`,
    only: ["forecasts", "evaluations"],
  },
  priority: {
    text: "Expedite a lot",
    parts: [LOT, { label: "New priority", value: "30" }],
    write: (lot, priority) => `priority:${lot}=${priority}`,
    only: ["forecasts", "shifts"],
  },
  hold: {
    text: "Put a lot on hold",
    parts: [LOT, { label: "For days", value: "0.25" }],
    write: (lot, days) => `hold:${lot}=${days}`,
    only: ["forecasts", "shifts"],
  },
  batch: {
    text: "Start a lot's batch below its minimum",
    parts: [LOT],
    write: (lot) => `batch:${lot}=short`,
    only: ["forecasts", "shifts"],
  },
  tools: {
    text: "Add or remove tools",
    parts: [{ label: "Tool group", list: "groups" }, { label: "More tools", value: "1" }],
    write: (group, more) => `tools:${group}=${signed(more)}`,
  },
  down: {
    text: "Lose a tool for a while",
    parts: [TOOL, { label: "From day", value: "0" }, { label: "To day", value: "3" }],
    write: (tool, from, to) => `down:${tool}=${from}..${to}`,
  },
  pm: {
    text: "Move a tool's next maintenance",
    parts: [TOOL, { label: "Days later", value: "1" }],
    write: (tool, days) => `pm:${tool}=${signed(days)}`,
  },
  starts: {
    text: "Start more or fewer lots",
    parts: [{ label: "Product", list: "products", all: "all products" }, { label: "Change, %", value: "3" }],
    write: (product, percent) => `starts${product && `:${product}`}=${factor(percent)}`,
  },
  time: {
    text: "Change process times",
    parts: [GROUPS, { label: "Change, %", value: "-5" }],
    write: (group, percent) => `time:${group || "*"}=${factor(percent)}`,
  },
  repair: {
    text: "Change repair times",
    parts: [GROUPS, { label: "Change, %", value: "-20" }],
    write: (group, percent) => `repair:${group || "*"}=${factor(percent)}`,
  },
  qualify: { text: "Qualify a tool for a recipe", parts: RECIPE_ON_TOOL, write: (recipe, tool) => `qualify:${recipe}=${tool}` },
  disqualify: { text: "Take a recipe off a tool", parts: RECIPE_ON_TOOL, write: (recipe, tool) => `disqualify:${recipe}=${tool}` },
  reticles: {
    text: "Add copies of a reticle",
    parts: [{ label: "Reticle", list: "reticles" }, { label: "More copies", value: "1" }],
    write: (reticle, more) => `reticles:${reticle}=${signed(more)}`,
  },
  holds: { text: "Change the length of holds", parts: [{ label: "Change, %", value: "-50" }], write: (by) => `holds=${factor(by)}` },
};
