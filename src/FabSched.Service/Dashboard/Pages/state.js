// The fields for a live state, which a forecast and a dispatch both take.

import { download, route } from "./api.js";
import { element, problemLine } from "./elements.js";
import { button, field, input } from "./forms.js";

/** @param {() => string} fab The name of the chosen fab. */
export function stateFields(fab) {
  const file = input("stateFile", { type: "file", accept: ".json,.csv,.tsv,.txt,.zip,.xlsx" });
  const time = input("time", { placeholder: "the file's", title: "Such as 2026-03-02 06:00, in UTC unless it has a zone" });
  const skip = element("select", { name: "skipInvalid" }, element("option", { value: "" }, "no"), element("option", {}, "yes"));
  skip.dataset.kind = "switch";
  const problem = problemLine();
  const save = button("Save a simulated state to edit", problem, () =>
    download(route("fabs", fab(), "example-request"), `${fab()}-state.json`));
  return {
    file: () => file.files?.[0],
    fields: [field("State: JSON, CSV, zip or workbook", file), field("Time of the state", time), field("Skip unusable lots", skip)],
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
