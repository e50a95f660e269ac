// The parts of the API's documents that the pages read. /api/openapi.json has them in full.

interface Page<T> {
  items: T[];
  next?: string;
}

type Registry = "fabs" | "policies";

interface Versions<T> {
  current?: number;
  versions: T[];
}

/** A version of a fab or a policy. Only lists and runs say whether it is in use. */
interface Made {
  name: string;
  version: number;
  inUse?: boolean;
  created?: string;
}

interface Fab extends Made {
  fit?: string;
  products: number;
  toolGroups: number;
  tools: number;
  areas: string[];
  warnings: string[];
}

interface FabHistory {
  fab: string;
  zone?: string;
  from?: string;
  until?: string;
  moves: number;
  holds: number;
  outages: number;
  uploads: { number: number; file: string; bytes: number; created: string }[];
  leftOut: { cause: string; rows: number; examples: string[] }[];
  warnings: string[];
}

interface FabSummary {
  products: { name: string; steps: number; rawProcessDays: number; lotsPerDay: number; initialLots: number }[];
  toolGroups: { name: string; area: string; tools: number; availabilityPercent: number; plannedLoadPercent: number }[];
  tightestSets: RecipeSummary[];
  singleToolRecipes: RecipeSummary[];
  reticles: { name: string; copies: number; plannedLoadPercent: number }[];
}

interface RecipeSummary {
  toolGroup: string;
  recipes: string[];
  tools: string[];
  plannedLoadPercent: number;
}

interface PolicyVersion extends Made {
  origin: { fab?: string; training?: string };
}

/** Settings by name. */
type Values = Record<string, string | number | boolean | string[]>;

interface Defaults {
  trainings: Values;
  paperTrainings: Values;
  evaluations: Values;
  forecasts: Values;
  shifts: Values;
  backtests: Values;
  capacities: Values;
  rules: string[];
  meanings: { name: string; meaning: string }[];
  features: { decision: string; name: string; unit: string; meaning: string }[];
}

interface FabNames {
  toolGroups: { name: string; tools: string[]; recipes: string[] }[];
  products: string[];
  reticles: string[];
  lots: string[];
}

interface StateNames {
  time: string;
  zone: string;
  lots: string[];
  tools: string[];
}

interface Stays {
  days: number;
  zone: string;
  items: { lot: string; product: string; step: string; tool: string; start: string; end: string; setupSeconds: number }[];
}

type RunKind = "fits" | "backtests" | "trainings" | "evaluations" | "forecasts" | "shifts" | "capacities";

interface Run {
  id: string;
  fab: string;
  status: "pending" | "running" | "paused" | "completed" | "failed" | "cancelled";
  created: string;
  stage?: "preparing" | "evolving" | "evaluating";
  generation: number;
  secondsLeft?: number;
  error?: string;
  summary?: string;
  warnings?: string[];
  policy?: Made;
  made?: Fab;
  files?: string[];
  settings: Values & { generations?: number };
  dispatcher?: string;
  dispatchers?: string[];
  curve?: unknown[];
}

/** A result, or with a status, a part of a night that has none. */
interface NightlyRow {
  night: string;
  policy?: string;
  version?: number;
  fab?: string;
  evaluation?: string;
  status?: "running" | "paused" | "failed" | "cancelled" | "skipped" | "missed";
  cause?: string;
  cost?: number;
  baseline?: string;
  baselineCost?: number;
  difference?: { mean: number; low?: number; high?: number; isClear: boolean };
  flagged?: boolean;
  modelRevision?: number;
  backtest?: string;
  until?: string;
  insidePercent?: number;
  meanErrorDays?: number;
  usualErrorDays?: number;
  isFittedOnTheseDays?: boolean;
  toolGroups?: string[];
}

interface NightlyPage extends Page<NightlyRow> {
  models: NightlyRow[];
  withoutResult: NightlyRow[];
}

interface Night {
  evaluations: string[];
  backtests: string[];
  started: string[];
  skipped: NightlyRow[];
}

interface Job {
  lots: string[];
  setup?: string;
  reticle?: string;
}

interface DispatchAnswer {
  starts: (Job & { tool: string; group: string; changesSetup: boolean; why: string; whyThisTool?: string })[];
  nextUp?: { tool: string; group: string; jobs: Job[] }[];
  order: { lot: string; group: string; tool?: string; why: string }[];
  held: { lot: string; group: string; why: string }[];
  idle: { tool: string; group: string; why: string }[];
  maintenance: { tool: string; group: string; calendar: string; why: string }[];
  askAgainAt?: string;
  skipped: { id: string; cause: string }[];
  warnings: string[];
}
