// Calls to the service. The key travels in the header that both serve and Azure Functions read.

const KEY_STORE = "fabsched-key";

/** An answer other than success, with the problem document's message and the fields that it blames. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message @param {string[]} fields */
  constructor(status, message, fields) {
    super(message);
    this.status = status;
    this.fields = fields;
  }
}

/** Keeps the key until the tab is closed. @param {string} key */
export function useKey(key) {
  sessionStorage.setItem(KEY_STORE, key);
}

export const hasKey = () => sessionStorage.getItem(KEY_STORE) !== null;

/** A route with its variable parts escaped. @param {...string} segments */
export const route = (...segments) => segments.map(encodeURIComponent).join("/");

/**
 * @param {string} method
 * @param {string} path Under /api/.
 * @param {string | File} [body] JSON, or a file.
 */
export async function send(method, path, body) {
  const headers = new Headers();
  const key = sessionStorage.getItem(KEY_STORE);
  if (key !== null) {
    headers.set("x-functions-key", key);
  }
  if (body !== undefined) {
    headers.set("content-type", typeof body === "string" ? "application/json" : "application/octet-stream");
  }

  const response = await fetch(`/api/${path}`, { method, headers, body }).catch(() => {
    throw new Error("The service does not answer.");
  });
  if (response.ok) {
    return response;
  }

  // The Functions host refuses a wrong key by itself, with no problem document.
  /** @type {{ detail?: string, errors?: Record<string, string[]> }} */
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? `The service answered ${response.status}.`, Object.keys(problem.errors ?? {}));
}

/** @param {string} path @returns {Promise<unknown>} */
export const get = async (path) => (await send("GET", path)).json();

/** Every page of a list. @param {string} path @returns {Promise<unknown[]>} */
export async function list(path) {
  const items = [];
  for (let after = ""; ; ) {
    const page = /** @type {Page<unknown>} */ (await get(path + after));
    items.push(...page.items);
    if (page.next === undefined) {
      return items;
    }
    after = query({ after: page.next });
  }
}

/** The fabs that runs can take. */
export const fabNames = async () => /** @type {Fab[]} */ (await list("fabs")).filter((fab) => fab.inUse).map((fab) => fab.name);

/** The policies as a request names them. One that has no version in use goes by its latest. */
export const policyNames = async () =>
  /** @type {PolicyVersion[]} */ (await list("policies")).map(({ name, version, inUse }) => (inUse ? name : `${name}@${version}`));

/** A query string of the values that are given. @param {Record<string, Values[string] | undefined>} values */
export const query = (values) =>
  `?${new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])))}`;

/** What runs take unless they are given something else. */
export const defaults = () => /** @type {Promise<Defaults>} */ (get("ui/defaults"));

/**
 * Saves a file of the service's. A plain link could not carry the key.
 * @param {string} path @param {string} name Without an extension, the browser adds that of the file's type.
 */
export async function download(path, name) {
  const address = URL.createObjectURL(await (await send("GET", path)).blob());
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
