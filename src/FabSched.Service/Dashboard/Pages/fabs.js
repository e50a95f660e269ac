import { list, route, send } from "./api.js";
import { element, note, refresh, table } from "./elements.js";
import { field, form, input, nameInput } from "./forms.js";

export async function fabsPage() {
  const known = element("div");
  const warnings = element("div");
  const name = nameInput("name", { required: true });
  const zip = input("zip", { type: "file", accept: ".zip", required: true });
  // Always, or the next file would replace the fab of the last one's name.
  zip.addEventListener("change", () => {
    name.value = (zip.files?.[0]?.name ?? "").replace(/\.zip$/i, "").replace(/[^\w.-]+/g, "-");
  });

  const upload = form("Upload", [field("Zip of fab files", zip), field("Name", name)], async () => {
    warnings.replaceChildren();
    /** @type {Fab} */
    const fab = await (await send("PUT", route("fabs", name.value), zip.files?.[0])).json();
    warnings.append(...fab.warnings.map((warning) => element("p", { className: "warning" }, warning)));
    refresh(known, await fabTable());
    return `${fab.name} is sound, and ready to train on.`;
  });

  known.append(await fabTable());
  const introduction = note("A fab is a zip of tables in the SMT2020 format. An upload under a used name replaces that fab for new runs.");
  return [introduction, upload, warnings, known];
}

async function fabTable() {
  return table("Fabs", /** @type {Fab[]} */ (await list("fabs")), {
    "Name": (fab) => fab.name,
    "Products": (fab) => fab.products,
    "Tool groups": (fab) => fab.toolGroups,
    "Tools": (fab) => fab.tools,
    "Areas": (fab) => fab.areas.length,
    "Warnings": (fab) => fab.warnings.length,
  }, "There are no fabs yet.");
}
