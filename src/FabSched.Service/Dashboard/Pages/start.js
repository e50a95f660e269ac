// The pages that guide a user from uploading a history to a first forecast.

import { get, list, query, route, send } from "./api.js";
import { badge, element, link, note, problemLine, refresh, searchable, table, tiles, warningList, when } from "./elements.js";
import { button, field, form, input, nameInput, zoneInput } from "./forms.js";
import { forecastButton, start } from "./launch.js";
import { mapSection } from "./map.js";
import { DRIFT, modelHistory } from "./nightly.js";
import { questionList } from "./questions.js";
import { warningsOf } from "./versions.js";

const COLUMNS = "A history has a row for each stay of a lot on a tool: lot, product, step, tool, start and end. Track-in and " +
  "track-out events will do too. Tables of holds and of tool states make the model better. " +
  "Send CSV files, zips or workbooks. The usual MES column names are understood.";

/** @param {string} time */
const day = (time) => time.slice(0, 10);

/** @param {FabHistory} history */
const days = ({ from, until }) => (from && until ? `${day(from)} to ${day(until)}` : "no moves yet");

export const startPage = async () => [
  note("Choose a question, and its form is filled in for you. The fabs demo and foundry are ready to try."),
  questionList(),
  element("h2", {}, "Bring your own fab"),
  ...(await historiesPage()),
];

export async function historiesPage() {
  const name = nameInput("fab", { required: true, placeholder: "such as line-3" });
  const known = /** @type {FabHistory[]} */ (await list("histories"));
  const upload = uploadForm([field("Your fab's name", name)], () => name.value, async () => {
    location.hash = `#/${route("histories", name.value)}`;
  });
  const renaming = element("div");
  const rename = button("My export has other column names", problemLine(), async () => {
    renaming.replaceChildren(...(name.reportValidity() ? await mapSection(name.value) : []));
  });
  return [
    element("p", {}, "Upload your lot history. FabSched builds a model of your fab from it, and forecasts your lots."),
    note(COLUMNS),
    upload,
    element("div", { className: "actions" }, rename),
    renaming,
    ...(known.length === 0 ? [] : [element("h2", {}, "Your histories"), table("Histories", known, {
      "Fab": (history) => link(history.fab, "histories", history.fab),
      "Days": days,
      "Moves": (history) => history.moves,
    }, "")]),
    element("p", {}, "If you have a model in the SMT2020 format, ", link("upload that instead", "fabs"), "."),
  ];
}

/** @param {string} fab */
export async function historyPage(fab) {
  const path = route("histories", fab);
  const [alarms, summary, steps, uploads, problem] = [element("div"), element("div"), element("div"), element("div"), problemLine()];

  /** @param {FabHistory["uploads"][number]} upload */
  async function remove({ number, file }) {
    if (confirm(`Take ${file} out of the history of ${fab}?`)) {
      await send("DELETE", `${path}/uploads/${number}`);
      await update();
    }
  }

  async function update() {
    const [history, fabs, fits, nights] = /** @type {[FabHistory, Fab[], Run[], NightlyPage]} */ (
      await Promise.all([get(path), list("fabs"), list("fits"), get(`nightly${query({ fab })}`)]));
    const model = fabs.find((known) => known.name === fab && known.inUse);
    const doubts = model ? await warningsOf("fabs", fab, model.version) : [];
    const [latestFit] = fits.filter((fit) => fit.fab === fab).sort((a, b) => Date.parse(b.created) - Date.parse(a.created));
    summary.replaceChildren(...describe(history));
    alarms.replaceChildren(...warningList(doubts));
    steps.replaceChildren(...nextSteps(fab, model, latestFit), ...(model ? checks(fab, nights) : []));
    refresh(uploads, searchable(table("Uploads", [...history.uploads].reverse(), {
      "File": (upload) => upload.file,
      "Added": (upload) => when(upload.created),
      "Kilobytes": (upload) => Math.ceil(upload.bytes / 1000),
      "Remove": (upload) => button("Remove", problem, () => remove(upload)),
    }, "It has no uploads.")));
  }

  await update();
  return [
    alarms,
    element("h2", {}, "1. Keep the history up to date"),
    summary,
    note("Add each day's export. Exports may overlap, since a row counts only once."),
    uploadForm([], () => fab, update),
    steps,
    element("h2", {}, "Uploads"),
    problem,
    uploads,
    ...(await mapSection(fab)),
  ];
}

