// The fields of a run's settings. Each shows its default, and is sent only if something else is put in.

import { element } from "./elements.js";
import { field, input } from "./forms.js";
import { SETTINGS } from "./labels.js";

/** @typedef {import("./labels.js").Setting} Setting */

export const SEEDS = "Each seed is one simulated future.";
export const WEIGHTS = /** @type {const} */ (["objective", "waitingWeight", "latenessWeight", "queueTimeWeight", "favour"]);
export const FAB = /** @type {const} */ (["model", "maintenanceWindow", "starts"]);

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
    // A forecast or a shift plan may have no default for a setting. The state then decides it.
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
