// The Gantt chart of a shift plan, with its filters, search and zoom. Only the rows in view are drawn, so any number of tools is quick.

import { chartOption, clockAt, legend, make, riskOf, rowsOf } from "./gantt-chart.js";
import { areaOf, drawSheet } from "./gantt-sheets.js";

const ROW_HEIGHT = 22;
const AXIS_HEIGHT = 56;
const MOST_ROWS = 26;
const SHORTEST_MINUTES = 15;

/**
 * A lot, tool or group of exactly that name wins over those that only contain it.
 * @param {GanttGroup[]} groups @param {string} text
 * @returns {{ rows: GanttRow[], isFound?: (bar: GanttBar) => boolean, lot?: string }}
 */
function find(groups, text) {
  const wanted = text.toLowerCase();
  for (const isExact of [true, false]) {
    const fits = (/** @type {string} */ name) => (isExact ? name.toLowerCase() === wanted : name.toLowerCase().includes(wanted));
    const isFound = (/** @type {GanttBar} */ bar) => bar.lots?.some(fits) ?? false;
    const named = groups.map((group) => ({ ...group, tools: group.tools.filter((tool) => fits(group.name) || fits(tool.name)) }))
      .filter((group) => group.tools.length > 0);
    const visited = groups.flatMap((group) => group.tools).filter((tool) => tool.bars.some(isFound));
    const arrival = (/** @type {{ bars: GanttBar[] }} */ tool) => tool.bars.find(isFound)?.from ?? 0;
    if (visited.length > 0) {
      const lot = isExact ? visited[0].bars.find(isFound)?.lots?.find(fits) : undefined;
      return { rows: isExact ? visited.sort((a, b) => arrival(a) - arrival(b)) : visited, isFound, lot };
    } else if (named.length > 0) {
      return { rows: rowsOf(named) };
    }
  }
  return { rows: [] };
}

/** What the chart shows, in words. @param {GanttData} data @param {ReturnType<typeof find>} view */
function describeView(data, { rows, isFound, lot }) {
  const tools = rows.filter((row) => row.bars).length;
  if (lot === undefined || isFound === undefined) {
    return tools === 0 ? "No lot or tool of that name is in the schedule. A lot is absent if it waits for the whole shift."
      : `${tools.toLocaleString("en")} ${tools === 1 ? "tool" : "tools"}`;
  }

  const stays = rows.flatMap((row) => (row.bars ?? []).filter(isFound).map((bar) => ({ tool: row.name, from: bar.from })));
  const way = stays.sort((a, b) => a.from - b.from).map(({ tool, from }) => `${clockAt(data, from)} ${tool}`).join(" → ");
  return `${lot}: ${way}. ${riskOf(data, lot)}`;
}

/**
 * Shows rows in a box that scrolls. The chart stays in place, and takes the rows that have scrolled into view.
 * @param {GanttData} data @param {HTMLElement} scroller @param {NonNullable<typeof echarts>} library
 */
function viewport(data, scroller, library) {
  const canvas = make("div", { className: "canvas", role: "img", ariaLabel: "Jobs on each tool, by time" });
  const track = make("div", {}, canvas);
  scroller.append(track);
  canvas.style.height = `${AXIS_HEIGHT}px`;
  const chart = library.init(canvas, null, {});
  /** @type {ReturnType<typeof find>} */
  let view = { rows: [] };
  let [isDue, isFirst] = [false, true];
  const limits = { filterMode: "none", minValueSpan: SHORTEST_MINUTES * 60_000 };
  const dataZoom = [
    { type: "slider", top: 4, height: 20, showDetail: false, showDataShadow: false, brushSelect: false, ...limits },
    { type: "inside", preventDefaultMouseMove: false, ...limits },
  ];

  function draw() {
    const first = Math.round(scroller.scrollTop / ROW_HEIGHT);
    const layout = { width: canvas.clientWidth, top: AXIS_HEIGHT, rowHeight: ROW_HEIGHT, fontSize: 11, isFound: view.isFound };
    chart.setOption({ ...chartOption(data, view.rows.slice(first, first + MOST_ROWS), layout), ...(isFirst ? { dataZoom } : {}) });
    [isDue, isFirst] = [false, false];
  }

  scroller.addEventListener("scroll", () => {
    if (!isDue) {
      isDue = true;
      requestAnimationFrame(draw);
    }
  });
  // ECharts would take every turn of the wheel for a zoom.
  scroller.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  const sizes = new ResizeObserver(() => {
    if (!canvas.isConnected) {
      sizes.disconnect();
      chart.dispose();
    } else if (canvas.clientWidth > 0) {
      chart.resize();
      draw();
    }
  });
  sizes.observe(canvas);

  return {
    /** @param {typeof view} next */
    show(next) {
      view = next;
      const heightOf = (/** @type {number} */ rows) => `${AXIS_HEIGHT + rows * ROW_HEIGHT + 2}px`;
      // A few rows leave no room for a tooltip.
      const rows = Math.max(view.rows.length, 4);
      scroller.style.height = canvas.style.height = heightOf(Math.min(rows, MOST_ROWS));
      track.style.height = heightOf(rows);
      scroller.scrollTop = 0;
      chart.resize();
      draw();
    },
    /** Keeps the left edge where it can, since the near future is what a shift acts on. @param {number} factor */
    zoom(factor) {
      const { start, end } = chart.getOption().dataZoom[0];
      const span = Math.min(Math.max((end - start) * factor, (100 * SHORTEST_MINUTES) / data.minutes), 100);
      const from = Math.min(start, 100 - span);
      chart.dispatchAction({ type: "dataZoom", start: from, end: from + span });
    },
  };
}

