// Sends a live state for a dispatch, and shows the answer.

import { fabNames, query, route, send } from "./api.js";
import { dispatcherChoices } from "./dispatchers.js";
import { element, note, searchable, section, table, tiles, warning } from "./elements.js";
import { fabSelect, field, form, select } from "./forms.js";
import { settingFields } from "./settings.js";
import { stateFields, stateNames } from "./state.js";
import { dispatcherPhrase, inPageWords, localTime } from "./wording.js";

const ALL_GROUPS = "all groups";
const NEXT_UP = "What each busy tool would take if it came free now. So one lot can be next up for several tools.";

export async function dispatchPage() {
  const [fabs, choices] = await Promise.all([fabNames(), dispatcherChoices()]);
  const fab = fabSelect(fabs);
  const state = stateFields(fab, { offersHistory: false, simulates: true });
  const answer = element("div");
  const filter = select("group", [ALL_GROUPS]);

  const fields = [field("Fab", fab), choices.one(), ...state.fields, ...settingFields(["nextUp"], {})];
  const ask = form("Send", fields, async ({ dispatcher = "own", time, zone, skipInvalid, nextUp }) => {
    answer.replaceChildren();
    const file = /** @type {File} */ (await state.file());
    const [name, reading] = [fab.value, { time, zone, skipInvalid }];
    const response = await send("POST", route("policies", `${dispatcher}`, "dispatch") + query({ fab: name, ...reading, nextUp }), file);
    /** @type {[DispatchAnswer, StateNames]} */
    const [decision, moment] = await Promise.all([response.json(), stateNames(name, file, reading)]);
    const version = response.headers.get("FabSched-Policy-Version");
    const under = dispatcherPhrase(`${dispatcher}`) + (version === null ? "" : `, version ${version}`);
    const heading = `${name} at ${localTime(moment.time, moment.zone)} (${moment.zone}), under ${under}`;
    answer.append(element("p", { className: "verdict" }, heading), ...describe(decision, moment.zone, filter));
    return state.isChosen() ? `The answer for ${file.name}:` : "No file was chosen, so this is a simulated moment:";
  }, state.remark, state.help, choices.help);
  return [note("Send the lots and tools as your MES would, and see what starts now and why. Nothing is started or stored."), ask, answer];
}

/** @param {DispatchAnswer} decision @param {string} zone @param {HTMLSelectElement} filter It keeps its choice from the last answer. */
function describe(decision, zone, filter) {
  const { starts, order, held, idle, maintenance, nextUp = [], skipped, warnings, askAgainAt } = decision;
  const kept = filter.value;
  const groups = [...order, ...held, ...idle, ...maintenance, ...nextUp].map((entry) => entry.group).concat(kept).sort();
  filter.replaceChildren(...select("", [...new Set([ALL_GROUPS, ...groups])]).options);
  filter.value = kept;
  const holder = element("div");
  const show = () => holder.replaceChildren(...tables(decision, (group) => filter.value === ALL_GROUPS || filter.value === group));
  filter.onchange = show;
  show();
  return [
    ...section("Left out", "The answer ignores these lots and tools.", skipped, {
      "Lot or tool": (entry) => entry.id,
      "Why": (entry) => inPageWords(entry.cause),
    }),
    ...warnings.map(warning),
    tiles({ "Jobs to start": starts.length, "Lots that an idle tool could take": order.length, "Lots that cannot start": held.length }),
    ...(askAgainAt ? [note(`Ask again at ${localTime(askAgainAt, zone)}, or sooner if a lot arrives or a tool comes free.`)] : []),
    element("div", { className: "fields" }, field("Tool group", filter)),
    holder,
  ];
}

/** @param {DispatchAnswer["starts"][number]} job */
const setupOf = ({ setup, changesSetup }) => (changesSetup ? `Change to ${setup}` : setup ? `Keep ${setup}` : "none");

/** @param {DispatchAnswer} decision @param {(group: string) => boolean} isShown */
function tables({ starts, order, held, idle, maintenance, nextUp = [] }, isShown) {
  const queued = nextUp.filter((tool) => isShown(tool.group))
    .flatMap(({ tool, jobs }) => jobs.map((job, place) => ({ tool, place: place + 1, ...job })));
  return [
    element("h2", {}, "Start now"),
    searchable(table("Jobs to start", starts.filter((job) => isShown(job.group)), {
      "Tool": (job) => job.tool,
      "Lots": (job) => job.lots.join(", "),
      "Setup": setupOf,
      ...(starts.some((job) => job.reticle) ? { "Reticle": (job) => job.reticle ?? "" } : {}),
      "Why": (job) => job.why,
      ...(starts.some((job) => job.whyThisTool) ? { "Why this tool": (job) => job.whyThisTool ?? "" } : {}),
    }, "Nothing can start.")),
    ...section("Start maintenance", "", maintenance.filter((job) => isShown(job.group)), {
      "Tool": (job) => job.tool,
      "Calendar": (job) => job.calendar,
      "Why": (job) => job.why,
    }),
    ...section("Leave idle", "", idle.filter((tool) => isShown(tool.group)), { "Tool": (tool) => tool.tool, "Why": (tool) => tool.why }),
    ...section("Next up", NEXT_UP, queued, {
      "Tool": (job) => job.tool,
      "Place": (job) => `${job.place}`,
      "Lots": (job) => job.lots.join(", "),
      "Needs the setup": (job) => job.setup ?? "none",
    }),
    element("h2", {}, "Order, and why"),
    searchable(table("Order", order.filter((lot) => isShown(lot.group)), {
      "Lot": (lot) => lot.lot,
      "Tool": (lot) => lot.tool ?? `waits for ${lot.group}`,
      "Why": (lot) => lot.why,
    }, "No idle tool can take any lot.")),
    element("h2", {}, "Waiting"),
    note("These lots cannot start now."),
    searchable(table("Waiting lots", held.filter((lot) => isShown(lot.group)), {
      "Lot": (lot) => lot.lot,
      "Tool group": (lot) => lot.group,
      "Why": (lot) => lot.why,
    }, "No other lot is waiting.")),
  ];
}
