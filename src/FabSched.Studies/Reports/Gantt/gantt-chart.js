// Draws some rows of a schedule with Apache ECharts. The screen and the printed sheets share it.

const MINUTE = 60_000;
const SHORTEST_TAIL = 4;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = "100px sans-serif";

/** The colours can be told apart without red or green vision. @type {Record<BarKind | "setup", { label: string, fill: string }>} */
const LOOKS = {
  running: { label: "Running now", fill: "#7fb8dc" },
  planned: { label: "Planned", fill: "#cfe6f5" },
  hot: { label: "Hot lot", fill: "#f0d83c" },
  risk: { label: "Lot at risk", fill: "#f2955c" },
  setup: { label: "Setup", fill: "#b25d96" },
  maintenance: { label: "Maintenance", fill: "#7ccfb0" },
  down: { label: "Down", fill: "#98a2b3" },
  closed: { label: "Closed", fill: "#e4e7ec" },
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const legend = () => make("p", { className: "legend" }, ...Object.values(LOOKS).map(({ label, fill }) => {
  const swatch = make("i", {});
  swatch.style.background = fill;
  return make("span", {}, swatch, label);
}));

/** Each group's heading, and then its tools. @param {GanttGroup[]} groups @returns {GanttRow[]} */
export const rowsOf = (groups) =>
  groups.flatMap((group) => [{ name: `${group.name} · ${group.area} · load ${group.loadPercent}%` }, ...group.tools]);

/** Minutes ahead of UTC. @param {GanttData} data @param {number} minute */
const aheadAt = ({ clocks }, minute) => (clocks.filter((clock) => clock.from <= minute).at(-1) ?? clocks[0]).ahead;

/** The fab's clock, whatever zone the reader is in: "Tue 14:05". @param {GanttData} data @param {number} minute */
export function clockAt(data, minute) {
  const text = new Date(Date.parse(data.start) + Math.round((minute + aheadAt(data, minute)) * 60) * 1000).toUTCString();
  return `${Math.abs(minute) < 3 * 24 * 60 ? text.slice(0, 3) : text.slice(5, 11)} ${text.slice(17, 22)}`;
}

/** A sentence, if the lot is at risk. @param {GanttData} data @param {string} lot */
export const riskOf = (data, lot) => data.risks.find((risk) => risk.lot === lot)?.text ?? "";

/** @param {GanttData} data @param {GanttRow} row @param {GanttBar} bar */
const tooltipOf = (data, row, bar) => make("div", { className: "gantt-tip" }, ...[
  bar.lots?.join(", ") ?? LOOKS[bar.kind].label,
  `${row.name}: ${clockAt(data, bar.from)} to ${clockAt(data, bar.to)}`,
  bar.note ?? "",
  bar.setupTo === undefined ? "" : `Setup until ${clockAt(data, bar.setupTo)}`,
  bar.percent === undefined ? "" : `Starts about then in ${bar.percent}% of futures`,
  ...(bar.lots ?? []).map((lot) => riskOf(data, lot)),
].filter((line) => line !== "").map((line) => make("div", {}, line)));

/** The end of a name tells tools and lots apart, so its start is what is cut. @param {string} name @param {number} room In font sizes. */
function tail(name, room) {
  const fits = (/** @type {string} */ text) => ruler.measureText(text).width <= 100 * room;
  const ends = Array.from({ length: Math.max(0, name.length - SHORTEST_TAIL) }, (_, cut) => `…${name.slice(cut + 1)}`);
  // A cut after a separator reads best.
  const whole = ends.filter((_, cut) => /[\W_]/.test(name[cut]));
  return room < 2 ? "" : [name, ...whole, ...ends].find(fits) ?? "";
}

/**
 * The chart's option for these rows. It leaves the zoom as it is.
 * @param {GanttData} data @param {GanttRow[]} rows
 * @param {{ width: number, top: number, rowHeight: number, fontSize: number, isFound?: (bar: GanttBar) => boolean }} layout
 */
export function chartOption(data, rows, { width, top, rowHeight, fontSize, isFound }) {
  // The axis counts in the clock of the shift's start, so that its ticks fall on that clock's whole hours.
  const origin = Date.parse(data.start) + aheadAt(data, 0) * MINUTE;
  const at = (/** @type {number} */ minute) => origin + minute * MINUTE;
  const left = Math.min(0.26 * width, 13 * fontSize);
  /** @type {{ line: number, bar?: GanttBar, shownTo: number }[]} */
  const items = rows.flatMap(({ bars }, line) => bars?.map((bar, index) =>
    ({ line, bar, shownTo: Math.min(bar.to, bars[index + 1]?.from ?? Infinity) })) ?? [{ line, shownTo: 0 }]);
  if (isFound) {
    // Jobs overlap on a tool that cascades, and the one that was searched for must lie on top.
    items.sort((a, b) => Number(!!a.bar && isFound(a.bar)) - Number(!!b.bar && isFound(b.bar)));
  }

  /** @param {number} x @param {number} y @param {number} wide @param {number} high @param {object} style */
  const box = (x, y, wide, high, style) => ({ type: "rect", shape: { x, y, width: wide, height: high }, style });
  /** @param {string} text @param {number} x @param {number} y @param {object} [more] */
  const label = (text, x, y, more) =>
    ({ type: "text", silent: true, style: { text, x, y, fontSize, verticalAlign: "middle", fill: "#0f172a", ...more } });

  /** @param {RenderPlace} place @param {RenderScale} scale */
  function renderItem({ dataIndex, coordSys: grid }, scale) {
    const { line, bar, shownTo } = items[dataIndex];
    const y = grid.y + (line + 0.5) * rowHeight;
    if (bar === undefined) {
      const band = box(0, y - rowHeight / 2, grid.x + grid.width, rowHeight, { fill: "#eef2f7" });
      const name = label(rows[line].name, 4, y, { fontWeight: 600, width: width - 16, overflow: "truncate" });
      return { type: "group", silent: true, $mergeChildren: false, children: [band, name] };
    }

    const x = (/** @type {number} */ minute) => Math.min(Math.max(scale.coord([at(minute), line])[0], grid.x), grid.x + grid.width);
    const [from, to, high] = [x(bar.from), x(bar.to), rowHeight * 0.82];
    if (to <= from) {
      return undefined;
    }

    const [isMarked, opacity] = [isFound?.(bar), isFound && !isFound(bar) ? 0.45 : 1];
    const workFrom = x(bar.setupTo ?? bar.from);
    const name = bar.lots ? `${bar.lots[0]}${bar.lots.length > 1 ? ` +${bar.lots.length - 1}` : ""}` : LOOKS[bar.kind].label;
    const text = tail(name, ((isMarked ? to : x(shownTo)) - workFrom - 5) / fontSize);
    const outline = { stroke: isMarked ? "#0f172a" : "#fff", lineWidth: isMarked ? 1.5 : 1 };
    return {
      type: "group",
      $mergeChildren: false,
      children: [
        box(from, y - high / 2, Math.max(to - from, 2), high, { fill: LOOKS[bar.kind].fill, opacity, ...outline }),
        ...(workFrom > from ? [box(from, y - high / 2, workFrom - from, high, { fill: LOOKS.setup.fill, opacity })] : []),
        ...(text === name || (text && bar.lots) ? [label(text, workFrom + 3, y, { opacity })] : []),
      ],
    };
  }

  const trusted = data.trustedMinutes > 0 && data.trustedMinutes < data.minutes ? [{ xAxis: at(data.trustedMinutes) }] : [];
  return {
    animation: false,
    useUTC: true,
    grid: { left, right: 2 * fontSize, top, height: Math.max(1, rows.length) * rowHeight, outerBoundsMode: "none" },
    xAxis: {
      type: "time",
      position: "top",
      min: at(0),
      max: at(data.minutes),
      splitNumber: Math.max(3, Math.floor((width - left) / 80)),
      splitLine: { show: true, lineStyle: { color: "#e2e8f0" } },
      axisLabel: {
        fontSize,
        hideOverlap: true,
        formatter: (/** @type {number} */ value) => clockAt(data, (value - origin) / MINUTE).replace(/^.* (?!00:00)/, ""),
      },
    },
    yAxis: {
      type: "category",
      inverse: true,
      data: rows.map((_, line) => `${line}`),
      axisTick: { show: false },
      axisLabel: {
        fontSize,
        interval: 0,
        margin: 4,
        color: "#0f172a",
        formatter: (/** @type {string} */ line) => (rows[+line]?.bars ? tail(rows[+line].name, (left - 6) / fontSize) : ""),
      },
    },
    tooltip: {
      confine: true,
      transitionDuration: 0,
      formatter: (/** @type {{ dataIndex: number }} */ { dataIndex }) => {
        const { line, bar } = items[dataIndex];
        return bar ? tooltipOf(data, rows[line], bar) : "";
      },
    },
    series: [{
      type: "custom",
      progressive: 0,
      emphasis: { disabled: true },
      renderItem,
      encode: { x: 0, y: 1 },
      data: items.map(({ line }) => [at(0), line]),
      markLine: { silent: true, symbol: "none", label: { show: false }, lineStyle: { color: "#0f172a", width: 1.5 }, data: trusted },
    }],
  };
}
