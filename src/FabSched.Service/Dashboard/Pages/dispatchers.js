// The fields that choose a dispatcher, and the one in which a rule is typed.

import { defaults, policyNames, route, send } from "./api.js";
import { element, messageOf, note, searchable, table } from "./elements.js";
import { field, fold, input, suggestions } from "./forms.js";
import { settingFields } from "./settings.js";
import { inPageWords } from "./wording.js";

const TYPING_PAUSE_MILLISECONDS = 500;

const SYNTAX = "A rule gives each waiting lot a score, and the lowest goes first. Times are in seconds. Use + - * /, " +
  "units such as hour and day, and if, min, max, abs and sqrt. Two examples:";
const EXAMPLES = 'mine=2*criticalRatio + leastSetup/hour\nbyArea=if(area == "Litho", operationSlack, -waiting)';

const DECISIONS = "After a semicolon, a rule can also say when to wait, which tool to take and when to maintain. " +
  "For example: mine=-waiting; wait = setupTime > 30 minutes";

/** @type {Record<string, (feature: Defaults["features"][number]) => string>} */
const FEATURE = { "Feature": ({ name }) => name, "Unit": ({ unit }) => unit, "Meaning": ({ meaning }) => meaning };

/** @param {string} text */
export const items = (text) => text.split(/[,\s]+/).filter((item) => item !== "");

/** The names of the rules that a form's user has typed. @param {Values} values */
const typedRules = ({ rule }) => (Array.isArray(rule) ? rule.map((line) => line.split("=")[0].trim()) : []);

/** Where a run takes one dispatcher and none is named, a single typed rule is the one that is meant. @param {Values} values */
export const onlyRule = (values) => (typedRules(values).length === 1 ? typedRules(values)[0] : undefined);

/** A rule that was typed is meant to be compared, whether it is listed or not. @param {Values} values */
export function compared(values) {
  const listed = items(`${values.dispatchers}`);
  return [...listed, ...typedRules(values).filter((name) => !listed.some((item) => item.split("+")[0] === name))];
}

/** The rules and policies that there are, as fields and as a fold that explains them. */
export async function dispatcherChoices() {
  const [policies, { rules, meanings }] = await Promise.all([policyNames(), defaults()]);
  const rows = [...meanings, ...policies.map((name) => ({ name, meaning: "is a policy. The page Policies says where it comes from." }))];
  return {
    one() {
      const control = input("dispatcher", { placeholder: "current rule" });
      const node = field("Dispatcher", control);
      node.append(suggestions(control, [...rules, ...policies]));
      return node;
    },
    /** @param {string} value */
    several: (value) => field("Dispatchers, the baseline first", input("dispatchers", { value, required: true })),
    help: fold(
      "Dispatchers that you can name",
      note("A dispatcher decides which waiting lot goes next. A word with + can follow any name, as in odd+wait."),
      table("Dispatchers to choose from", rows, { "Name": (row) => row.name, "It…": (row) => row.meaning }, "")),
  };
}

/** A fold with the rules' text, its first mistake as it is typed, and the features. @param {HTMLSelectElement} fab */
export async function ruleEditor(fab) {
  const { features } = await defaults();
  const [textField] = settingFields(["rule"], {});
  const text = /** @type {HTMLTextAreaElement} */ (textField.querySelector("textarea"));
  const verdict = element("p", { role: "status" });
  let [timer, latest] = [0, 0];

  async function check() {
    const [mine, rule] = [++latest, text.value.split("\n").map((line) => line.trim()).filter((line) => line !== "")];
    /** @type {{ mistake?: string }} */
    const { mistake } = rule.length === 0 ? {}
      : await send("POST", route("fabs", fab.value, "rule-check"), JSON.stringify({ rule }))
        .then((answer) => answer.json(), (failure) => ({ mistake: messageOf(failure) }));
    if (mine === latest) {
      verdict.className = mistake ? "problem" : "outcome";
      verdict.textContent = mistake ? inPageWords(mistake, "rule") : rule.length > 0 ? "No mistake found." : "";
      text.ariaInvalid = mistake ? "true" : null;
    }
  }

  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE_MILLISECONDS);
  });
  fab.addEventListener("change", check);
  const list = searchable(table("Features", features.filter((feature) => feature.decision === "score"), FEATURE, ""));
  const rest = features.filter((feature) => feature.decision !== "score");
  const restList = searchable(table("Other features", rest, { ...FEATURE, "For": ({ decision }) => decision }, ""));
  const others = fold("Features for waiting, choosing a tool and maintenance", note(DECISIONS), restList);
  const help = [note(SYNTAX), element("pre", {}, EXAMPLES), element("h3", {}, "Features that a rule can use"), list, others];
  return fold("Type your own rule", textField, verdict, ...help);
}
