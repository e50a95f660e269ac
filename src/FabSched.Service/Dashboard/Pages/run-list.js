// The list of the runs of one kind, and the fields that every form which starts one has.

import { list } from "./api.js";
import { badge, element, link, problemLine, refresh, table, when } from "./elements.js";
import { fabSelect, field, nameInput } from "./forms.js";
import { isGoing, progressOf } from "./run.js";
import { watcher } from "./watch.js";
import { dispatcherLabel, inPageWords } from "./wording.js";

export const DISPATCHER = {
  "Dispatcher": (/** @type {Run} */ run) => (run.dispatchers ?? [run.dispatcher ?? ""]).map(dispatcherLabel).join(", "),
};

/** @param {string[]} fabs */
export function commonFields(fabs) {
  const fab = fabSelect(fabs);
  return { fab, common: [field("Fab", fab), field("Name", nameInput("id", { placeholder: "automatic" }))] };
}

/**
 * @param {RunKind} kind @param {AbortSignal} left
 * @param {Record<string, (run: Run) => Node | string>} columns Those of this kind alone.
 * @param {() => Promise<void>} [alsoUpdate]
 */
export async function runList(kind, left, columns, alsoUpdate) {
  const holder = element("div");
  const problem = problemLine();
  const update = async () => {
    const runs = /** @type {Run[]} */ (await list(kind)).sort((a, b) => Date.parse(b.created) - Date.parse(a.created));
    refresh(holder, table(kind, runs, {
      "Name": (run) => link(run.id, kind, run.id),
      "Status": (run) => badge(run.status),
      "Fab": (run) => link(run.fab, kind === "fits" ? "histories" : "fabs", run.fab),
      ...columns,
      "Result": (run) => run.summary ?? (run.error ? inPageWords(run.error) : progressOf(run)),
      "Started": (run) => when(run.created),
    }, "None has been started yet."));
    await alsoUpdate?.();
    return runs.some(isGoing);
  };

  watcher(left, problem, update)(await update());
  return [problem, holder];
}
