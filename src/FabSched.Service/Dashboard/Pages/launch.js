// Starts a run, and goes to its page.

import { list, Refusal, route, send } from "./api.js";
import { when } from "./elements.js";
import { button } from "./forms.js";

/**
 * The service takes a used name for a repeat of that request, and would answer with the old run.
 * @param {RunKind} kind @param {string} id
 */
async function freeName(kind, id) {
  const runs = new Map(/** @type {Run[]} */ (await list(kind)).map((run) => [run.id, run]));
  const taken = runs.get(id);
  if (taken === undefined) {
    return id;
  }

  let number = 2;
  while (runs.has(`${id}-${number}`)) {
    number++;
  }
  const fact = `The name ${id} is taken by a run of ${when(taken.created)}.`;
  if (confirm(`${fact} Start a new run as ${id}-${number}?`)) {
    return `${id}-${number}`;
  }
  throw new Refusal(409, `${fact} Nothing was started.`, ["id"]);
}

/** @param {RunKind} kind @param {Record<string, unknown>} request */
export async function start(kind, request) {
  const id = typeof request.id === "string" ? await freeName(kind, request.id) : undefined;
  /** @type {Run} */
  const run = await (await send("POST", kind, JSON.stringify({ ...request, id }))).json();
  location.hash = `#/${route(kind, run.id)}`;
}

/** @param {string} fab @param {HTMLElement} problem */
export const forecastButton = (fab, problem) =>
  button("Forecast from the end of the history", problem, () => start("forecasts", { fab, fromHistory: true, days: 14 }));