/** Brings a shift plan's page to life. The page must be in the document. @param {ParentNode} root */
export function showGantt(root) {
  const holder = root.querySelector(".gantt");
  if (holder === null || typeof echarts === "undefined") {
    holder?.append(make("p", { className: "warning" }, "FabSched was built without its chart. shift-schedule.csv has the schedule."));
    return;
  }

  /** @type {GanttData} */
  const data = JSON.parse(holder.querySelector("script")?.textContent ?? "");
  const sheets = [...root.querySelectorAll(".sheet")].filter((sheet) => sheet instanceof HTMLElement);
  const options = (/** @type {string} */ all, /** @type {string[]} */ names) =>
    [make("option", { value: "" }, all), ...[...new Set(names)].map((value) => make("option", { value }, value))];
  const area = make("select", { id: "gantt-area" }, ...options("All areas", data.groups.map((each) => each.area)));
  const group = make("select", { id: "gantt-group" });
  const search = make("input", { id: "gantt-search", type: "search", spellcheck: false, autocomplete: "off" });
  const status = make("p", { className: "note", role: "status" });
  const scroller = make("div", { className: "rows", role: "group", tabIndex: 0, ariaLabel: "Schedule" });
  const labelled = (/** @type {string} */ text, /** @type {HTMLElement} */ control) =>
    make("div", {}, make("label", { htmlFor: control.id }, text), control);
  const press = (/** @type {string} */ text, /** @type {() => void} */ onclick) => make("button", { type: "button", onclick }, text);
  const print = press("", () => window.print());
  holder.replaceChildren(
    make("div", { className: "filters" }, labelled("Area", area), labelled("Tool group", group), labelled("Find a lot or tool", search)),
    make("div", { className: "actions" },
      press("Zoom in", () => chart.zoom(0.5)), press("Zoom out", () => chart.zoom(2)), press("Whole shift", () => chart.zoom(Infinity)),
      print),
    status,
    scroller,
    legend(),
    make("p", { className: "note" }, "Point at a bar for details. Drag to move in time. After the dashed line, times are rough."));
  const chart = viewport(data, scroller, echarts);

  function update() {
    const inArea = data.groups.filter((each) => area.value === "" || each.area === area.value);
    const chosen = group.value;
    group.replaceChildren(...options("All groups", inArea.map((each) => each.name)));
    group.value = inArea.some((each) => each.name === chosen) ? chosen : "";
    const text = search.value.trim();
    const view = text ? find(data.groups, text) : { rows: rowsOf(inArea.filter((each) => !group.value || each.name === group.value)) };
    chart.show(view);
    status.textContent = view.rows.length === 0 && riskOf(data, text) ? `It waits for the whole shift. ${riskOf(data, text)}`
      : describeView(data, view);
    print.textContent = area.value ? `Print ${area.value}` : "Print a sheet for each area";
    sheets.forEach((sheet) => sheet.classList.toggle("chosen", areaOf(sheet) === area.value));
  }

  // A lot passes through many areas, so a search covers the whole fab.
  function searchAll() {
    area.value = group.value = "";
    update();
  }

  search.addEventListener("input", searchAll);
  for (const filter of [area, group]) {
    filter.addEventListener("change", () => {
      search.value = "";
      update();
    });
  }
  for (const subject of root.querySelectorAll(".to-do .subject")) {
    const name = subject.textContent ?? "";
    subject.replaceWith(Object.assign(press("Show", () => {
      search.value = name;
      searchAll();
      search.focus({ preventScroll: true });
      holder.scrollIntoView();
    }), { ariaLabel: `Show ${name} in the schedule` }));
  }
  // The dashboard shows one plan after another, and only the last may answer.
  onbeforeprint = () => sheets.filter((sheet) => sheet.isConnected).forEach((sheet) => drawSheet(sheet, data));
  update();
}
