// The questions that a fab asks. Each leads to its page, with the form filled in.

import { element, note } from "./elements.js";

/**
 * @typedef {object} Question
 * @property {string} text
 * @property {string} page
 * @property {string} [hint] What is left to do on that page.
 * @property {Record<string, string>} [values] By field. `change` is the kind of what-if.
 */

/** @type {Record<string, Record<string, Question>>} By heading, and by the word in the address. */
const QUESTIONS = {
  "Today": {
    shift: { text: "What is the plan for this shift, and which lots are at risk?", page: "shifts" },
    start: { text: "What should start now, and why?", page: "dispatch" },
    next: { text: "Which lots are next up for a busy tool?", page: "dispatch", values: { nextUp: "3" } },
    finish: { text: "When will each lot finish, and what comes out next week?", page: "forecasts", values: { days: "14" } },
    order: {
      text: "By when can we deliver a new order?",
      page: "forecasts",
      hint: "Choose the product and the wafers under What if.",
      values: { change: "order" },
    },
    plan: {
      text: "Can we meet a new starts plan?",
      page: "forecasts",
      hint: "Choose the plan's file under What if.",
      values: { change: "orders" },
    },
  },
  "Studies": {
    wait: { text: "Where do lots wait, and why?", page: "evaluations", values: { dispatchers: "own" } },
    tool: {
      text: "What would one more tool save?",
      page: "evaluations",
      hint: "Choose the tool group under What if.",
      values: { dispatchers: "own", change: "tools" },
    },
    down: {
      text: "What does it cost to lose a tool for three days?",
      page: "evaluations",
      hint: "Choose the tool under What if.",
      values: { dispatchers: "own", days: "30", change: "down" },
    },
    more: { text: "Can we start 3% more?", page: "evaluations", values: { dispatchers: "own", settle: "60", change: "starts" } },
    buy: { text: "Which tool should we buy, and what is a better dispatcher worth in wafers?", page: "capacities" },
    qualify: { text: "Which qualification or reticle should we add next?", page: "capacities", values: { dispatchers: "own" } },
    trace: { text: "What happens to one lot, or on one tool?", page: "trace" },
  },
  "Policies": {
    best: { text: "Which rule is best for my fab?", page: "evaluations", values: { dispatchers: "own, fifo, cr, odd" } },
    mine: {
      text: "Is my own rule better?",
      page: "evaluations",
      hint: "Replace the example rule below with yours.",
      values: { dispatchers: "own", rule: "mine=-waiting" },
    },
    pm: {
      text: "Would it help to move maintenance, or to let tools wait?",
      page: "evaluations",
      hint: "own+pm may move each maintenance by a tenth of its period. own+wait may leave a tool idle for a better lot.",
      values: { dispatchers: "own, own+pm, own+wait", maintenanceWindow: "0.1" },
    },
    learn: { text: "Can a learned policy do better still?", page: "trainings" },
  },
  "The model": {
    history: { text: "I have only a lot history. Can it give a model?", page: "histories" },
    check: {
      text: "Are my files correct, and can the tools meet the orders?",
      page: "fabs",
      hint: "Upload your files to check them. Then open the fab's page for the load on each tool group.",
    },
    trust: { text: "How good would the forecasts have been?", page: "backtests" },
  },
};

export const questionList = () => element("div", { className: "questions" }, ...Object.entries(QUESTIONS).map(([heading, questions]) =>
  element("section", {}, element("h2", {}, heading), element("ul", {}, ...Object.entries(questions).map(([word, { text, page }]) =>
    element("li", {}, element("a", { href: `#/${page}?${word}` }, text)))))));

/** Puts a question under the page's heading, and its values into the form. @param {string} word @param {HTMLElement} heading */
export function fillIn(word, heading) {
  const question = new Map(Object.values(QUESTIONS).flatMap((questions) => Object.entries(questions))).get(word);
  if (question === undefined) {
    return;
  }

  heading.after(element("p", { className: "verdict" }, question.text), ...(question.hint ? [note(question.hint)] : []));
  for (const [name, value] of Object.entries(question.values ?? {})) {
    const control = /** @type {HTMLInputElement} */ (document.querySelector(`main [name=${name}], main [data-name=${name}]`));
    control.value = value;
    control.closest("details")?.setAttribute("open", "");
    control.dispatchEvent(new Event(control instanceof HTMLSelectElement ? "change" : "input", { bubbles: true }));
  }
}
