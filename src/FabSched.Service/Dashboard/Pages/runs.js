// The lists of runs, each under a form that starts one.

import { defaults, list, names, route, send } from "./api.js";
import { learningCurve } from "./curves.js";
import { badge, element, link, messageOf, note, problemLine, refresh, table, when } from "./elements.js";
import { field, form, input, more, nameInput, select } from "./forms.js";
import { isGoing, progressOf } from "./run.js";
import { settingFields, showDefaults } from "./settings.js";
import { inBase64, stateFields } from "./state.js";
import { watcher } from "./watch.js";

const WEIGHTS = /** @type {const} */ (["objective", "waitingWeight", "latenessWeight", "queueTimeWeight", "favour"]);
const FAB = /** @type {const} */ (["model", "maintenanceWindow", "starts"]);
const SAMPLING = /** @type {const} */ (["queueTimeFirst", "snapshots", "firstSeed", "warmupSeed"]);
const DISPATCHERS = { "Dispatchers": (/** @type {Run} */ run) => run.dispatchers?.join(", ") ?? "" };

/** @param {string} text */
const items = (text) => text.split(/[,\s]+/).filter((item) => item !== "");

/** @param {string[]} rules @param {string[]} policies */
const choices = (rules, policies) => `Rules: ${rules.join(", ")}. Policies: ${policies.join(", ")}. Any may end in +wait or +pm.`;

/** @param {AbortSignal} left */
export async function trainingsPage(left) {
  const [common, { trainings, paperTrainings }] = await Promise.all([commonFields(), defaults()]);
  const [preset] = settingFields(["preset"], trainings);
  const main = settingFields(["architecture", "population", "generations", "days", "warmup", "from", "testSeeds"], trainings);
  const rest = settingFields(
    [...FAB, ...WEIGHTS, "settle", "features", "snapshots", "patience", "seed", "testDays", "rule"], trainings);
  preset.addEventListener("change", () =>
    showDefaults([...main, ...rest], preset.querySelector("select")?.value === "paper" ? paperTrainings : trainings));

  const overlay = curveOverlay();
  return [
    note("A training evolves a policy, then compares it with the rules on seeds that it did not train on. The policy takes its name."),
    form("Start training", [...common, preset, ...main], (values) => start("trainings", values), more(rest)),
    ...(await runList("trainings", left, { "Curve": overlay.tick }, overlay.draw)),
    ...overlay.nodes,
  ];
}

/** @param {AbortSignal} left */
export async function evaluationsPage(left) {
  const [common, policies, { evaluations, rules }] = await Promise.all([commonFields(), names("policies"), defaults()]);
  const dispatchers = dispatchersField("fifo, cr, odd");
  const fields = [...common, dispatchers.node, ...settingFields(["days", "seeds", "warmup", "whatIf"], evaluations)];
  const rest = settingFields([...FAB, ...WEIGHTS, "settle", ...SAMPLING, "rule"], evaluations);
  return [
    note(`Compare dispatchers, or ask what if, on the same seeds. ${choices(rules, policies)}`),
    form("Start evaluation", fields, (values) => start("evaluations", { ...values, dispatchers: dispatchers.names() }), more(rest)),
    ...(await runList("evaluations", left, DISPATCHERS)),
  ];
}

/** @param {AbortSignal} left */
export async function capacitiesPage(left) {
  const [common, policies, { capacities, rules }] = await Promise.all([commonFields(), names("policies"), defaults()]);
  const dispatchers = dispatchersField("own, odd");
  const fields = [...common, dispatchers.node, ...settingFields(["days", "seeds", "warmup", "settle", "loads"], capacities)];
  const submit = (/** @type {Values} */ values) => start("capacities", {
    ...values,
    dispatchers: dispatchers.names(),
    loads: values.loads && items(`${values.loads}`).map((text) => Number(text) || text),
  });
  return [
    note(`See cycle time against starts, what a dispatcher is worth in wafers, and what one more tool saves. ${choices(rules, policies)}`),
    form("Start capacity study", fields, submit, more(settingFields([...FAB, ...SAMPLING, "rule"], capacities))),
    ...(await runList("capacities", left, DISPATCHERS)),
  ];
}

