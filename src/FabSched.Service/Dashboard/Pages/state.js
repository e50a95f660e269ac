// The fields for a live state, which a shift plan, a forecast and a dispatch all take.

import { download, query, route, send } from "./api.js";
import { element, messageOf, note, problemLine, warning } from "./elements.js";
import { button, field, fold, input, zoneInput } from "./forms.js";
import { SETTINGS } from "./labels.js";
import { settingFields } from "./settings.js";

const COLUMNS = "A state is what your MES knows now. The least that works is a CSV file with a row for each lot, and the columns " +
  "id, product and step. Add due, priority and state if you have them. A dispatch also needs a table of tools, with id, " +
  "group and state; send both in a zip or workbook. The usual MES names, such as LOT_ID and EQP_ID, are understood.";

/** @typedef {ReturnType<typeof stateFields>} StateFields */

/** @param {string} fab */
const simulatedState = async (fab) =>
  new File([await (await send("GET", route("fabs", fab, "example-request"))).blob()], `${fab}-state.json`);

/**
 * @param {string} fab @param {File} file @param {Record<string, Values[string] | undefined>} reading
 * @returns {Promise<StateNames>}
 */
export const stateNames = async (fab, file, reading) =>
  (await send("POST", route("fabs", fab, "state-names") + query(reading), file)).json();

/**
 * @param {HTMLSelectElement} fab It follows the fab that a chosen state names.
 * @param {{ offersHistory: boolean, simulates: boolean }} options With `simulates`, a simulated state stands in for one that is not given.
 */
export function stateFields(fab, { offersHistory, simulates }) {
  const file = input("stateFile", { type: "file", accept: ".json,.csv,.tsv,.txt,.zip,.xlsx" });
  const time = input("time", { placeholder: "the file's", title: "Such as 2026-03-02 06:00" });
  const [skip, history] = settingFields(["skipInvalid", "fromHistory"], { skipInvalid: false, fromHistory: false });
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
    if (match !== undefined && match !== fab.value) {
      fab.value = match;
      fab.dispatchEvent(new Event("change"));
    }
    remark.append(match
      ? note(`The state names the fab ${match}, so that fab is chosen.`)
      : warning(`The state names the fab ${named}, which is not known here. Check that the right fab is chosen.`));
  }

  let followed = Promise.resolve();
  file.addEventListener("change", () => {
    followed = followState().catch((failure) => remark.append(warning(messageOf(failure))));
  });
  const isFromHistory = () => history.querySelector("select")?.value === "yes";

  /** The state to send, once the fab has followed it. */
  async function chosenFile() {
    await followed;
    return file.files?.[0] ?? (simulates && !isFromHistory() ? simulatedState(fab.value) : undefined);
  }

  return {
    file: chosenFile,
    isChosen: () => file.value !== "",
    /** The lots and tools of the chosen file. Its time may not have been typed yet, and does not matter for these. */
    async ids() {
      const chosen = await chosenFile();
      return chosen && stateNames(fab.value, chosen, { time: new Date().toISOString(), skipInvalid: true });
    },
    isFromHistory,
    /** A change in one of these changes the state. */
    sources: [file, history],
    fields: [
      field("State: JSON, CSV, zip or workbook", file),
      field(SETTINGS.time.label, time),
      field(SETTINGS.zone.label, zoneInput("the fab's")),
      skip,
      ...(offersHistory ? [history] : []),
    ],
    remark,
    help: fold("What a state holds", note(COLUMNS), save, problem),
  };
}
