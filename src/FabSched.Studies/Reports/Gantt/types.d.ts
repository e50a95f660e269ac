// What GanttData.cs writes, and the part of Apache ECharts that the chart uses. Times are minutes from the start of the shift.

type BarKind = "running" | "planned" | "hot" | "risk" | "maintenance" | "down" | "closed";

interface GanttBar {
  kind: BarKind;
  from: number;
  to: number;
  setupTo?: number;
  lots?: string[];
  note?: string;
  percent?: number;
}

interface GanttGroup {
  name: string;
  area: string;
  loadPercent: number;
  tools: { name: string; bars: GanttBar[] }[];
}

interface GanttData {
  start: string;
  minutes: number;
  trustedMinutes: number;
  clocks: { from: number; ahead: number }[];
  groups: GanttGroup[];
  risks: { lot: string; text: string }[];
}

/** A tool with its bars, or without bars, the heading of a tool group. */
interface GanttRow {
  name: string;
  bars?: GanttBar[];
}

interface EChart {
  setOption(option: object): void;
  getOption(): { dataZoom: { start: number; end: number }[] };
  dispatchAction(action: object): void;
  resize(): void;
  dispose(): void;
}

interface RenderPlace {
  dataIndex: number;
  coordSys: { x: number; y: number; width: number; height: number };
}

interface RenderScale {
  coord(point: [number, number]): [number, number];
}

declare var echarts: { init(node: HTMLElement, theme: null, options: { devicePixelRatio?: number }): EChart } | undefined;
