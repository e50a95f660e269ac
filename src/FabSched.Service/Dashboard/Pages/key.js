// The service's key: where it is kept, and the dialog that asks for it. The page behind the dialog keeps what was typed into it.

import { element, note, problemLine } from "./elements.js";

const KEY_STORE = "fabsched-key";

/** @type {Promise<boolean> | undefined} */
let asking;

export const currentKey = () => sessionStorage.getItem(KEY_STORE);

/** Keeps the key until the tab is closed. @param {string} key */
export const useKey = (key) => sessionStorage.setItem(KEY_STORE, key);

/** All the calls that were refused wait for one dialog. @returns {Promise<boolean>} Whether a key was given. */
export const askForKey = () => (asking ??= new Promise((resolve) => {
  const problem = problemLine();
  problem.textContent = currentKey() === null ? "" : "The service did not accept that key.";
  const key = element("input", { id: "key", type: "password", required: true, autocomplete: "off" });
  const submit = element("p", {}, element("button", { type: "submit", value: "given" }, "Use this key"));
  const form = element("form", { method: "dialog" }, element("label", { htmlFor: "key" }, "Key"), key, submit);
  const hint = note("Ask whoever runs this service for its key. The key stays in this tab.");
  const dialog = element("dialog", { ariaLabel: "Sign in" }, element("h2", {}, "A key is needed"), hint, problem, form);
  dialog.addEventListener("close", () => {
    if (dialog.returnValue === "given") {
      useKey(key.value);
    }
    dialog.remove();
    asking = undefined;
    resolve(dialog.returnValue === "given");
  });
  document.body.append(dialog);
  dialog.showModal();
}));
