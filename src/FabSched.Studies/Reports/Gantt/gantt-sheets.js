// Fills the room that is left on each area's printed sheet with its schedule.

import { chartOption, legend, make, rowsOf } from "./gantt-chart.js";

const SHEET_AXIS = 18;
const LEAST_SHEET_ROW = 10;
const MOST_SHEET_ROW = 22;
const PRINT_SHARPNESS = 3;

/** @param {HTMLElement} sheet */
export const areaOf = (sheet) => sheet.querySelector("h3")?.textContent ?? "";

/**
 * A sheet has the same size on the screen as on paper, so it is laid out for a moment to be measured.
 * @param {HTMLElement} sheet @param {GanttData} data
 */
export function drawSheet(sheet, data) {
  if (sheet.querySelector(".room")) {
    return;
  }

  const [room, caption] = [make("div", { className: "room" }), make("p", { className: "caption" }, "Schedule")];
  sheet.append(caption, room, legend());
  sheet.classList.add("measured");
  const all = rowsOf(data.groups.filter((group) => group.area === areaOf(sheet)));
  const height = room.clientHeight - SHEET_AXIS;
  const rowHeight = Math.min(Math.max(height / all.length, LEAST_SHEET_ROW), MOST_SHEET_ROW);
  const rows = all.slice(0, Math.max(0, Math.floor(height / rowHeight + 1e-6)));
  if (rows.length > 0 && !rows[rows.length - 1].bars) {
    rows.pop();
  }

  const [shown, tools] = [rows, all].map((some) => some.filter((row) => row.bars).length);
  caption.append(shown < tools ? `: the first ${shown} of ${tools} tools, bottlenecks first. shift-schedule.csv has them all.` : "");
  echarts?.init(room, null, { devicePixelRatio: PRINT_SHARPNESS })
    .setOption(chartOption(data, rows, { width: room.clientWidth, top: SHEET_AXIS, rowHeight, fontSize: 8 }));
  sheet.classList.remove("measured");
}
