// The pages of evaluations, capacity studies, fits and backtests: a form that starts one, above the list.

import { defaults, fabNames, list } from "./api.js";
import { compared, dispatcherChoices, items, onlyRule, ruleEditor } from "./dispatchers.js";
import { element, link, note } from "./elements.js";
import { form, more } from "./forms.js";
import { start } from "./launch.js";
import { commonFields, DISPATCHER, runList } from "./run-list.js";
import { FAB, SEEDS, settingFields, WEIGHTS } from "./settings.js";
import { whatIfBuilder } from "./what-ifs.js";

const SAMPLING = /** @type {const} */ (["precision", "mostSeeds", "queueTimeFirst", "snapshots", "firstSeed", "warmupSeed"]);
const NAMES = "The name own stands for the fab's current rule.";

const historyNames = async () => /** @type {FabHistory[]} */ (await list("histories")).map((history) => history.fab);

const needsHistory = () => element("p", {}, "No fab has a history yet. ", link("Upload one first", "histories"), ".");

/** @param {AbortSignal} left */
export async function evaluationsPage(left) {
  const [fabs, choices, { evaluations }] = await Promise.all([fabNames(), dispatcherChoices(), defaults()]);
  const { fab, common } = commonFields(fabs);
  const whatIf = whatIfBuilder("evaluations", fab);
  const fields = [...common, choices.several("own, fifo, cr, odd"), ...settingFields(["days", "seeds", "warmup"], evaluations)];
  const rest = settingFields([...FAB, ...WEIGHTS, "settle", ...SAMPLING], evaluations);
  const submit = async (/** @type {Values} */ values) =>
    start("evaluations", { ...values, dispatchers: compared(values), plans: await whatIf.plans() });
  return [
    note(`Compare dispatchers, or change the fab and see what that does. ${NAMES} ${SEEDS}`),
    form("Start evaluation", fields, submit, whatIf.node, choices.help, await ruleEditor(fab), more(rest)),
    ...(await runList("evaluations", left, DISPATCHER)),
  ];
}

/** @param {AbortSignal} left */
export async function capacitiesPage(left) {
  const [fabs, choices, { capacities }] = await Promise.all([fabNames(), dispatcherChoices(), defaults()]);
  const { fab, common } = commonFields(fabs);
  const fields = [...common, choices.several("own, odd"), ...settingFields(["days", "seeds", "warmup", "settle", "loads"], capacities)];
  const rest = settingFields([...FAB, ...SAMPLING], capacities);
  const submit = (/** @type {Values} */ values) => start("capacities", {
    ...values,
    dispatchers: compared(values),
    loads: values.loads && items(`${values.loads}`).map((text) => Number(text) || text),
  });
  return [
    note("See how cycle time grows with starts, and what a dispatcher is worth in wafers. " +
      `The study also ranks the next tool, qualification and reticle. ${NAMES} ${SEEDS}`),
    form("Start capacity study", fields, submit, choices.help, await ruleEditor(fab), more(rest)),
    ...(await runList("capacities", left, DISPATCHER)),
  ];
}

/** @param {AbortSignal} left */
export async function fitsPage(left) {
  const fabs = await historyNames();
  const fields = [...commonFields(fabs).common, ...settingFields(["until", "keepCorrections"], { keepCorrections: true })];
  return [
    element("p", { className: "note" }, "A fit builds a new version of a fab from ", link("its history", "histories"), "."),
    note("To correct the model, save fab.zip from the fit's page, change its tables, and upload the zip under the fab's name. " +
      "The next fit keeps your corrections."),
    fabs.length > 0 ? form("Start fit", fields, (values) => start("fits", values)) : needsHistory(),
    ...(await runList("fits", left, {})),
  ];
}

/** @param {AbortSignal} left */
export async function backtestsPage(left) {
  const [fabs, choices, { backtests }] = await Promise.all([historyNames(), dispatcherChoices(), defaults()]);
  const { fab, common } = commonFields(fabs);
  const fields = [...common, ...settingFields(["firstMoment", "every", "days", "seeds"], backtests)];
  const rest = more([choices.one(), ...settingFields(["firstSeed"], backtests)]);
  const submit = (/** @type {Values} */ { firstMoment, ...values }) =>
    start("backtests", { dispatcher: onlyRule(values), ...values, from: firstMoment });
  return [
    note("A backtest forecasts from past moments of a fab's history. It then scores those forecasts against what happened."),
    fabs.length > 0 ? form("Start backtest", fields, submit, await ruleEditor(fab), rest) : needsHistory(),
    ...(await runList("backtests", left, {})),
  ];
}
