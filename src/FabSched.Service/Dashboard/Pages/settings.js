// The fields of a run's settings. Each shows its default, and is sent only if something else is put in.

import { element } from "./elements.js";
import { field, input } from "./forms.js";

/**
 * @typedef {object} Setting
 * @property {string} label
 * @property {string[]} [choices]
 * @property {string} [example] For text, which has no default.
 * @property {boolean} [isList]
 * @property {string} [zero] What a default of 0 stands for.
 */

/** @satisfies {Record<string, Setting>} */
const SETTINGS = {
  days: { label: "Days to simulate" },
  seeds: { label: "Seeds" },
  firstSeed: { label: "First seed" },
  warmup: { label: "Warm-up days" },
  warmupSeed: { label: "Warm-up seed" },
  snapshots: { label: "Warm snapshots" },
  settle: { label: "Days to settle" },
  starts: { label: "Factor on lot starts" },
  model: { label: "Model", choices: ["testbed", "paper"] },
  objective: { label: "Objective", choices: ["flow", "paper"] },
  queueTimeFirst: { label: "Queue-time lots first", choices: ["no", "yes"] },
  waitingWeight: { label: "Weight of waiting" },
  latenessWeight: { label: "Weight of lateness" },
  queueTimeWeight: { label: "Days an overrun costs" },
  favour: { label: "Favour lot types", example: "HotLot*=5" },
  rule: { label: "Rules of your own, one on each line, to use by name", example: "mine=-waiting", isList: true },
  whatIf: { label: "What if: one scenario on each line", example: "tools:GROUP=+1,starts=1.03 or down:GROUP#3=2..5", isList: true },
  maintenanceWindow: { label: "Maintenance window" },
  loads: { label: "Factors on starts", example: "0.9, 1.05" },
  preset: { label: "Preset", choices: ["default", "paper"] },
  architecture: { label: "Architecture", choices: ["attention", "linear"] },
  features: { label: "Features", choices: ["wide", "full", "rich", "paper"] },
  decisions: { label: "Decisions to learn", example: "order,wait" },
  terms: { label: "Most terms of a formula", zero: "any" },
  only: { label: "Only these features, one on each line", example: "waiting", isList: true },
  invented: { label: "Invented fabs to train on too", zero: "none" },
  from: { label: "Start from", example: "odd" },
  population: { label: "Population" },
  generations: { label: "Generations" },
  patience: { label: "Patience" },
  seed: { label: "Seed" },
  firstMoment: { label: "First forecast at", example: "2026-03-01" },
  every: { label: "Days between forecasts" },
  until: { label: "Use the history until", example: "2026-03-01" },
  keepCorrections: { label: "Keep my corrections", choices: ["no", "yes"] },
  stopAtHorizon: { label: "Stop at the last day", choices: ["no", "yes"] },
  fromHistory: { label: "State from the history", choices: ["no", "yes"] },
  testSeeds: { label: "Test seeds" },
  testDays: { label: "Test days", zero: "automatic" },
};

/** @param {(keyof typeof SETTINGS)[]} names @param {Values} standard */
export function settingFields(names, standard) {
  const fields = names.map((name) => field(SETTINGS[name].label, controlOf(name, SETTINGS[name])));
  showDefaults(fields, standard);
  return fields;
}

/** @param {HTMLElement[]} fields @param {Values} standard */
export function showDefaults(fields, standard) {
  for (const control of fields.map((each) => each.querySelector("[name]"))) {
    const name = /** @type {keyof typeof SETTINGS} */ (control?.getAttribute("name"));
    const setting = /** @type {Setting} */ (SETTINGS[name]);
    const value = standard[name] ?? (setting.zero ? 0 : undefined);
    // Only a forecast leaves a setting open, for its state to settle.
    const text = typeof value === "boolean" ? (value ? "yes" : "no") : `${(value === 0 && setting.zero) || (value ?? "the state's")}`;
    if (control instanceof HTMLSelectElement) {
      const others = (setting.choices ?? []).filter((choice) => choice !== text);
      const chosen = others.includes(control.value) ? control.value : "";
      control.replaceChildren(element("option", { value: "" }, text), ...others.map((choice) => element("option", {}, choice)));
      control.value = chosen;
    } else {
      control?.setAttribute("placeholder", setting.example ? `such as ${setting.example}` : text);
    }
  }
}

/** @param {string} name @param {Setting} setting */
function controlOf(name, { choices, example, isList }) {
  const control = choices ? element("select", { name })
    : isList ? element("textarea", { name, rows: 2, spellcheck: false })
    : input(name, example ? {} : { type: "number", step: "any", min: "0" });
  control.dataset.kind = isList ? "list" : choices?.includes("yes") ? "switch" : "";
  return control;
}
