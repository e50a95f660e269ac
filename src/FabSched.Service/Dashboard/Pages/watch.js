// Polling. Flex Consumption bills each call as a second, so a tab that is left open must not keep asking.

import { messageOf } from "./elements.js";

const FIRST_PAUSE_SECONDS = 1;
const LONGEST_PAUSE_SECONDS = 60;

/** Each pause is this share of the time watched so far, so a short run is followed closely and a long one is cheap. */
const PAUSE_SHARE = 0.2;

/**
 * Returns a function that starts watching afresh or, given false, stops. The step is repeated ever more slowly, never while the tab
 * is hidden, and through failures, since the service may come back.
 * @param {AbortSignal} left Ends it for good.
 * @param {HTMLElement} problem Where a failure is shown.
 * @param {() => Promise<boolean>} step False once nothing will change by itself.
 */
export function watcher(left, problem, step) {
  let latest = 0;
  return async (isGoing = true) => {
    const mine = ++latest;
    for (let again = isGoing, watched = 0; again; ) {
      const seconds = Math.min(Math.max(FIRST_PAUSE_SECONDS, watched * PAUSE_SHARE), LONGEST_PAUSE_SECONDS);
      await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
      watched += seconds;
      while (document.hidden) {
        await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
      }
      if (left.aborted || mine !== latest) {
        return;
      }

      try {
        again = await step();
        problem.textContent = "";
      } catch (failure) {
        problem.textContent = messageOf(failure);
      }
    }
  };
}
