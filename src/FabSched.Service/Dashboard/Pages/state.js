// The fields for a live state, which a forecast and a dispatch both take.

import { download, route, send } from "./api.js";
import { element, messageOf, note, problemLine, warning } from "./elements.js";
import { button, field, input, zoneInput } from "./forms.js";

/** @param {HTMLSelectElement} fab It follows the fab that a chosen state names. */
export function stateFields(fab) {
  const file = input("stateFile", { type: "file", accept: ".json,.csv,.tsv,.txt,.zip,.xlsx" });
  const time = input("time", { placeholder: "the file's", title: "Such as 2026-03-02 06:00" });
  const skip = element("select", { name: "skipInvalid" }, element("option", { value: "" }, "no"), element("option", {}, "yes"));
  skip.dataset.kind = "switch";
  const [remark, problem] = [element("div", { role: "status" }), problemLine()];
  const save = button("Save a simulated state to edit", problem, () =>
    download(route("fabs", fab.value, "example-request"), `${fab.value}-state.json`));

  async function followState() {
    const chosen = file.files?.[0];
    remark.replaceChildren();
    /** @type {{ fab?: string }} */
    const { fab: named } = chosen ? await (await send("POST", "fabs/for-state", chosen)).json() : {};
    if (named === undefined || chosen !== file.files?.[0]) {
      return;
    }

    const names = [...fab.options].map((option) => option.value);
    const match = names.find((name) => name === named) ?? names.find((name) => name.toLowerCase() === named.toLowerCase());
    fab.value = match ?? fab.value;
    remark.append(match
      ? note(`The state names the fab ${match}, so that fab is chosen.`)
      : warning(`The state names the fab ${named}, which is not known here. Check that the right fab is chosen.`));
  }

  let followed = Promise.resolve();
  file.addEventListener("change", () => {
    followed = followState().catch((failure) => remark.append(warning(messageOf(failure))));
  });
  return {
    /** The chosen file, once the fab has followed it. */
    file: async () => (await followed, file.files?.[0]),
    fields: [
      field("State: JSON, CSV, zip or workbook", file),
      field("Time of the state", time),
      field("Time zone", zoneInput("the state's or fab's")),
      field("Skip unusable lots", skip),
    ],
    remark,
    example: element("div", {}, save, problem),
  };
}

/** @param {File} file @returns {Promise<string>} */
export const inBase64 = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve(`${reader.result}`.split("base64,")[1] ?? "");
  reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it has changed, choose it again.`));
  reader.readAsDataURL(file);
});
