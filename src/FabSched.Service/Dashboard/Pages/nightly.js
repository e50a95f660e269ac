import { get, route, send } from "./api.js";
import { badge, element, link, note, problemLine, refresh, table } from "./elements.js";
import { button } from "./forms.js";
import { isGoing } from "./run.js";
import { watcher } from "./watch.js";

/** @param {AbortSignal} left */
export async function nightlyPage(left) {
  const holder = element("div");
  const outcome = element("p", { className: "outcome", role: "status" });
  const [refusal, outage] = [problemLine(), problemLine()];
  let pagesShown = 1;

  /** @type {string[]} The evaluations that were asked for here, and have not ended. */
  let awaited = [];
  const watch = watcher(left, outage, async () => {
    // One at a time is enough to know that more is to come.
    while (awaited.length > 0 && !isGoing(/** @type {Run} */ (await get(route("evaluations", awaited[0]))))) {
      awaited = awaited.slice(1);
    }
    await update();
    return awaited.length > 0;
  });

  const earlier = button("Show earlier nights", refusal, async () => {
    pagesShown++;
    await update();
  });
  const runNow = button("Run tonight's evaluations now", refusal, async () => {
    /** @type {{ evaluations: string[] }} */
    const night = await (await send("POST", "nightly")).json();
    outcome.textContent = `Evaluations for today: ${night.evaluations.length}. Their results appear here as they finish.`;
    awaited = night.evaluations;
    watch();
  });

  async function update() {
    /** @type {NightlyResult[]} */
    const results = [];
    /** @type {string | undefined} */
    let query = "";
    for (let count = 0; count < pagesShown && query !== undefined; count++) {
      const page = /** @type {Page<NightlyResult>} */ (await get(`nightly${query}`));
      results.push(...page.items);
      query = page.next && `?after=${encodeURIComponent(page.next)}`;
    }
    earlier.hidden = query === undefined;
    refresh(holder, history(results));
  }

  await update();
  const introduction = note(
    "Each night every policy meets the rules on fresh seeds. It is flagged if clearly worse than its baseline in the same night. " +
    "Costs under different revisions of the model cannot be compared.");
  return [introduction, element("div", { className: "actions" }, runNow), outcome, refusal, outage, holder, earlier];
}

/** @param {NightlyResult[]} results */
export function history(results) {
  return table("Nightly results", results, {
    "Night": (result) => link(result.night, "evaluations", result.evaluation),
    "Policy": (result) => link(`${result.policy}@${result.version}`, "policies", result.policy),
    "Against its baseline": standing,
    "Fab": (result) => result.fab,
    "Model revision": (result) => result.modelRevision,
    "Cost": (result) => result.cost ?? "n/a",
    "Baseline": (result) => result.baseline,
    "Its cost": (result) => result.baselineCost ?? "n/a",
    "Difference, 95% interval": ({ difference }) =>
      difference?.low === undefined ? "n/a" : `${difference.low.toFixed(2)} to ${difference.high?.toFixed(2)}`,
  }, "No night has been evaluated yet.");
}

/** @param {NightlyResult} result */
function standing({ flagged, difference }) {
  if (flagged) {
    return badge("flagged: worse", "failed");
  }
  return difference?.isClear ? badge("better", "completed") : badge("no clear difference", "");
}
