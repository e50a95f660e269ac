import { defaults, fabNames, policyNames, query, route, send } from "./api.js";
import { element, note, searchable, section, table, tiles, warning } from "./elements.js";
import { field, form, select } from "./forms.js";
import { stateFields } from "./state.js";

const ALL_GROUPS = "all";

export async function dispatchPage() {
  const [fabs, policies, { rules }] = await Promise.all([fabNames(), policyNames(), defaults()]);
  const dispatcher = select("dispatcher", [...rules, ...policies]);
  const fab = select("fab", fabs);
  const state = stateFields(fab);
  const answer = element("div");

  const fields = [field("Dispatcher", dispatcher), field("Fab", fab), ...state.fields];
  const ask = form("Send", fields, async ({ time, zone, skipInvalid }) => {
    answer.replaceChildren();
    const file = await state.file();
    const body = file ?? (await (await send("GET", route("fabs", fab.value, "example-request"))).text());
    const path = route("policies", dispatcher.value, "dispatch") + query({ fab: fab.value, time, zone, skipInvalid });
    answer.append(...describe(await (await send("POST", path, body)).json()));
    return file ? `The answer for ${file.name}:` : "No file was chosen, so this is for a simulated moment of the fab:";
  }, state.remark);
  return [note("Send lots and tools as an execution system would, and see what starts and why."), state.example, ask, answer];
}

/** @param {DispatchAnswer} decision */
function describe(decision) {
  const { starts, order, held, skipped, warnings } = decision;
  const groups = [...new Set([...order, ...held, ...decision.idle, ...decision.maintenance].map((entry) => entry.group))].sort();
  const again = decision.askAgainAt?.slice(0, 19).replace("T", " ");
  const filter = select("group", [ALL_GROUPS, ...groups]);
  const holder = element("div", {}, ...tables(decision, () => true));
  filter.addEventListener("change", () =>
    holder.replaceChildren(...tables(decision, (group) => filter.value === ALL_GROUPS || filter.value === group)));
  return [
    ...warnings.map(warning),
    tiles({ "Jobs to start": starts.length, "Lots ranked": order.length, "Lots blocked": held.length }),
    ...(again ? [note(`Ask again at ${again} UTC, unless a lot arrives or a tool comes free before.`)] : []),
    element("div", { className: "fields" }, field("Tool group", filter)),
    holder,
    ...section("Left out", "", skipped, { "Lot or tool": (entry) => entry.id, "Why": (entry) => entry.cause }),
  ];
}

/** @param {DispatchAnswer} decision @param {(group: string) => boolean} isShown */
function tables({ starts, order, held, idle, maintenance }, isShown) {
  return [
    element("h2", {}, "Start now"),
    searchable(table("Jobs to start", starts.filter((job) => isShown(job.group)), {
      "Tool": (job) => job.tool,
      "Lots": (job) => job.lots.join(", "),
      "Setup": (job) => job.setup ?? "none",
      "Why": (job) => job.why,
    }, "Nothing can start.")),
    ...section("Start maintenance", "", maintenance.filter((job) => isShown(job.group)), {
      "Tool": (job) => job.tool,
      "Calendar": (job) => job.calendar,
      "Why": (job) => job.why,
    }),
    ...section("Leave idle", "", idle.filter((tool) => isShown(tool.group)), { "Tool": (tool) => tool.tool, "Why": (tool) => tool.why }),
    element("h2", {}, "Order, and why"),
    searchable(table("Order", order.filter((lot) => isShown(lot.group)), {
      "Lot": (lot) => lot.lot,
      "Tool": (lot) => lot.tool ?? `waits for ${lot.group}`,
      "Why": (lot) => lot.why,
    }, "No idle tool can take any lot.")),
    element("h2", {}, "Blocked"),
    note("Lots that cannot start now. The JSON calls them held."),
    searchable(table("Blocked lots", held.filter((lot) => isShown(lot.group)), {
      "Lot": (lot) => lot.lot,
      "Tool group": (lot) => lot.group,
      "Why": (lot) => lot.why,
    }, "No lot is blocked.")),
  ];
}
