import { get, query, route, send } from "./api.js";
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
    /** @type {Night} */
    const night = await (await send("POST", "nightly")).json();
    await update();
    outcome.textContent = account(night);
    awaited = night.evaluations;
    watch();
  });

  async function update() {
    /** @type {NightlyPage[]} */
    const pages = [];
    do {
      pages.push(/** @type {NightlyPage} */ (await get(`nightly${query({ after: pages.at(-1)?.next })}`)));
    } while (pages.length < pagesShown && pages.at(-1)?.next);
    earlier.hidden = !pages.at(-1)?.next;
    refresh(holder, history(pages));
  }

  await update();
  const introduction = note(
    "Each night, every policy's version in use meets the rules on fresh seeds, and so do newer versions that wait to be used. " +
    "A version is flagged if it is clearly worse than its baseline. Costs under different revisions of the model cannot be compared.");
  return [introduction, element("div", { className: "actions" }, runNow), outcome, refusal, outage, holder, earlier];
}

/** @param {Night} night */
function account({ evaluations, started, skipped }) {
  const earlier = evaluations.length - started.length;
  return [
    started.length > 0 ? `Started now: ${started.length}. Results appear here as they finish.` : "Nothing was started.",
    earlier > 0 ? `Started earlier today: ${earlier}. Each version is evaluated once a day.` : "",
    skipped.length > 0 ? `Skipped: ${skipped.length}. The table says why.` : "",
    evaluations.length + skipped.length === 0 ? "No policy has been uploaded or trained yet." : "",
  ].join(" ").trim();
}

/** @param {NightlyPage[]} pages */
export function history(pages) {
  /** @type {NightlyRow[]} */
  const rows = pages.flatMap((page) => [...page.withoutResult, ...page.items]).sort((a, b) => b.night.localeCompare(a.night));
  return table("Nightly results", rows, {
    "Night": ({ night, evaluation }) => (evaluation ? link(night, "evaluations", evaluation) : night),
    "Policy": ({ policy, version }) => (policy ? link(`${policy}@${version}`, "policies", policy) : "all"),
    "Against its baseline": standing,
    "Fab": (row) => row.fab ?? "",
    "Model revision": (row) => row.modelRevision ?? "",
    "Cost": (row) => row.cost ?? "",
    "Baseline": (row) => row.baseline ?? "",
    "Its cost": (row) => row.baselineCost ?? "",
    "Difference, 95% interval": ({ difference }) =>
      difference?.low === undefined ? "" : `${difference.low.toFixed(2)} to ${difference.high?.toFixed(2)}`,
  }, "No night has been evaluated yet.");
}

/** @param {NightlyRow} row */
function standing({ status, cause, flagged, difference }) {
  if (status) {
    return element("span", {}, badge(status, status === "skipped" || status === "missed" ? "paused" : status), ` ${cause ?? ""}`);
  }
  if (flagged) {
    return badge("flagged: worse", "failed");
  }
  return difference?.isClear ? badge("better", "completed") : badge("no clear difference", "");
}
