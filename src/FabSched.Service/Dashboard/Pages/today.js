// The studies that look ahead from today's state: the shift plan and the forecast.

import { defaults, fabNames } from "./api.js";
import { dispatcherChoices, onlyRule, ruleEditor } from "./dispatchers.js";
import { note } from "./elements.js";
import { inBase64 } from "./files.js";
import { form, more } from "./forms.js";
import { start } from "./launch.js";
import { commonFields, DISPATCHER, runList } from "./run-list.js";
import { SEEDS, settingFields } from "./settings.js";
import { stateFields } from "./state.js";
import { whatIfBuilder } from "./what-ifs.js";

/** @typedef {(keyof typeof import("./labels.js").SETTINGS)[]} Names */

/** @param {AbortSignal} left */
export const shiftsPage = async (left) => [
  note("Plan the next shift: what to act on, each tool's schedule, each area's move target, and the lots that may overrun a " +
    `queue-time window. Without a state, the plan starts from a simulated moment. ${SEEDS}`),
  ...(await lookAhead("shifts", "Plan the shift", ["hours", "seeds"], ["remedies", "queueTimeFirst"], left)),
];

/** @param {AbortSignal} left */
export const forecastsPage = async (left) => [
  note("See when each lot finishes, what comes out and where lots will queue. To quote a date for a new order, add it under What if. " +
    `Without a state, the forecast starts from the fab's initial lots. ${SEEDS}`),
  ...(await lookAhead("forecasts", "Start forecast", ["days", "seeds"], ["stopAtHorizon", "followAll"], left)),
];

/** @param {"shifts" | "forecasts"} kind @param {string} action @param {Names} first @param {Names} others @param {AbortSignal} left */
async function lookAhead(kind, action, first, others, left) {
  const [fabs, choices, all] = await Promise.all([fabNames(), dispatcherChoices(), defaults()]);
  const standard = { stopAtHorizon: false, followAll: false, ...all[kind] };
  const { fab, common } = commonFields(fabs);
  const state = stateFields(fab, { offersHistory: true, simulates: kind === "shifts" });
  const whatIf = whatIfBuilder(kind, fab, state);
  const fields = [...common, ...state.fields, choices.one(), ...settingFields(first, standard)];
  const rest = settingFields(["model", "maintenanceWindow", "firstSeed", ...others], standard);

  /** @param {Values} values */
  async function submit(values) {
    const file = await state.file();
    const files = { stateFile: file && (await inBase64(file)), plans: await whatIf.plans() };
    await start(kind, { dispatcher: onlyRule(values), ...values, fab: fab.value, ...files });
  }

  const below = [state.remark, whatIf.node, state.help, choices.help, await ruleEditor(fab), more(rest)];
  return [form(action, fields, submit, ...below), ...(await runList(kind, left, DISPATCHER))];
}