/** @param {AbortSignal} left */
export async function forecastsPage(left) {
  const [common, policies, { forecasts, rules }] = await Promise.all([commonFields(), names("policies"), defaults()]);
  const state = stateFields(() => common[0].querySelector("select")?.value ?? "");
  const dispatcher = input("dispatcher", { placeholder: "own" });
  const fields = [...common, ...state.fields, field("Dispatcher", dispatcher), ...settingFields(["days", "seeds", "whatIf"], forecasts)];
  const submit = async (/** @type {Values} */ values) => {
    const file = state.file();
    await start("forecasts", { ...values, stateFile: file && (await inBase64(file)) });
  };
  return [
    note("See when each lot finishes, what comes out and where lots will queue. Without a state, it starts from the fab's initial lots."),
    note(choices(rules, policies)),
    state.example,
    form("Start forecast", fields, submit, more(settingFields(["model", "maintenanceWindow", "firstSeed", "rule"], forecasts))),
    ...(await runList("forecasts", left, { "Dispatcher": (run) => run.dispatcher ?? "" })),
  ];
}

/** @param {string} value */
function dispatchersField(value) {
  const control = input("dispatchers", { value, required: true });
  return { node: field("Dispatchers, the baseline first", control), names: () => items(control.value) };
}

async function commonFields() {
  return [field("Fab", select("fab", await names("fabs"))), field("Name", nameInput("id", { placeholder: "automatic" }))];
}

/** @param {RunKind} kind @param {object} request */
async function start(kind, request) {
  /** @type {Run} */
  const run = await (await send("POST", kind, JSON.stringify(request))).json();
  location.hash = `#/${route(kind, run.id)}`;
}

/** The curves of the trainings that are ticked, in one chart. */
function curveOverlay() {
  /** @type {Set<string>} */
  const ticked = new Set();
  const [chart, problem] = [element("div"), problemLine()];
  let latest = 0;

  async function draw() {
    const [mine, [first, ...others]] = [++latest, ticked];
    const figure = first === undefined ? element("div") : await learningCurve(first, others);
    if (mine === latest) {
      refresh(chart, figure);
      problem.textContent = "";
    }
  }

  /** @param {Run} run */
  function tick({ id, generation }) {
    const box = element("input", { type: "checkbox", ariaLabel: `Show the curve of ${id}`, checked: ticked.has(id) });
    box.addEventListener("change", () => {
      ticked[box.checked ? "add" : "delete"](id);
      draw().then(() => chart.scrollIntoView({ block: "nearest" }), (failure) => (problem.textContent = messageOf(failure)));
    });
    return generation > 0 ? box : "";
  }

  return { tick, draw, nodes: [problem, chart] };
}

/**
 * @param {RunKind} kind @param {AbortSignal} left
 * @param {Record<string, (run: Run) => Node | string>} columns Those of this kind alone.
 * @param {() => Promise<void>} [alsoUpdate]
 */
async function runList(kind, left, columns, alsoUpdate) {
  const holder = element("div");
  const problem = problemLine();
  const update = async () => {
    const runs = /** @type {Run[]} */ (await list(kind)).sort((a, b) => Date.parse(b.created) - Date.parse(a.created));
    refresh(holder, table(kind, runs, {
      "Name": (run) => link(run.id, kind, run.id),
      "Status": (run) => badge(run.status),
      "Fab": (run) => link(run.fab, "fabs", run.fab),
      ...columns,
      "Result": (run) => run.summary ?? run.error ?? progressOf(run),
      "Started": (run) => when(run.created),
    }, "None has been started yet."));
    await alsoUpdate?.();
    return runs.some(isGoing);
  };

  watcher(left, problem, update)(await update());
  return [problem, holder];
}
