import { get, query, route, send } from "./api.js";
import { badge, element, link, note, problemLine, refresh, table } from "./elements.js";
import { button } from "./forms.js";
import { isGoing } from "./run.js";
import { watcher } from "./watch.js";
import { dispatcherLabel } from "./wording.js";

const FLAGS = "Each night compares every policy in use with the rules, in new futures. Newer versions are compared too. " +
  "A version is flagged if it is clearly worse than its baseline. A lower cost is better. " +
  "Costs under different revisions of the model cannot be compared.";
export const DRIFT = "Each night, the model forecasts the last weeks of the history, and is scored against what happened. " +
  "About 80% of the lots should finish inside their 80% range. If the model has drifted, fit it again.";

/** @param {NightlyRow} row */
const isOfModel = (row) => row.policy === undefined && row.fab !== undefined;

/** @param {NightlyRow[]} rows */
const latestFirst = (rows) => rows.sort((a, b) => b.night.localeCompare(a.night));

/** @param {NightlyRow} row One without a result. */
const excuse = ({ status = "running", cause }) =>
  element("span", {}, badge(status, status === "skipped" || status === "missed" ? "paused" : status), ` ${cause ?? ""}`);

/** @param {AbortSignal} left */
export async function nightlyPage(left) {
  const holder = element("div");
  const outcome = element("p", { className: "outcome", role: "status" });
  const [refusal, outage] = [problemLine(), problemLine()];
  let pagesShown = 1;

  /** @type {string[]} The paths of the runs that were asked for here, and have not ended. */
  let awaited = [];
  const watch = watcher(left, outage, async () => {
    // Check only one run at a time. If it has not ended, we must look again anyway.
    while (awaited.length > 0 && !isGoing(/** @type {Run} */ (await get(awaited[0])))) {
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
    /** @type {Night} */
    const night = await (await send("POST", "nightly")).json();
    await update();
    outcome.textContent = account(night);
    awaited = [...night.evaluations.map((id) => route("evaluations", id)), ...night.backtests.map((id) => route("backtests", id))];
    watch();
  });

  async function update() {
    /** @type {NightlyPage[]} */
    const pages = [];
    do {
      pages.push(/** @type {NightlyPage} */ (await get(`nightly${query({ after: pages.at(-1)?.next })}`)));
    } while (pages.length < pagesShown && pages.at(-1)?.next);
    earlier.hidden = !pages.at(-1)?.next;
    const hasModels = pages.some((page) => page.models.length > 0 || page.withoutResult.some(isOfModel));
    const models = hasModels ? [element("h2", {}, "Models"), note(DRIFT), modelHistory(pages)] : [];
    refresh(holder, element("div", {}, ...models, element("h2", {}, "Policies"), note(FLAGS), history(pages)));
  }

  await update();
  const introduction = note("Each night tests the policies, and the model of each fab that has a history.");
  return [introduction, element("div", { className: "actions" }, runNow), outcome, refusal, outage, holder, earlier];
}

/** @param {Night} night */
function account({ evaluations, backtests, started, skipped }) {
  const earlier = evaluations.length + backtests.length - started.length;
  return [
    started.length > 0 ? `Started now: ${started.length}. Results appear here as they finish.` : "Nothing was started.",
    earlier > 0 ? `Started earlier today: ${earlier}. Each version is evaluated once a day.` : "",
    skipped.length > 0 ? `Skipped: ${skipped.length}. The table says why.` : "",
    earlier + started.length + skipped.length === 0 ? "There is no policy or history to test yet." : "",
  ].join(" ").trim();
}

/** @param {NightlyPage[]} pages */
export function history(pages) {
  const rows = latestFirst(pages.flatMap((page) => [...page.withoutResult.filter((row) => !isOfModel(row)), ...page.items]));
  return table("Nightly results", rows, {
    "Night": ({ night, evaluation }) => (evaluation ? link(night, "evaluations", evaluation) : night),
    "Policy": ({ policy, version }) => (policy ? link(`${policy}@${version}`, "policies", policy) : "all"),
    "Against its baseline": standing,
    "Fab": (row) => row.fab ?? "",
    "Model revision": (row) => row.modelRevision ?? "",
    "Cost": (row) => row.cost ?? "",
    "Baseline": (row) => dispatcherLabel(row.baseline ?? ""),
    "Its cost": (row) => row.baselineCost ?? "",
    "Difference, 95% interval": ({ difference }) =>
      difference?.low === undefined ? "" : `${difference.low.toFixed(2)} to ${difference.high?.toFixed(2)}`,
  }, "No policy has been evaluated yet.");
}

/** @param {NightlyRow} row */
function standing(row) {
  if (row.status || row.flagged) {
    return row.status ? excuse(row) : badge("flagged: worse", "failed");
  }
  return row.difference?.isClear ? badge("better", "completed") : badge("no clear difference", "");
}

/** @param {NightlyPage[]} pages */
export function modelHistory(pages) {
  const rows = latestFirst(pages.flatMap((page) => [...page.withoutResult.filter((row) => row.policy === undefined), ...page.models]));
  return table("Nightly backtests", rows, {
    "Night": ({ night, backtest }) => (backtest ? link(night, "backtests", backtest) : night),
    "Model": ({ fab, version }) => (fab ? link(version === undefined ? fab : `${fab}@${version}`, "histories", fab) : "all"),
    "Against the history": (row) => row.status ? excuse(row)
      : row.flagged ? element("span", {}, badge("drifted", "failed"), ` ${row.toolGroups?.join(", ")}`)
      : element("span", {}, badge("no drift found", "completed"), row.isFittedOnTheseDays ? " It was fitted on some of these days." : ""),
    "History until": (row) => row.until?.slice(0, 10) ?? "",
    "Inside the 80% range, %": (row) => row.insidePercent ?? "",
    "Mean error, days": (row) => row.meanErrorDays ?? "",
    "The usual estimate's error": (row) => row.usualErrorDays ?? "",
  }, "No night has tested this model yet.");
}
