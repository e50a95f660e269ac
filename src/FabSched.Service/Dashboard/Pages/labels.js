// What the pages call each field of a request, and how it is filled in.

/**
 * @typedef {object} Setting
 * @property {string} label
 * @property {string[]} [choices]
 * @property {string} [example] For text, which has no default.
 * @property {boolean} [isList]
 * @property {string} [zero] What a default of 0, or none, stands for.
 */

/** @satisfies {Record<string, Setting>} */
export const SETTINGS = {
  days: { label: "Days to simulate" },
  hours: { label: "Hours to plan" },
  remedies: { label: "Lots to try remedies for" },
  nextUp: { label: "Next lots to list", zero: "none" },
  time: { label: "Time of the state" },
  zone: { label: "Time zone" },
  skipInvalid: { label: "Skip unusable lots", choices: ["no", "yes"] },
  precision: { label: "Add seeds until cycle time is known to ± days", zero: "off" },
  mostSeeds: { label: "Most seeds for that", zero: "automatic" },
  seeds: { label: "Seeds" },
  firstSeed: { label: "First seed" },
  warmup: { label: "Warm-up days" },
  warmupSeed: { label: "Warm-up seed" },
  snapshots: { label: "Warm snapshots" },
  settle: { label: "Days to settle" },
  starts: { label: "Factor on lot starts" },
  model: { label: "Model", choices: ["testbed", "paper"] },
  objective: { label: "Objective", choices: ["flow", "paper"] },
  queueTimeFirst: { label: "Queue-time lots first", choices: ["no", "yes"] },
  waitingWeight: { label: "Weight of waiting" },
  latenessWeight: { label: "Weight of lateness" },
  queueTimeWeight: { label: "Days an overrun costs" },
  favour: { label: "Favour lot types", example: "HotLot*=5" },
  rule: { label: "Your rules: NAME=FORMULA on each line", example: "mine=-waiting", isList: true },
  whatIf: { label: "As text: one scenario on each line", example: "starts=1.03", isList: true },
  maintenanceWindow: { label: "Maintenance may move by this share of its period" },
  loads: { label: "Factors on starts", example: "0.9, 1.05" },
  preset: { label: "Preset", choices: ["default", "paper"] },
  architecture: { label: "Architecture", choices: ["attention", "linear"] },
  features: { label: "Features", choices: ["wide", "full", "rich", "paper"] },
  decisions: { label: "Decisions to learn", example: "order,wait" },
  terms: { label: "Most terms of a formula", zero: "any" },
  only: { label: "Only these features, one on each line", example: "waiting", isList: true },
  invented: { label: "Invented fabs to train on too", zero: "none" },
  from: { label: "Start from", example: "odd" },
  population: { label: "Population" },
  generations: { label: "Generations" },
  patience: { label: "Patience" },
  seed: { label: "Seed" },
  firstMoment: { label: "First forecast at", example: "2026-03-01" },
  every: { label: "Days between forecasts" },
  until: { label: "Use the history until", example: "2026-03-01" },
  keepCorrections: { label: "Keep my corrections", choices: ["no", "yes"] },
  stopAtHorizon: { label: "Stop at the last day", choices: ["no", "yes"] },
  followAll: { label: "Follow every future to its end", choices: ["no", "yes"] },
  fromHistory: { label: "State from the history", choices: ["no", "yes"] },
  testSeeds: { label: "Test seeds" },
  testDays: { label: "Test days", zero: "automatic" },
};
