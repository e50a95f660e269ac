// Learning curves, which the service draws at the width that the window has room for.

import { route, send } from "./api.js";
import { element } from "./elements.js";

/** One training's learning curve. With others, it compares their validation costs. @param {string} id @param {string[]} [others] */
export async function learningCurve(id, others) {
  const query = new URLSearchParams({ size: matchMedia("(max-width: 36rem)").matches ? "narrow" : "wide" });
  if (others) {
    query.set("with", others.join(","));
  }

  const svg = await (await send("GET", `${route("trainings", id)}/charts/curve.svg?${query}`)).text();
  const alt = others ? "Validation cost by generation" : "Training cost by generation";
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });
  return element("figure", {}, element("figcaption", {}, alt), image);
}
