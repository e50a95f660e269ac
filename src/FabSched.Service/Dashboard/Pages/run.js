// One run: its progress while it runs, and then its report.

import { get, route, send } from "./api.js";
import { learningCurve } from "./curves.js";
import { badge, element, link, problemLine, warning } from "./elements.js";
import { button } from "./forms.js";
import { forecastButton } from "./launch.js";
import { showReport } from "./report.js";
import { askToUse } from "./versions.js";
import { watcher } from "./watch.js";
import { count, inPageWords } from "./wording.js";

/** @type {[verb: string, text: string, when: Run["status"][]][]} */
const COMMANDS = [
  ["pause", "Pause", ["pending", "running"]],
  ["resume", "Resume", ["paused", "failed"]],
  ["cancel", "Cancel", ["pending", "running", "paused"]],
];

/** @param {Run} run */
export const isGoing = (run) => run.status === "pending" || run.status === "running";

/** @param {Run} run */
export function progressOf(run) {
  const { generations } = run.settings;
  if (run.status === "completed") {
    return generations === undefined ? "" : count(run.generation, "generation");
  } else if (!isGoing(run)) {
    return `Stopped ${run.generation > 0 ? `after ${count(run.generation, "generation")}` : "before it had a result"}`;
  }

  const stages = { preparing: "Warming up", evolving: `Generation ${run.generation} of ${generations}`, evaluating: "Computing" };
  const stage = run.stage ? stages[run.stage] : run.status === "pending" ? "Waiting for a worker" : "Not begun";
  const seconds = run.secondsLeft;
  return seconds ? `${stage}, about ${seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left` : stage;
}

/** @param {RunKind} kind @param {string} id @param {AbortSignal} left */
export async function runPage(kind, id, left) {
  const path = route(kind, id);
  const status = element("span", { role: "status", tabIndex: -1 });
  const progress = element("span", { className: "note" });
  const bar = element("progress", { ariaLabel: "Progress" });
  const [failure, refusal, outage] = [problemLine(), problemLine(), problemLine()];
  const [warnings, next, result] = [element("div"), element("div", { className: "actions" }), element("div")];
  const buttons = COMMANDS.map(([verb, text]) => button(text, refusal, () => command(verb)));
  let curvePoints = 0;

  /** @param {string} verb */
  async function command(verb) {
    if (verb !== "cancel" || confirm(`Cancel ${id}? It cannot be resumed afterwards.`)) {
      watch(await show(await (await send("POST", `${path}/${verb}`)).json()));
      // The button that had the focus has gone.
      (buttons.find((other) => !other.hidden) ?? status).focus();
    }
  }

  /** @param {Run} run @returns {Promise<boolean>} Whether it may change by itself. */
  async function show(run) {
    if (status.textContent !== run.status) {
      status.replaceChildren(badge(run.status));
    }
    progress.textContent = ` ${[run.fab, progressOf(run)].filter((part) => part !== "").join(" · ")}`;
    failure.textContent = inPageWords(run.error ?? "");
    COMMANDS.forEach(([, , when], index) => (buttons[index].hidden = !when.includes(run.status)));
    showBar(bar, run);
    warnings.replaceChildren(...(run.warnings ?? []).map(warning));
    next.replaceChildren(
      ...(run.policy ? offer("policies", run.policy) : []),
      ...(run.made ? offer("fabs", run.made) : []),
      ...(run.made?.inUse ? [forecastButton(run.fab, refusal)] : []));
    if (run.status === "completed") {
      await showReport(result, path, run, refusal);
    } else if (run.curve && run.curve.length > curvePoints) {
      result.replaceChildren(await learningCurve(id));
      curvePoints = run.curve.length;
    }
    return isGoing(run);
  }

  /** What the run made, and a button that puts it in use. @param {Registry} registry @param {Made} made */
  function offer(registry, { name, version, inUse }) {
    const use = button(`Put ${name}@${version} in use`, refusal, async () => {
      if (await askToUse(registry, name, version)) {
        await update();
        status.focus();
      }
    });
    const text = element("p", {}, link(`${name}@${version}`, registry, name), inUse ? " is in use." : " is stored, and is not in use.");
    return inUse ? [text] : [text, use];
  }

  const update = async () => show(/** @type {Run} */ (await get(path)));
  const watch = watcher(left, outage, update);
  watch(await update());
  const commands = element("div", { className: "actions" }, ...buttons);
  return [element("p", { className: "on-screen" }, status, progress), bar, commands, failure, refusal, outage, warnings, next, result];
}

/** @param {HTMLProgressElement} bar @param {Run} run */
function showBar(bar, run) {
  bar.hidden = !isGoing(run);
  if (run.stage === "evolving" && run.settings.generations) {
    bar.value = run.generation / run.settings.generations;
  } else {
    bar.removeAttribute("value");
  }
}
