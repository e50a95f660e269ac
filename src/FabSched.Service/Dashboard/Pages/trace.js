// One lot's or one tool's simulated week.

import { fabNames, get, query, route } from "./api.js";
import { dispatcherChoices } from "./dispatchers.js";
import { element, messageOf, note, problemLine, searchable, table } from "./elements.js";
import { fabSelect, field, form, input, suggestions } from "./forms.js";
import { count, localTime } from "./wording.js";

export async function tracePage() {
  const [fabs, choices] = await Promise.all([fabNames(), dispatcherChoices()]);
  const [fab, name] = [fabSelect(fabs), input("of", { required: true })];
  const [nameField, tools, problem, answer] = [field("Tool or lot", name), suggestions(name, []), problemLine(), element("div")];
  nameField.append(tools);

  async function listTools() {
    const names = /** @type {FabNames} */ (await get(route("fabs", fab.value, "names"))).toolGroups.flatMap((group) => group.tools);
    tools.replaceChildren(...names.map((value) => element("option", { value })));
    name.value = names[0] ?? "";
  }

  /** @param {string} other */
  const follow = (other) => element("button", { type: "button", onclick: () => ((name.value = other), ask.requestSubmit()) }, other);

  const ask = form("Follow it", [field("Fab", fab), nameField, choices.one()], async ({ of, dispatcher }) => {
    const { days, zone, items } = /** @type {Stays} */ (await get(route("fabs", fab.value, "stays") + query({ of, dispatcher })));
    const heading = element("p", { className: "verdict", tabIndex: -1 }, `${of}: ${count(items.length, "stay")} in ${count(days, "day")}`);
    answer.replaceChildren(heading, note(`A stay is one lot's time on one tool. Times are in ${zone}.`), searchable(table("Stays", items, {
      "Start": (stay) => localTime(stay.start, zone),
      "End": (stay) => localTime(stay.end, zone),
      "Lot": (stay) => (stay.lot === of ? stay.lot : follow(stay.lot)),
      "Tool": (stay) => (stay.tool === of ? stay.tool : follow(stay.tool)),
      "Product": (stay) => stay.product,
      "Step": (stay) => stay.step,
      "Setup, minutes": (stay) => Math.round(stay.setupSeconds / 60),
    }, "No lot or tool of that name did any work in that week. Start from a tool in the list, and choose one of its lots.")));
    heading.focus();
  }, choices.help);

  fab.addEventListener("change", () => listTools().catch((failure) => (problem.textContent = messageOf(failure))));
  await listTools();
  return [
    note("Follow one tool through a simulated week of the model, and then any lot that it ran. For today's lots, make a shift plan."),
    ask,
    problem,
    answer,
  ];
}
