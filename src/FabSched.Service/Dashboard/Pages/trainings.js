// The form that starts a training, the list of trainings, and their curves in one chart.

import { defaults, fabNames } from "./api.js";
import { learningCurve } from "./curves.js";
import { onlyRule, ruleEditor } from "./dispatchers.js";
import { element, messageOf, note, problemLine, refresh } from "./elements.js";
import { form, more } from "./forms.js";
import { start } from "./launch.js";
import { commonFields, runList } from "./run-list.js";
import { FAB, settingFields, showDefaults, WEIGHTS } from "./settings.js";

const SHAPE = /** @type {const} */ (["features", "decisions", "terms", "only"]);
const SEARCH = /** @type {const} */ (["settle", "snapshots", "patience", "seed", "testDays", "invented"]);

/** @param {AbortSignal} left */
export async function trainingsPage(left) {
  const [fabs, { trainings, paperTrainings }] = await Promise.all([fabNames(), defaults()]);
  const { fab, common } = commonFields(fabs);
  const [preset] = settingFields(["preset"], trainings);
  const main = settingFields(["architecture", "population", "generations", "days", "warmup", "from", "testSeeds"], trainings);
  const rest = settingFields([...FAB, ...WEIGHTS, ...SEARCH, ...SHAPE], trainings);
  preset.addEventListener("change", () =>
    showDefaults([...main, ...rest], preset.querySelector("select")?.value === "paper" ? paperTrainings : trainings));

  const overlay = curveOverlay();
  const submit = (/** @type {Values} */ values) => start("trainings", { from: onlyRule(values), ...values, use: false });
  return [
    note("A training learns a dispatching policy for your fab. It then compares the policy with the rules in futures that it has not " +
      "seen. The settings can stay as they are. The policy does not dispatch until you put it in use."),
    form("Start training", [...common, preset, ...main], submit, await ruleEditor(fab), more(rest)),
    ...(await runList("trainings", left, { "Objective": (run) => `${run.settings.objective}`, "Curve": overlay.tick }, overlay.draw)),
    ...overlay.nodes,
  ];
}

/** Costs can share an axis only if they are counted in the same way. @param {Run} run */
const objectiveOf = ({ settings }) => JSON.stringify(WEIGHTS.map((name) => settings[name]));

/** The curves of the trainings that are ticked, in one chart. */
function curveOverlay() {
  /** @type {Map<string, string>} The objective of each. */
  const ticked = new Map();
  const [chart, problem] = [element("div"), problemLine()];
  let latest = 0;

  async function draw() {
    const [mine, [first, ...others]] = [++latest, ticked.keys()];
    const figure = first === undefined ? element("div") : await learningCurve(first, others);
    if (mine === latest) {
      refresh(chart, figure);
    }
  }

  /** @param {Run} run */
  function tick(run) {
    const box = element("input", { type: "checkbox", ariaLabel: `Show the curve of ${run.id}`, checked: ticked.has(run.id) });
    box.addEventListener("change", () => {
      const [other] = [...ticked].find(([, objective]) => objective !== objectiveOf(run)) ?? [];
      problem.textContent = other ? `${run.id} has another objective than ${other}, so their costs cannot be compared.` : "";
      box.checked &&= other === undefined;
      box.checked ? ticked.set(run.id, objectiveOf(run)) : ticked.delete(run.id);
      draw().then(() => chart.scrollIntoView({ block: "nearest" }), (failure) => (problem.textContent = messageOf(failure)));
    });
    return run.generation > 0 ? box : "";
  }

  return { tick, draw, nodes: [problem, chart] };
}
