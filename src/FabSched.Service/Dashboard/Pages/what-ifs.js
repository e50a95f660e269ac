// What a user can ask under "What if".

import { element, note, table } from "./elements.js";

/** @type {[example: string, meaning: string][]} */
const CHANGES = [
  ["tools:GROUP=+1", "One more tool in that group"],
  ["down:TOOL=2..5", "That tool is out from day 2 to day 5"],
  ["starts=1.03", "3% more lots start. Or of one product, as starts:PRODUCT=1.2"],
  ["time:GROUP=0.95", "Its process times are 5% shorter"],
  ["repair:GROUP=0.8", "Its repairs are 20% shorter"],
  ["qualify:RECIPE=TOOL", "That tool may run the recipe. disqualify: is the opposite"],
  ["reticles:NAME=+1", "One more copy of that reticle"],
  ["holds=0.5", "Holds are half as long"],
  ["pm:TOOL=+1.5", "That tool's next maintenance is a day and a half later"],
];

/** @type {typeof CHANGES} */
const OF_FORECASTS = [
  ["priority:LOT=30", "That lot gets this priority"],
];

/** @param {boolean} isForecast */
export const whatIfHelp = (isForecast) => element(
  "details",
  {},
  element("summary", {}, "What you can ask"),
  note("Join the changes of one scenario with commas. * stands for any letters, as in time:*=1.05. A fab's page has its names."),
  table("Kinds of what-if", isForecast ? [...CHANGES, ...OF_FORECASTS] : CHANGES, {
    "Write": ([example]) => example,
    "Meaning": ([, meaning]) => meaning,
  }, ""));
