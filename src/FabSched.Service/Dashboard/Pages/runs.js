// The lists of trainings and evaluations, each under a form that starts one.

import { list, names, route, send } from "./api.js";
import { badge, element, note, problemLine, refresh, table } from "./elements.js";
import { field, form, input, nameInput, number, select } from "./forms.js";
import { isGoing, progressOf } from "./run.js";
import { watcher } from "./watch.js";

/** @param {AbortSignal} left */
export async function trainingsPage(left) {
  const fields = [
    ...(await commonFields()),
    field("Preset", select("preset", ["", "paper"])),
    field("Architecture", select("architecture", ["", "attention", "linear"])),
    field("Population", number("population")),
    field("Generations", number("generations")),
    field("Seed", number("seed")),
    field("Test seeds", number("testSeeds")),
  ];
  return [
    note("A training evolves a policy, then compares it with the rules on seeds that it did not train on. The policy takes its name."),
    form("Start training", fields, (values) => start("trainings", values)),
    ...(await runList("trainings", left)),
  ];
}

/** @param {AbortSignal} left */
export async function evaluationsPage(left) {
  const [common, policies] = await Promise.all([commonFields(), names("policies")]);
  const dispatchers = input("dispatchers", { value: "fifo, cr, odd", required: true });
  const fields = [...common, field("Seeds", number("seeds")), field("Dispatchers, the baseline first", dispatchers)];
  const chosen = () => dispatchers.value.split(/[,\s]+/).filter((name) => name !== "");
  return [
    note(`Compare rules and policies on the same seeds. Policies: ${policies.join(", ") || "none yet"}.`),
    form("Start evaluation", fields, (values) => start("evaluations", { ...values, dispatchers: chosen() })),
    ...(await runList("evaluations", left)),
  ];
}

async function commonFields() {
  return [
    field("Fab", select("fab", await names("fabs"))),
    field("Name", nameInput("id", { placeholder: "automatic" })),
    field("Model", select("model", ["", "testbed", "paper"])),
    field("Objective", select("objective", ["", "flow", "paper"])),
    field("Warm-up days", number("warmup")),
    field("Days per rollout", number("days")),
  ];
}

/** @param {RunKind} kind @param {object} request */
async function start(kind, request) {
  /** @type {Run} */
  const run = await (await send("POST", kind, JSON.stringify(request))).json();
  location.hash = `#/${route(kind, run.id)}`;
}

/** @param {RunKind} kind @param {AbortSignal} left */
async function runList(kind, left) {
  const holder = element("div");
  const problem = problemLine();
  const update = async () => {
    const runs = /** @type {Run[]} */ (await list(kind)).sort((a, b) => Date.parse(b.created) - Date.parse(a.created));
    refresh(holder, table(kind, runs, {
      "Name": (run) => element("a", { href: `#/${route(kind, run.id)}` }, run.id),
      "Status": (run) => badge(run.status),
      "Fab": (run) => run.fab,
      [kind === "trainings" ? "Progress" : "Dispatchers"]: (run) => run.dispatchers?.join(", ") ?? progressOf(run),
      "Started": (run) => new Date(run.created).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
    }, `There are no ${kind} yet.`));
    return runs.some(isGoing);
  };

  watcher(left, problem, update)(await update());
  return [problem, holder];
}
