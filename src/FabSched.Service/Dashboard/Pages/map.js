// A fab's map, which translates its MES's column names and codes into ours.

import { get, route, send } from "./api.js";
import { element, note } from "./elements.js";
import { field, form } from "./forms.js";

/** @param {string} fab */
export async function mapSection(fab) {
  const path = route("fabs", fab, "map");
  const kept = async () => /** @type {{ text?: string }} */ (await get(path)).text ?? "";
  const text = element("textarea", { name: "map", rows: 4, spellcheck: false, placeholder: "such as EQP_ID,tool", value: await kept() });
  const save = form("Save the map", [field("Their word, a comma and our word, on each line", text)], async () => {
    const [earlier, isEmpty] = [await kept(), text.value.trim() === ""];
    const question = `${isEmpty ? "Remove" : "Replace"} the map of ${fab}? Dispatch follows at once.`;
    if (earlier !== "" && earlier !== text.value && !confirm(question)) {
      return "The map is unchanged.";
    }

    await (isEmpty ? send("DELETE", path) : send("PUT", path, text.value));
    return isEmpty ? `${fab} has no map.` : "The map is saved.";
  });
  return [
    element("h2", {}, "Map"),
    note("The map renames the columns and codes of this fab's live states and history. The usual MES names need none."),
    save,
  ];
}
