// Builds what-ifs from lists of the fab's own names. Each choice goes straight into the text, which is what the form sends.

import { get, query, route } from "./api.js";
import { CHANGES } from "./changes.js";
import { element, messageOf, note, problemLine } from "./elements.js";
import { inBase64 } from "./files.js";
import { field, suggestions } from "./forms.js";
import { settingFields } from "./settings.js";

const collator = new Intl.Collator("en", { numeric: true });

/** @param {string[]} names */
const sorted = (names) => [...new Set(names)].sort(collator.compare);

/** @param {string} value */
const option = (value, text = value) => element("option", { value }, text);

/**
 * @param {RunKind} kind @param {HTMLSelectElement} fab
 * @param {import("./state.js").StateFields} [state] Its lots and tools take the place of the fab's.
 */
export function whatIfBuilder(kind, fab, state) {
  const [textField] = settingFields(["whatIf"], {});
  const text = /** @type {HTMLTextAreaElement} */ (textField.querySelector("textarea"));
  const offered = Object.entries(CHANGES).filter(([, change]) => change.only?.includes(kind) ?? true);
  const choice = element("select", {}, option("", "no change"), ...offered.map(([word, change]) => option(word, change.text)));
  choice.dataset.name = "change";
  const [choiceField, problem] = [field("Change", choice), problemLine()];
  choiceField.classList.add("wide");
  const fields = element("div", { className: "fields" }, choiceField);
  /** @type {Map<string, File>} The starts plans that were chosen, by the name that the text gives them. */
  const plans = new Map();
  /** The text before the change that is being built, and what joins the two. */
  let [before, joint, latest] = ["", "\n", 0];

  /** Keeps the text as it is, and starts on another change. @param {string} nextJoint */
  function settle(nextJoint) {
    [before, joint, choice.value] = [text.value.trim(), nextJoint, ""];
    latest++;
    fields.replaceChildren(choiceField);
    another.hidden = before === "";
  }

  const next = (/** @type {string} */ label, /** @type {string} */ nextJoint) =>
    element("button", { type: "button", onclick: () => (settle(nextJoint), choice.focus()) }, label);
  const another = element(
    "div", { className: "actions", hidden: true }, next("Add a change to this scenario", ","), next("Add another scenario", "\n"));

  /** @returns {Promise<Record<import("./changes.js").ListName, string[]> & { toolsFor: (recipe: string) => string[] }>} */
  async function lists() {
    const [names, live] = await Promise.all([
      /** @type {Promise<FabNames>} */ (get(route("fabs", fab.value, "names") + query({ fromHistory: state?.isFromHistory() }))),
      state?.ids()]);
    const groups = names.toolGroups;
    return {
      groups: sorted(groups.map((group) => group.name)),
      tools: [...new Set([...sorted(live?.tools ?? []), ...sorted(groups.flatMap((group) => group.tools))])],
      recipes: sorted(groups.flatMap((group) => group.recipes)),
      products: sorted(names.products),
      reticles: sorted(names.reticles),
      lots: sorted(live?.lots ?? names.lots),
      toolsFor: (recipe) => groups.filter((group) => group.recipes.includes(recipe)).flatMap((group) => group.tools),
    };
  }

  async function build() {
    const [mine, change] = [++latest, CHANGES[choice.value]];
    [text.value, problem.textContent, another.hidden] = [before, "", before === ""];
    fields.replaceChildren(choiceField);
    const names = change && (await lists());
    if (mine !== latest || !names) {
      return;
    }

    const lacking = change.parts.find(({ list }) => list && names[list].length === 0);
    if (lacking) {
      throw new Error(`${fab.value} has no ${lacking.list}, so this change does not apply to it.`);
    }

    const controls = change.parts.map(({ list, all, value, type }) => list && list !== "lots"
      ? element("select", {}, ...(all ? [option("", all)] : []), ...names[list].map((name) => option(name)))
      : element("input", { type: list ? "text" : type ?? "number", step: "any", value: value ?? "", required: type !== "date" }));
    fields.append(...controls.map((control, place) => {
      const node = field(change.parts[place].label, control);
      node.append(...(change.parts[place].list === "lots" ? [suggestions(control, names.lots)] : []));
      return node;
    }));

    function write() {
      const written = controls.every((control) => control.validity.valid) ? change.write(...controls.map(valueOf)) : "";
      text.value = [before, written].filter((part) => part !== "").join(joint);
      another.hidden = text.value === "";
    }

    if (change.parts[0].list === "recipes") {
      const narrow = () => controls[1].replaceChildren(...names.toolsFor(controls[0].value).map((name) => option(name)));
      controls[0].addEventListener("input", narrow);
      narrow();
    }
    controls.forEach((control) => control.addEventListener("input", write));
    write();
  }

  /** A comma or an equals sign in a file's name would end the what-if. @param {HTMLInputElement | HTMLSelectElement} control */
  function valueOf(control) {
    const file = control instanceof HTMLInputElement ? control.files?.[0] : undefined;
    if (file === undefined) {
      return control.value;
    }

    const name = file.name.replace(/[^\p{L}\p{N}._-]+/gu, "-");
    plans.set(name, file);
    return name;
  }

  const rebuild = () => build().catch((failure) => (problem.textContent = messageOf(failure)));
  choice.addEventListener("change", rebuild);
  text.addEventListener("input", () => settle("\n"));
  for (const source of [fab, ...(state?.sources ?? [])]) {
    source.addEventListener("change", () => choice.value && rebuild());
  }

  const remark = note("Each line is compared with the unchanged fab. Commas join the changes of one line, and * stands for any letters.");
  return {
    node: element("fieldset", {}, element("legend", {}, "What if"), element("div", {}, fields, another, problem),
      element("div", {}, textField, remark)),

    /** The request's field for the starts plans that the text still names. */
    async plans() {
      const named = [...plans].filter(([name]) => text.value.split(/[,\n]/).some((change) => change.trim() === `orders=${name}`));
      const sent = await Promise.all(named.map(async ([name, file]) => [name, await inBase64(file)]));
      return sent.length > 0 ? Object.fromEntries(sent) : undefined;
    },
  };
}
