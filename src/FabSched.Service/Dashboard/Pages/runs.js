// The lists of runs, each under a form that starts one.

import { defaults, fabNames, list, policyNames } from "./api.js";
import { learningCurve } from "./curves.js";
import { badge, element, link, messageOf, note, problemLine, refresh, table, when } from "./elements.js";
import { field, form, input, more, nameInput, select } from "./forms.js";
import { start } from "./launch.js";
import { isGoing, progressOf } from "./run.js";
import { settingFields, showDefaults } from "./settings.js";
import { inBase64, stateFields } from "./state.js";
import { watcher } from "./watch.js";
import { whatIfHelp } from "./what-ifs.js";

const WEIGHTS = /** @type {const} */ (["objective", "waitingWeight", "latenessWeight", "queueTimeWeight", "favour"]);
const FAB = /** @type {const} */ (["model", "maintenanceWindow", "starts"]);
const SAMPLING = /** @type {const} */ (["queueTimeFirst", "snapshots", "firstSeed", "warmupSeed"]);
const SHAPE = /** @type {const} */ (["features", "decisions", "terms", "only"]);
const DISPATCHERS = { "Dispatchers": (/** @type {Run} */ run) => run.dispatchers?.join(", ") ?? "" };

/** @param {string} text */
const items = (text) => text.split(/[,\s]+/).filter((item) => item !== "");

/** The names of the rules that a form's user has typed. @param {Values} values */
const typedRules = ({ rule }) => (Array.isArray(rule) ? rule.map((line) => line.split("=")[0].trim()) : []);

/** @param {string[]} rules @param {string[]} policies */
const choices = (rules, policies) =>
  `Rules: ${rules.join(", ")}. Policies: ${policies.join(", ")}. Any may end in +qt, +wait, +gate, +tool or +pm.`;

/** @param {AbortSignal} left */
export async function trainingsPage(left) {
  const [common, { trainings, paperTrainings }] = await Promise.all([commonFields(), defaults()]);
  const [preset] = settingFields(["preset"], trainings);
  const main = settingFields(["architecture", "population", "generations", "days", "warmup", "from", "testSeeds"], trainings);
  const rest = settingFields(
    [...FAB, ...WEIGHTS, "settle", "snapshots", "patience", "seed", "testDays", "invented", ...SHAPE, "rule"], trainings);
  preset.addEventListener("change", () =>
    showDefaults([...main, ...rest], preset.querySelector("select")?.value === "paper" ? paperTrainings : trainings));

  const overlay = curveOverlay();
  const submit = (/** @type {Values} */ values) => start("trainings", { from: onlyRule(values), ...values, use: false });
  return [
    note("A training evolves a policy, then compares it with the rules on seeds that it did not train on. " +
      "The policy is stored under the training's name, and does not dispatch until you put it in use."),
    form("Start training", [...common, preset, ...main], submit, more(rest)),
    ...(await runList("trainings", left, { "Curve": overlay.tick }, overlay.draw)),
    ...overlay.nodes,
  ];
}

/** @param {AbortSignal} left */
export async function evaluationsPage(left) {
  const [common, policies, { evaluations, rules }] = await Promise.all([commonFields(), policyNames(), defaults()]);
  const dispatchers = dispatchersField("fifo, cr, odd");
  const fields = [...common, dispatchers.node, ...settingFields(["days", "seeds", "warmup", "whatIf"], evaluations)];
  const rest = settingFields([...FAB, ...WEIGHTS, "settle", ...SAMPLING, "rule"], evaluations);
  const submit = (/** @type {Values} */ values) => start("evaluations", { ...values, dispatchers: dispatchers.names(values) });
  return [
    note(`Compare dispatchers, or ask what if, on the same seeds. ${choices(rules, policies)}`),
    form("Start evaluation", fields, submit, whatIfHelp(false), more(rest)),
    ...(await runList("evaluations", left, DISPATCHERS)),
  ];
}

