import { get, list, route, send } from "./api.js";
import { element, link, note, refresh, searchable, table, tiles, warning } from "./elements.js";
import { field, form, input, nameInput } from "./forms.js";

export async function fabsPage() {
  const known = element("div");
  const warnings = element("div");
  const name = nameInput("name", { required: true });
  const file = input("file", { type: "file", accept: ".zip,.xlsx", required: true });
  const choice = input("choice", { placeholder: "if it holds several" });
  // Always, or the next file would replace the fab of the last one's name.
  file.addEventListener("change", () => {
    name.value = (file.files?.[0]?.name ?? "").replace(/\.(zip|xlsx)$/i, "").replace(/[^\w.-]+/g, "-");
  });

  const upload = form("Upload", [field("Zip or workbook", file), field("Name", name), field("Which fab in it", choice)], async () => {
    warnings.replaceChildren();
    const query = choice.value === "" ? "" : `?choice=${encodeURIComponent(choice.value)}`;
    /** @type {Fab} */
    const fab = await (await send("PUT", route("fabs", name.value) + query, file.files?.[0])).json();
    warnings.append(...fab.warnings.map(warning));
    refresh(known, await fabTable());
    return `${fab.name} is sound, and ready to use.`;
  });

  known.append(await fabTable());
  const introduction = note("A fab is a set of tables in the SMT2020 format. An upload under a used name replaces that fab for new runs.");
  return [introduction, upload, warnings, known];
}

/** @param {string} name */
export async function fabPage(name) {
  const [fab, { products, toolGroups }] =
    /** @type {[Fab, FabSummary]} */ (await Promise.all([get(route("fabs", name)), get(route("fabs", name, "summary"))]));
  const overloaded = toolGroups.filter((group) => group.plannedLoadPercent > 100.0001).map((group) => group.name);
  return [
    tiles({
      "Lots started a week": Math.round(7 * products.reduce((sum, product) => sum + product.lotsPerDay, 0)),
      "Tools": fab.tools,
      "Tool groups": fab.toolGroups,
      "Highest planned load": `${toolGroups[0].plannedLoadPercent.toFixed(1)}%`,
    }),
    ...(overloaded.length > 0 ? [warning(`The orders need more than these groups can do: ${overloaded.join(", ")}.`)] : []),
    ...fab.warnings.map(warning),
    element("h2", {}, "Products"),
    note("Raw process time is what a lot would take if it never waited."),
    searchable(table("Products", products, {
      "Product": (product) => product.name,
      "Steps": (product) => product.steps,
      "Raw process time, days": (product) => product.rawProcessDays,
      "Lots started a day": (product) => product.lotsPerDay,
      "Lots at the start": (product) => product.initialLots,
    }, "It has no products.")),
    element("h2", {}, "Load"),
    note("Planned load is the orders' work as a share of the time that tools are up. It takes batches as full and leaves out setups."),
    searchable(table("Tool groups", toolGroups, {
      "Tool group": (group) => group.name,
      "Area": (group) => group.area,
      "Tools": (group) => group.tools,
      "Up, %": (group) => group.availabilityPercent,
      "Planned load, %": (group) => group.plannedLoadPercent,
      "Load": (group) =>
        element("meter", { max: 100, low: 90, high: 97, optimum: 0, value: group.plannedLoadPercent, ariaLabel: "Planned load" }),
    }, "It has no tools.")),
  ];
}

async function fabTable() {
  return table("Fabs", /** @type {Fab[]} */ (await list("fabs")), {
    "Name": (fab) => link(fab.name, "fabs", fab.name),
    "Products": (fab) => fab.products,
    "Tool groups": (fab) => fab.toolGroups,
    "Tools": (fab) => fab.tools,
    "Areas": (fab) => fab.areas.length,
    "Warnings": (fab) => fab.warnings.length,
  }, "There are no fabs yet.");
}