/** @param {HTMLElement[]} first Fields before the files. @param {() => string} fab @param {() => Promise<void>} added */
function uploadForm(first, fab, added) {
  const files = input("history", { type: "file", accept: ".csv,.tsv,.txt,.zip,.xlsx", multiple: true, required: true });
  const zones = zoneInput(first.length > 0 ? "UTC" : "as before");
  const fields = [...first, field("History files", files), field("Time zone", zones)];
  return form("Add to the history", fields, async ({ zone }) => {
    const [known] = /** @type {FabHistory[]} */ (await list("histories")).filter((history) => history.fab === fab());
    const [had, question] = [known?.zone ?? "UTC", `Read all of the history of ${fab()} in ${zone} from now on?`];
    if (known && zone !== undefined && zone !== had && !confirm(`${question} It has been read in ${had}.`)) {
      return "Nothing was added.";
    }

    let newMoves = 0;
    for (const file of files.files ?? []) {
      newMoves += (await (await send("POST", route("histories", fab()) + query({ file: file.name, zone }), file)).json()).newMoves;
    }
    await added();
    return `New moves: ${newMoves.toLocaleString("en")}.`;
  });
}

/** @param {FabHistory} history */
function describe(history) {
  const leftOut = table("Rows that are left out", history.leftOut, {
    "Why": (rows) => rows.cause,
    "Rows": (rows) => rows.rows,
    "For example": (rows) => rows.examples[0] ?? "",
  }, "");
  const count = history.leftOut.reduce((sum, rows) => sum + rows.rows, 0).toLocaleString("en");
  return [
    note(`Days: ${days(history)}. Times without a zone are read in ${history.zone ?? "UTC"}.`),
    tiles({ "Moves": history.moves, "Holds": history.holds, "Tool outages": history.outages }),
    ...warningList(history.warnings),
    ...(history.leftOut.length === 0 ? [] : [element("details", {}, element("summary", {}, `Rows that are left out: ${count}`), leftOut)]),
  ];
}

/** @param {string} fab @param {Fab | undefined} model @param {Run | undefined} fit */
function nextSteps(fab, model, fit) {
  const [fitting, forecasting] = [problemLine(), problemLine()];
  const result = fit?.summary ?? fit?.error ?? "";
  return [
    element("h2", {}, "2. Fit a model"),
    note("A fit finds the routes, times and outages, and its report says how far to trust them. It keeps your corrections."),
    ...(fit ? [element("p", {}, link("The latest fit", "fits", fit.id), " ", badge(fit.status), ` ${result}`)] : []),
    ...(model ? [element("p", {}, link(`Version ${model.version} of ${fab}`, "fabs", fab), " is in use.")] : []),
    element("div", { className: "actions" }, button(model ? "Fit again" : "Fit the model", fitting, () => start("fits", { fab }))),
    fitting,
    element("h2", {}, "3. Forecast"),
    note(model ? "It looks two weeks ahead from the lots and tools at the end of the history." : "Fit a model first."),
    ...(model ? [element("div", { className: "actions" }, forecastButton(fab, forecasting))] : []),
    forecasting,
  ];
}

/** @param {string} fab @param {NightlyPage} nights */
function checks(fab, nights) {
  const problem = problemLine();
  return [
    element("h2", {}, "4. Check the forecasts against what happened"),
    note(DRIFT),
    element("div", { className: "actions" }, button("Backtest now", problem, () => start("backtests", { fab }))),
    problem,
    searchable(modelHistory([nights])),
  ];
}
