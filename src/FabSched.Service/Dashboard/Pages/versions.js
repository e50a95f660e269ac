// The versions of a fab or a policy. A version is put in use only after the user has seen its warnings and agreed.

import { get, route, send } from "./api.js";
import { badge, element, FEW_WARNINGS, problemLine, refresh, table } from "./elements.js";
import { button } from "./forms.js";

/** @param {Registry} registry @param {string} name @returns {Promise<Versions<{ version: number }>>} */
const versionsOf = async (registry, name) => /** @type {Versions<{ version: number }>} */ (await get(route(registry, name, "versions")));

/** @param {Registry} registry @param {string} name @param {number} version */
export const warningsOf = async (registry, name, version) =>
  /** @type {{ warnings: string[] }} */ (await get(route(registry, name, "versions", `${version}`))).warnings;

/** @param {Registry} registry @param {string} name @param {number} version @returns {Promise<boolean>} Whether the user agreed. */
export async function askToUse(registry, name, version) {
  const [{ current }, warnings] = await Promise.all([versionsOf(registry, name), warningsOf(registry, name, version)]);
  const question = registry === "fabs"
    ? `Use version ${version} of the fab ${name} for new runs and for dispatch?`
    : `Dispatch with version ${version} of ${name} from now on?`;
  const replaces = current === undefined ? [] : [`It replaces version ${current}, to which you can roll back.`];
  const gravest = warnings.slice(0, FEW_WARNINGS).map((text) => `Warning: ${text}`);
  const rest = warnings.length > gravest.length ? [`More warnings: ${warnings.length - gravest.length}.`] : [];
  const agreed = confirm([question, ...replaces, ...gravest, ...rest].join("\n\n"));
  if (agreed) {
    await send("PUT", route(registry, name, "current"), JSON.stringify({ version }));
  }
  return agreed;
}

/**
 * A table of a name's versions, the latest first, each with a button that puts it in use.
 * @template {{ version: number }} Version
 * @param {Registry} registry @param {string} name
 * @param {(problem: HTMLElement) => Record<string, (version: Version) => Node | string | number>} columns Those of this registry alone.
 * @param {(list: Versions<Version>) => Promise<void>} shown Is told of the list, at first and after each change.
 */
export async function versionTable(registry, name, columns, shown) {
  const [holder, problem] = [element("div"), problemLine()];
  const outcome = element("p", { className: "outcome", role: "status", tabIndex: -1 });

  /** @param {number} version */
  async function use(version) {
    if (await askToUse(registry, name, version)) {
      await update();
      outcome.textContent = `Version ${version} of ${name} is now in use.`;
      outcome.focus();
    }
  }

  async function update() {
    const list = /** @type {Versions<Version>} */ (await versionsOf(registry, name));
    await shown(list);
    refresh(holder, table("Versions", [...list.versions].reverse(), {
      "Version": ({ version }) => `${name}@${version}`,
      "State": ({ version }) => version === list.current
        ? badge("in use", "completed")
        : button(version < (list.current ?? 0) ? `Roll back to ${version}` : `Use ${version}`, problem, () => use(version)),
      ...columns(problem),
    }, "It has no versions."));
  }

  await update();
  return [outcome, problem, holder];
}
