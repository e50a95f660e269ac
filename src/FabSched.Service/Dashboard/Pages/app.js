// Shows the page that the address's fragment names, and asks for a key when the service wants one.

import { hasKey, Refusal, useKey } from "./api.js";
import { dispatchPage } from "./dispatch.js";
import { element, messageOf, note, problemLine } from "./elements.js";
import { fabPage, fabsPage } from "./fabs.js";
import { field, form, input } from "./forms.js";
import { nightlyPage } from "./nightly.js";
import { policiesPage, policyPage } from "./policies.js";
import { runPage } from "./run.js";
import { backtestsPage, capacitiesPage, evaluationsPage, fitsPage, forecastsPage, trainingsPage } from "./runs.js";
import { historyPage, startPage } from "./start.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();

/** @param {string} section @param {string | undefined} id @param {AbortSignal} left @returns {Promise<[string, Node[]]>} */
async function load(section, id, left) {
  switch (section) {
    case "start":
      return id ? [`From the history of ${id} to a forecast`, await historyPage(id)] : ["Start", await startPage()];
    case "fits":
      return id ? [`Fit ${id}`, await runPage(section, id, left)] : ["Fits", await fitsPage(left)];
    case "backtests":
      return id ? [`Backtest ${id}`, await runPage(section, id, left)] : ["Backtests", await backtestsPage(left)];
    case "fabs":
      return id ? [`Fab ${id}`, await fabPage(id)] : ["Fabs", await fabsPage()];
    case "policies":
      return id ? [`Policy ${id}`, await policyPage(id)] : ["Policies", await policiesPage()];
    case "trainings":
      return id ? [`Training ${id}`, await runPage(section, id, left)] : ["Trainings", await trainingsPage(left)];
    case "evaluations":
      return id ? [`Evaluation ${id}`, await runPage(section, id, left)] : ["Evaluations", await evaluationsPage(left)];
    case "forecasts":
      return id ? [`Forecast ${id}`, await runPage(section, id, left)] : ["Forecasts", await forecastsPage(left)];
    case "capacities":
      return id ? [`Capacity study ${id}`, await runPage(section, id, left)] : ["Capacity", await capacitiesPage(left)];
    case "nightly":
      return ["Nightly evaluation", await nightlyPage(left)];
    case "dispatch":
      return ["Try a dispatch", await dispatchPage()];
    default:
      return ["No such page", [note("Choose one above.")]];
  }
}

/** @param {unknown} failure @returns {[string, Node[]]} */
function explain(failure) {
  const problem = problemLine();
  if (!(failure instanceof Refusal && failure.status === 401)) {
    problem.textContent = messageOf(failure);
    return ["This page could not be loaded", [problem, form("Try again", [], show)]];
  }

  problem.textContent = hasKey() ? "The service did not accept that key." : "";
  const key = input("key", { type: "password", required: true, pattern: "[ -~]+", title: "A key has only ASCII characters" });
  const signIn = form("Use this key", [field("Key", key)], () => {
    useKey(key.value);
    return show();
  });
  const hint = note("Give the API key of serve, or a host key of the Functions app. It stays in this tab.");
  return ["A key is needed", [hint, problem, signIn]];
}

async function show() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const [section, id] = (location.hash.slice(2) || "start").split("/");
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }

  const [title, content] = await load(section, id, signal).catch(explain);
  if (!signal.aborted) {
    const heading = element("h1", { tabIndex: -1 }, title);
    document.title = `${title} · FabSched`;
    main.replaceChildren(heading, ...content);
    // So that the next Tab goes into the new page, and a screen reader names it.
    heading.focus({ preventScroll: true });
    scrollTo(0, 0);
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