/** @param {AbortSignal} left */
export async function capacitiesPage(left) {
  const [common, policies, { capacities, rules }] = await Promise.all([commonFields(), policyNames(), defaults()]);
  const dispatchers = dispatchersField("own, odd");
  const fields = [...common, dispatchers.node, ...settingFields(["days", "seeds", "warmup", "settle", "loads"], capacities)];
  const submit = (/** @type {Values} */ values) => start("capacities", {
    ...values,
    dispatchers: dispatchers.names(values),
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
  const [common, policies, { forecasts, rules }] = await Promise.all([commonFields(), policyNames(), defaults()]);
  const fab = /** @type {HTMLSelectElement} */ (common[0].querySelector("select"));
  const state = stateFields(fab);
  const dispatcher = input("dispatcher", { placeholder: "own" });
  const main = settingFields(["fromHistory", "days", "seeds", "whatIf"], { ...forecasts, fromHistory: false });
  const fields = [...common, ...state.fields, field("Dispatcher", dispatcher), ...main];
  const rest = settingFields(["model", "maintenanceWindow", "firstSeed", "stopAtHorizon", "rule"], { stopAtHorizon: false, ...forecasts });
  const submit = async (/** @type {Values} */ values) => {
    const file = await state.file();
    await start("forecasts", { dispatcher: onlyRule(values), ...values, fab: fab.value, stateFile: file && (await inBase64(file)) });
  };
  return [
    note("See when each lot finishes, what comes out and where lots will queue. Without a state, it starts from the fab's initial lots."),
    note(choices(rules, policies)),
    state.example,
    form("Start forecast", fields, submit, state.remark, whatIfHelp(true), more(rest)),
    ...(await runList("forecasts", left, { "Dispatcher": (run) => run.dispatcher ?? "" })),
  ];
}

/** @param {AbortSignal} left */
export async function fitsPage(left) {
  const fields = [...(await commonFields(historyNames)), ...settingFields(["until", "keepCorrections"], { keepCorrections: true })];
  return [
    element("p", { className: "note" }, "A fit builds a new version of a fab from ", link("its history", "start"), "."),
    note("To correct the model, save fab.zip from the fit's page, change its tables, and upload the zip under the fab's name. " +
      "The next fit keeps your corrections."),
    form("Start fit", fields, (values) => start("fits", values)),
    ...(await runList("fits", left, {})),
  ];
}

/** @param {AbortSignal} left */
export async function backtestsPage(left) {
  const [common, { backtests }] = await Promise.all([commonFields(historyNames), defaults()]);
  const dispatcher = field("Dispatcher", input("dispatcher", { placeholder: "own" }));
  const [from, ...main] = settingFields(["firstMoment", "every", "days", "seeds"], backtests);
  const submit = (/** @type {Values} */ { firstMoment, ...values }) =>
    start("backtests", { dispatcher: onlyRule(values), ...values, from: firstMoment });
  return [
    note("A backtest forecasts from past moments of a fab's history, knowing only the past, and scores that against what happened."),
    form("Start backtest", [...common, from, ...main], submit, more([dispatcher, ...settingFields(["firstSeed", "rule"], backtests)])),
    ...(await runList("backtests", left, {})),
  ];
}

/** @param {string} value */
function dispatchersField(value) {
  const control = input("dispatchers", { value, required: true });
  /** A rule that was typed is meant to be compared, whether it is listed or not. @param {Values} values */
  const names = (values) => {
    const listed = items(control.value);
    return [...listed, ...typedRules(values).filter((name) => !listed.some((item) => item.split("+")[0] === name))];
  };
  return { node: field("Dispatchers, the baseline first", control), names };
}

/** Where a run takes one dispatcher and none is named, a single typed rule is the one that is meant. @param {Values} values */
const onlyRule = (values) => (typedRules(values).length === 1 ? typedRules(values)[0] : undefined);

const historyNames = async () => /** @type {FabHistory[]} */ (await list("histories")).map((history) => history.fab);

async function commonFields(names = fabNames) {
  const fab = Object.assign(select("fab", await names()), { required: true });
  return [field("Fab", fab), field("Name", nameInput("id", { placeholder: "automatic" }))];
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
      "Fab": (run) => link(run.fab, kind === "fits" ? "start" : "fabs", run.fab),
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
