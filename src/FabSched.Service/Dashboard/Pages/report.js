// A finished run's stored report, inside the dashboard.

import { download, route, send } from "./api.js";
import { element, note } from "./elements.js";
import { button } from "./forms.js";
import { makeSearchable } from "./tables.js";
import { inPageWords } from "./wording.js";

/** The chart's library is large, so only a shift plan loads it. */
const loadChartLibrary = () => typeof echarts !== "undefined" ? undefined : new Promise((onload, reject) => {
  const onerror = () => reject(new Error("The chart did not load."));
  document.head.append(element("script", { src: "/api/ui/echarts.js", onload, onerror }));
});

/**
 * Shows the report's own content, whose text the service has escaped, and its files.
 * @param {HTMLElement} holder @param {string} path @param {Run} run @param {HTMLElement} problem
 */
export async function showReport(holder, path, run, problem) {
  const page = await (await send("GET", `${path}/report.html`)).text();
  // Leave out the report's head, because this page's content security policy forbids its inline style.
  const { body } = new DOMParser().parseFromString(page.slice(page.indexOf("<main>"), page.lastIndexOf("</main>")), "text/html");
  const [verdict, ...evidence] = body.querySelectorAll("main > *");
  const gantt = body.querySelector(".gantt") && (await Promise.all([import("./gantt.js"), loadChartLibrary()]))[0];
  for (const warning of body.querySelectorAll(".warning")) {
    warning.textContent = inPageWords(warning.textContent ?? "");
  }

  // The address's fragment names the page, so the contents must scroll without it.
  for (const entry of body.querySelectorAll(".contents a")) {
    entry.addEventListener("click", (event) => {
      event.preventDefault();
      const heading = document.getElementById(entry.getAttribute("href")?.slice(1) ?? "");
      heading?.setAttribute("tabindex", "-1");
      heading?.scrollIntoView();
      heading?.focus();
    });
  }

  const files = (run.files ?? []).map((name) => button(name, problem, () => download(`${path}/${route(name)}`, name)));
  holder.replaceChildren(element("p", { className: "verdict" }, verdict.textContent ?? ""), ...evidence, element(
    "div",
    { className: "on-screen" },
    element("h2", {}, "Files"),
    note("report.html is this report as one file that opens anywhere."),
    element("div", { className: "actions" }, ...files)));
  makeSearchable(holder);
  gantt?.showGantt(holder);
}
