import { get, names, route, send } from "./api.js";
import { element, messageOf, note, problemLine, table } from "./elements.js";
import { field, form, select } from "./forms.js";

export async function dispatchPage() {
  const [fabs, policies] = await Promise.all([names("fabs"), names("policies")]);
  if (policies.length === 0) {
    return [note("There is no policy yet. A finished training becomes one.")];
  }

  const policy = select("policy", policies);
  const fab = select("example", fabs);
  const request = element("textarea", { name: "request", rows: 13, required: true, spellcheck: false, wrap: "off" });
  const problem = problemLine();
  const answer = element("div");

  async function loadExample() {
    const chosen = fab.value;
    const example = await get(route("fabs", chosen, "example-request"));
    if (chosen === fab.value) {
      request.value = oneItemALine(/** @type {object} */ (example));
      request.setSelectionRange(0, 0);
      problem.textContent = "";
    }
  }

  fab.addEventListener("change", () => loadExample().catch((failure) => (problem.textContent = messageOf(failure))));
  await loadExample();
  const ask = form("Ask the policy", [field("Policy", policy), field("Example from", fab), field("Request", request)], async () => {
    answer.replaceChildren();
    /** @type {DispatchAnswer} */
    const decision = await (await send("POST", route("policies", policy.value, "dispatch"), request.value)).json();
    answer.append(...describe(decision));
    return `Jobs to start: ${decision.starts.length}.`;
  });
  return [note("Send waiting lots and idle tools as an execution system would, and see what starts and why."), ask, problem, answer];
}

/** JSON with a lot or a tool on each line, which is easier to edit than a field on each. @param {object} example */
function oneItemALine(example) {
  const fields = Object.entries(example).map(([name, value]) => {
    const text = Array.isArray(value) ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]` : JSON.stringify(value);
    return `  "${name}": ${text}`;
  });
  return `{\n${fields.join(",\n")}\n}`;
}

/** @param {string} name In camel case. */
const inWords = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** @param {DispatchAnswer} decision */
function describe({ starts, order, held }) {
  return [
    element("h2", {}, "Start now"),
    table("Jobs to start", starts, {
      "Tool": (job) => job.tool,
      "Lots": (job) => job.lots.join(", "),
      "Setup": (job) => job.setup ?? "none",
    }, "Nothing can start."),
    element("h2", {}, "Order, and why"),
    table("Order", order, {
      "Lot": (lot) => lot.lot,
      "Tool": (lot) => lot.tool ?? `waits for ${lot.group}`,
      "Placed by": (lot) => inWords(lot.tier),
      "Score, lowest first": (lot) => lot.score,
      "What moved the score": (lot) =>
        lot.reasons.map(({ feature, effect }) => `${feature} ${effect > 0 ? "+" : ""}${effect.toFixed(2)}`).join(", "),
    }, "No idle tool can take any lot."),
    element("h2", {}, "Held"),
    table("Held lots", held, {
      "Lot": (lot) => lot.lot,
      "Tool group": (lot) => lot.group,
      "Why": (lot) => inWords(lot.reason),
    }, "No lot is held."),
  ];
}
