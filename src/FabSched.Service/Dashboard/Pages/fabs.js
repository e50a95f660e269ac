import { get, list, query, route, send } from "./api.js";
import { element, link, note, refresh, searchable, section, table, tiles, warningList, when } from "./elements.js";
import { field, form, input, nameInput, suggestName } from "./forms.js";
import { mapSection } from "./map.js";
import { askToUse, versionTable } from "./versions.js";

/** @type {Record<string, (fab: Fab) => number>} */
const SIZES = {
  "Products": (fab) => fab.products,
  "Tool groups": (fab) => fab.toolGroups,
  "Tools": (fab) => fab.tools,
  "Areas": (fab) => fab.areas.length,
  "Warnings": (fab) => fab.warnings.length,
};

/** @type {Record<string, (set: RecipeSummary) => string | number>} */
const RECIPES = {
  "Tool group": (set) => set.toolGroup,
  "Recipes": (set) => set.recipes.join(", "),
  "Tools": (set) => set.tools.join(", "),
  "Planned load, %": (set) => set.plannedLoadPercent,
};

export async function fabsPage() {
  const known = element("div");
  const warnings = element("div");
  const name = nameInput("name", { required: true });
  const file = input("file", { type: "file", accept: ".zip,.xlsx", required: true });
  const choice = input("choice", { placeholder: "if it holds several" });
  suggestName(name, file);

  const fields = [field("Zip or workbook", file), field("Name", name), field("Which fab in it", choice)];
  const upload = form("Upload", fields, async (values) => {
    warnings.replaceChildren();
    const isTaken = /** @type {Fab[]} */ (await list("fabs")).some((fab) => fab.name === name.value && fab.inUse);
    const options = query({ choice: values.choice, use: !isTaken });
    /** @type {Fab} */
    const fab = await (await send("PUT", route("fabs", name.value) + options, file.files?.[0])).json();
    warnings.append(...warningList(fab.warnings));
    const isUsed = fab.inUse || (await askToUse("fabs", fab.name, fab.version));
    refresh(known, await fabTable());
    return isUsed
      ? `${fab.name} is sound, and ready to use.`
      : `${fab.name} is unchanged. The upload is stored as version ${fab.version}, which you can put in use on its page.`;
  });

  known.append(await fabTable());
  const introduction = note(
    "A fab is a set of tables in the SMT2020 format. An upload under a used name adds a version, and asks before it replaces the fab.");
  return [introduction, upload, warnings, known];
}

/** @param {string} name */
export async function fabPage(name) {
  const content = element("div");
  /** @type {Record<string, (fab: Fab) => Node | string | number>} */
  const columns = {
    "Made by": ({ fit, version }) => (fit ? link("a fit", "fits", fit) : version === 0 ? "FabSched" : "an upload"),
    "Added": ({ created, version }) => (created ? when(created) : version === 0 ? "built in" : "by an earlier release"),
    ...SIZES,
  };
  const versions = await versionTable("fabs", name, () => columns, async ({ current }) =>
    content.replaceChildren(...(current === undefined ? [note("No version is in use yet.")] : await describe(name))));
  const heading = element("h2", {}, "Versions");
  return [content, heading, note("A run keeps the version that it began with."), ...versions, ...(await mapSection(name))];
}

/** @param {string} name */
async function describe(name) {
  const [fab, { products, toolGroups, tightestSets, singleToolRecipes, reticles }] =
    /** @type {[Fab, FabSummary]} */ (await Promise.all([get(route("fabs", name)), get(route("fabs", name, "summary"))]));
  return [
    tiles({
      "Lots started a week": Math.round(7 * products.reduce((sum, product) => sum + product.lotsPerDay, 0)),
      "Tools": fab.tools,
      "Tool groups": fab.toolGroups,
      "Highest planned load": `${toolGroups[0].plannedLoadPercent.toFixed(1)}%`,
    }),
    ...warningList(fab.warnings),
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
    ...section("Tightest qualifications", "In each group, the recipes that load their only tools the most.", tightestSets, RECIPES),
    ...section("Recipes with one tool", "Their lots wait whenever that tool is down.", singleToolRecipes, RECIPES),
    ...section("Reticles", "A copy is on one tool at a time.", reticles, {
      "Reticle": (reticle) => reticle.name,
      "Copies": (reticle) => reticle.copies,
      "Planned load, %": (reticle) => reticle.plannedLoadPercent,
    }),
  ];
}

async function fabTable() {
  return table("Fabs", /** @type {Fab[]} */ (await list("fabs")), {
    "Name": (fab) => link(fab.name, "fabs", fab.name),
    "Version in use": (fab) => (fab.inUse ? `${fab.version}` : "none"),
    ...SIZES,
  }, "There are no fabs yet.");
}
