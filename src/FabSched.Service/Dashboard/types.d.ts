// The parts of the API's documents that the pages read. /api/openapi.json has them in full.

interface Page<T> {
  items: T[];
  next?: string;
}

interface Fab {
  name: string;
  products: number;
  toolGroups: number;
  tools: number;
  areas: string[];
  warnings: string[];
}

type RunKind = "trainings" | "evaluations";

interface Run {
  id: string;
  fab: string;
  status: "pending" | "running" | "paused" | "completed" | "failed" | "cancelled";
  created: string;
  stage?: "preparing" | "evolving" | "evaluating";
  generation: number;
  secondsLeft?: number;
  error?: string;
  files?: string[];
  settings: { model: string; days: number; generations?: number };
  dispatchers?: string[];
  curve?: unknown[];
}

interface NightlyResult {
  night: string;
  policy: string;
  version: number;
  fab: string;
  evaluation: string;
  cost?: number;
  baseline: string;
  baselineCost?: number;
  difference?: { mean: number; low?: number; high?: number; isClear: boolean };
  flagged: boolean;
  modelRevision: number;
}

interface DispatchAnswer {
  starts: { tool: string; lots: string[]; setup?: string }[];
  order: { lot: string; group: string; tool?: string; tier: string; score: number; reasons: { feature: string; effect: number }[] }[];
  held: { lot: string; group: string; reason: string }[];
}
