// The registry: each name, its versions, and which of them dispatches.

import { download, get, list, names, route, send } from "./api.js";
import { badge, element, link, note, problemLine, refresh, table, when } from "./elements.js";
import { button, field, form, input, nameInput, select } from "./forms.js";
import { history } from "./nightly.js";

/** @type {Record<string, (policy: PolicyVersion) => Node | string>} */
const ORIGIN = {
  "Made by": ({ origin, created }) =>
    origin.training ? link(`training ${origin.training}`, "trainings", origin.training) : created ? "an upload" : "FabSched",
  "For": ({ origin }) => (origin.fab ? link(origin.fab, "fabs", origin.fab) : "any fab that it fits"),
  "Added": ({ created }) => (created ? when(created) : "shipped"),
};

export async function policiesPage() {
  const [policies, fabs] = await Promise.all([list("policies"), names("fabs")]);
  const file = input("file", { type: "file", accept: ".json,.rule,.txt", required: true });
  const name = nameInput("name", { required: true });
  const fab = select("fab", fabs);
  fab.prepend(element("option", { value: "", selected: true }, "any that it fits"));
  const upload = form("Upload", [field("Policy or rule file", file), field("Name", name), field("Fab", fab)], async () => {
    const query = fab.value === "" ? "" : `?fab=${encodeURIComponent(fab.value)}`;
    await send("PUT", route("policies", name.value) + query, await file.files?.[0].text());
    location.hash = `#/${route("policies", name.value)}`;
  });
  return [
    note("A finished training becomes a policy. An upload under a used name adds a version, which dispatches from then on."),
    upload,
    table("Policies", /** @type {PolicyVersion[]} */ (policies), {
      "Name": (policy) => link(policy.name, "policies", policy.name),
      "Version in use": (policy) => policy.version,
      ...ORIGIN,
    }, "There are no policies yet."),
  ];
}

/** @param {string} name */
export async function policyPage(name) {
  const path = route("policies", name);
  const [holder, problem] = [element("div"), problemLine()];
  const outcome = element("p", { className: "outcome", role: "status", tabIndex: -1 });

  /** @param {number} version */
  async function use(version) {
    if (confirm(`Dispatch with version ${version} of ${name} from now on?`)) {
      await send("PUT", `${path}/current`, JSON.stringify({ version }));
      await update();
      outcome.textContent = `${name} now dispatches with version ${version}.`;
      outcome.focus();
    }
  }

  async function update() {
    const { current, versions } = /** @type {{ current: number, versions: PolicyVersion[] }} */ (await get(`${path}/versions`));
    refresh(holder, table("Versions", versions.reverse(), {
      "Version": ({ version }) => `${name}@${version}`,
      "State": ({ version }) => version === current
        ? badge("in use", "completed")
        : button(version < current ? `Roll back to ${version}` : `Use ${version}`, problem, () => use(version)),
      ...ORIGIN,
      "File": ({ version }) => button("Save", problem, () => download(`${path}@${version}`, `${name}-${version}`)),
    }, "It has no versions."));
  }

  const [nights] = await Promise.all([get(`nightly?policy=${encodeURIComponent(name)}`), update()]);
  return [
    note("A version is never changed or removed, so a roll-back can be undone."),
    outcome,
    problem,
    holder,
    element("h2", {}, "Latest nights"),
    history(/** @type {Page<NightlyResult>} */ (nights).items),
  ];
}
