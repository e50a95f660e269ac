// Shows the page that the address's fragment names.

import { dispatchPage } from "./dispatch.js";
import { element, messageOf, note, problemLine } from "./elements.js";
import { fabPage, fabsPage } from "./fabs.js";
import { form } from "./forms.js";
import { useKey } from "./key.js";
import { nightlyPage } from "./nightly.js";
import { policiesPage, policyPage } from "./policies.js";
import { fillIn } from "./questions.js";
import { runPage } from "./run.js";
import { historiesPage, historyPage, startPage } from "./start.js";
import { backtestsPage, capacitiesPage, evaluationsPage, fitsPage } from "./studies.js";
import { forecastsPage, shiftsPage } from "./today.js";
import { tracePage } from "./trace.js";
import { trainingsPage } from "./trainings.js";

/**
 * A section's title and page, and those of one thing in it.
 * @typedef {[string, (left: AbortSignal) => Promise<Node[]>, string?, ((id: string, left: AbortSignal) => Promise<Node[]>)?]} Section
 */

/** @param {RunKind} kind @returns {Section[3]} */
const runOf = (kind) => (id, left) => runPage(kind, id, left);

/** @type {Map<string, Section>} */
const SECTIONS = new Map([
  ["start", ["What would you like to know?", startPage, "From a history to a forecast:", historyPage]],
  ["shifts", ["Shift plans", shiftsPage, "Shift plan", runOf("shifts")]],
  ["dispatch", ["Dispatch", dispatchPage]],
  ["forecasts", ["Forecasts", forecastsPage, "Forecast", runOf("forecasts")]],
  ["evaluations", ["Evaluations and what-ifs", evaluationsPage, "Evaluation", runOf("evaluations")]],
  ["capacities", ["Capacity", capacitiesPage, "Capacity study", runOf("capacities")]],
  ["trace", ["Trace", tracePage]],
  ["policies", ["Policies", policiesPage, "Policy", policyPage]],
  ["trainings", ["Trainings", trainingsPage, "Training", runOf("trainings")]],
  ["nightly", ["Nightly checks", nightlyPage]],
  ["histories", ["Histories", historiesPage, "From a history to a forecast:", historyPage]],
  ["fabs", ["Fabs", fabsPage, "Fab", fabPage]],
  ["fits", ["Fits", fitsPage, "Fit", runOf("fits")]],
  ["backtests", ["Backtests", backtestsPage, "Backtest", runOf("backtests")]],
]);

/** @type {Section} */
const UNKNOWN = ["No such page", async () => [note("Choose one above.")]];

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();

async function show() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const [place, question = ""] = location.hash.slice(2).split("?");
  const [section, id] = (place || "start").split("/");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }

  const [title, page, noun, pageOf] = SECTIONS.get(section) ?? UNKNOWN;
  const heading = element("h1", { tabIndex: -1 }, id && pageOf ? `${noun} ${id}` : title);
  const loading = element("p", { className: "note loading", role: "status" }, "Loading…", element("progress", { ariaLabel: "Loading" }));
  document.title = `${heading.textContent} · FabSched`;
  main.replaceChildren(heading, loading);
  // Move the focus, so that the next Tab goes into the new page and a screen reader names it.
  heading.focus({ preventScroll: true });
  scrollTo(0, 0);
  try {
    loading.replaceWith(...(await (id && pageOf ? pageOf(id, signal) : page(signal))));
    if (!signal.aborted) {
      fillIn(question, heading);
    }
  } catch (failure) {
    const problem = Object.assign(problemLine(), { textContent: `This page could not be loaded. ${messageOf(failure)}` });
    loading.replaceWith(problem, form("Try again", [], show));
  }
}

// Azure's links carry the key as ?code=, which should not stay in the address bar.
const code = new URLSearchParams(location.search).get("code");
if (code) {
  useKey(code);
  history.replaceState(null, "", location.pathname + location.hash);
}
addEventListener("hashchange", show);
await show();
