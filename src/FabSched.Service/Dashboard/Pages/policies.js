// The registry: each name, its versions, and which of them dispatches.

import { download, fabNames, get, list, query, route, send } from "./api.js";
import { element, link, note, table, warning, when } from "./elements.js";
import { button, field, form, input, nameInput, select } from "./forms.js";
import { history } from "./nightly.js";
import { versionTable, warningsOf } from "./versions.js";

/** No fab can have this name. */
const ANY_FAB = "any that it fits";

/** @type {Record<string, (policy: PolicyVersion) => Node | string>} */
const ORIGIN = {
  "Made by": ({ origin, created }) =>
    origin.training ? link(`training ${origin.training}`, "trainings", origin.training) : created ? "an upload" : "FabSched",
  "For": ({ origin }) => (origin.fab ? link(origin.fab, "fabs", origin.fab) : "any fab that it fits"),
  "Added": ({ created }) => (created ? when(created) : "shipped"),
};

export async function policiesPage() {
  const [policies, fabs] = await Promise.all([list("policies"), fabNames()]);
  const file = input("file", { type: "file", accept: ".json,.rule,.txt", required: true });
  const name = nameInput("name", { required: true });
  const fab = select("fab", [ANY_FAB, ...fabs]);
  fab.prepend(element("option", { value: "", selected: true }, "as its last version"));
  const upload = form("Upload", [field("Policy or rule file", file), field("Name", name), field("Fab", fab)], async (values) => {
    const options = query({ use: false, fab: values.fab === ANY_FAB ? "" : values.fab });
    await send("PUT", route("policies", name.value) + options, file.files?.[0]);
    location.hash = `#/${route("policies", name.value)}`;
  });
  return [
    note("An upload or a finished training adds a version to its name. It does not dispatch until you put it in use on its page."),
    upload,
    table("Policies", /** @type {PolicyVersion[]} */ (policies), {
      "Name": (policy) => link(policy.name, "policies", policy.name),
      "Version in use": (policy) => (policy.inUse ? `${policy.version}` : "none"),
      ...ORIGIN,
    }, "There are no policies yet."),
  ];
}

/** @param {string} name */
export async function policyPage(name) {
  const standing = element("div");

  /** @param {Versions<PolicyVersion>} list */
  async function showStanding({ current, versions }) {
    const latest = versions[versions.length - 1].version;
    const weighed = [...new Set([latest, current ?? latest])];
    const warnings = await Promise.all(weighed.map((version) => warningsOf("policies", name, version)));
    const verdict = current === undefined ? "No version is in use." : `Version ${current} is in use.`;
    const waiting = latest === current ? "" : ` Version ${latest} is stored, and does not dispatch.`;
    standing.replaceChildren(element("p", { className: "verdict" }, verdict + waiting), ...warnings.flat().map(warning));
  }

  /** @param {HTMLElement} problem @returns {typeof ORIGIN} */
  const columns = (problem) => ({
    ...ORIGIN,
    "File": ({ version }) => button("Save", problem, () => download(`${route("policies", name)}@${version}`, `${name}-${version}`)),
  });
  const [nights, versions] =
    await Promise.all([get(`nightly${query({ policy: name })}`), versionTable("policies", name, columns, showStanding)]);
  return [
    standing,
    note("A version is never changed or removed, so a roll-back can be undone. To test one first, name it in an evaluation."),
    ...versions,
    element("h2", {}, "Latest nights"),
    history([/** @type {NightlyPage} */ (nights)]),
  ];
}
