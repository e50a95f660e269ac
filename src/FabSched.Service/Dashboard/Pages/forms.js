import { Refusal } from "./api.js";
import { element, messageOf, problemLine } from "./elements.js";

const FAB_STORE = "fabsched-fab";

let ids = 0;

/** @param {string} label @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control */
export function field(label, control) {
  control.id = `field-${++ids}`;
  return element("div", { className: "field" }, element("label", { htmlFor: control.id }, label), control);
}

/** @param {string} name @param {Partial<HTMLInputElement>} [properties] */
export const input = (name, properties = {}) => element("input", { name, autocomplete: "off", spellcheck: false, ...properties });

/** @param {string} name @param {string[]} choices */
export const select = (name, choices) => element("select", { name }, ...choices.map((value) => element("option", { value }, value)));

/** A list of fabs, set to the one that was last chosen in this tab. @param {string[]} names */
export function fabSelect(names) {
  const fab = Object.assign(select("fab", names), { required: true });
  fab.value = names.find((name) => name === sessionStorage.getItem(FAB_STORE)) ?? fab.value;
  fab.addEventListener("change", () => sessionStorage.setItem(FAB_STORE, fab.value));
  return fab;
}

/** A list that a text field offers as it is typed in. It must be added to the page. @param {HTMLElement} control @param {string[]} names */
export function suggestions(control, names) {
  const list = element("datalist", { id: `list-${++ids}` }, ...names.map((value) => element("option", { value })));
  control.setAttribute("list", list.id);
  return list;
}

/** @param {string} summary @param {...Node} content */
export const fold = (summary, ...content) => element("details", {}, element("summary", {}, summary), ...content);

/** Fields that most people leave alone. @param {HTMLElement[]} fields */
export const more = (fields) => fold("More settings", element("div", { className: "fields" }, ...fields));

/** A field for the name of a fab or a run. @param {string} name @param {Partial<HTMLInputElement>} [properties] */
export const nameInput = (name, properties) =>
  input(name, { pattern: "[A-Za-z0-9]([\\w.\\-]{0,62}[A-Za-z0-9])?", title: "Up to 64 letters, digits and . - _", ...properties });

/** @param {string} placeholder The value that is used if the field stays empty. */
export const zoneInput = (placeholder) => input("zone", { placeholder, title: "Of times that have no zone, such as Asia/Taipei" });

/** Names a thing after its file, unless the user has typed a name. @param {HTMLInputElement} name @param {HTMLInputElement} file */
export function suggestName(name, file) {
  let suggested = "";
  file.addEventListener("change", () => {
    if (name.value === "" || name.value === suggested) {
      name.value = suggested = (file.files?.[0]?.name ?? "").replace(/\.\w+$/, "").replace(/[^\w.-]+/g, "-");
    }
  });
}

/**
 * A form that shows why it was refused, and keeps what was typed.
 * @param {string} action The button's text.
 * @param {HTMLElement[]} fields
 * @param {(values: Values) => Promise<string | void>} submit Gets the filled fields, and may say how it went.
 * @param {...HTMLElement} below Goes between the fields and the button.
 */
export function form(action, fields, submit, ...below) {
  const button = element("button", { type: "submit" }, action);
  const problem = problemLine();
  const outcome = element("p", { className: "outcome", role: "status" });
  const node = element("form", { ariaLabel: action }, element("div", { className: "fields", hidden: fields.length === 0 }, ...fields));
  node.append(...below, button, problem, outcome);
  const controls = /** @type {HTMLInputElement[]} */ ([...node.querySelectorAll("[name]")]);

  // Enter in a table's search box is not meant to start a run.
  node.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement && event.target.type === "search") {
      event.preventDefault();
    }
  });
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    perform(button, problem, async () => {
      outcome.textContent = "";
      controls.forEach((control) => (control.ariaInvalid = null));
      const filled = controls.filter((control) => control.value !== "");
      const values = filled.map((control) => [control.name, valueOf(control)]);
      try {
        outcome.textContent = (await submit(Object.fromEntries(values))) ?? "";
      } catch (failure) {
        const blamed = controls.find((control) => failure instanceof Refusal && failure.fields[0]?.split("[")[0] === control.name);
        blamed?.setAttribute("aria-invalid", "true");
        blamed?.closest("details")?.setAttribute("open", "");
        blamed?.focus();
        throw failure;
      }
    });
  });
  return node;
}

/** A list is typed as one item on each line. @param {HTMLInputElement} control @returns {Values[string]} */
function valueOf({ type, value, valueAsNumber, dataset }) {
  if (dataset.kind === "list") {
    return value.split("\n").map((line) => line.trim()).filter((line) => line !== "");
  }
  return dataset.kind === "switch" ? value === "yes" : type === "number" ? valueAsNumber : value;
}

/** @param {string} text @param {HTMLElement} problem Where a failure is shown. @param {() => Promise<void>} act */
export function button(text, problem, act) {
  const node = element("button", { type: "button" }, text);
  node.addEventListener("click", () => perform(node, problem, act));
  return node;
}

/**
 * Ignores a second press while the first is at work. Disabling the button would take the keyboard's focus away.
 * @param {HTMLButtonElement} pressed @param {HTMLElement} problem @param {() => Promise<void>} act
 */
async function perform(pressed, problem, act) {
  if (pressed.ariaDisabled) {
    return;
  }

  pressed.ariaDisabled = "true";
  problem.textContent = "";
  try {
    await act();
  } catch (failure) {
    problem.textContent = messageOf(failure);
  } finally {
    pressed.ariaDisabled = null;
  }
}
