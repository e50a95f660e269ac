// Calls to the service.

import { requireUnchanged } from "./files.js";
import { askForKey, currentKey } from "./key.js";
import { inPageWords } from "./wording.js";

/** What a key may look like. An HTTP header can carry only these characters, and loses spaces at its ends. */
const FITS_A_HEADER = /^[!-~]+$/;

/** An error from the service, with its message and the request's fields that are wrong. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message @param {string[]} fields */
  constructor(status, message, fields) {
    super(message);
    this.status = status;
    this.fields = fields;
  }
}

/** A route with its variable parts escaped. @param {...string} segments */
export const route = (...segments) => segments.map(encodeURIComponent).join("/");

/**
 * @param {string} method
 * @param {string} path Under /api/.
 * @param {string | File} [body] JSON, or a file.
 */
export async function send(method, path, body) {
  if (body instanceof File) {
    await requireUnchanged(body);
  }

  let [key, response] = await sendWithKey(method, path, body);
  while (response.status === 401) {
    if (key === currentKey() && !(await askForKey())) {
      throw new Refusal(401, "The service needs its key.", []);
    }
    [key, response] = await sendWithKey(method, path, body);
  }
  if (response.ok) {
    return response;
  }

  /** @type {{ detail?: string, errors?: Record<string, string[]> }} */
  const problem = await response.json().catch(() => ({}));
  const fields = Object.keys(problem.errors ?? {});
  throw new Refusal(response.status, inPageWords(problem.detail ?? `The service answered ${response.status}.`, fields[0]), fields);
}

/**
 * Both serve and Azure Functions read the key from a header or from the query.
 * @param {string} method @param {string} path @param {string | File} [body]
 * @returns {Promise<[key: string | null, Response]>}
 */
async function sendWithKey(method, path, body) {
  const [address, headers, key] = [new URL(`/api/${path}`, location.href), new Headers(), currentKey()];
  if (key !== null && FITS_A_HEADER.test(key)) {
    headers.set("x-functions-key", key);
  } else if (key !== null) {
    address.searchParams.set("code", key);
  }
  if (body !== undefined) {
    headers.set("content-type", typeof body === "string" ? "application/json" : "application/octet-stream");
  }

  return [key, await fetch(address, { method, headers, body }).catch(() => {
    throw new Error("The service does not answer.");
  })];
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

/** The fabs that a run can use. */
export const fabNames = async () => /** @type {Fab[]} */ (await list("fabs")).filter((fab) => fab.inUse).map((fab) => fab.name);

/** The policies' names for a request. If no version is in use, the name includes the latest version. */
export const policyNames = async () =>
  /** @type {PolicyVersion[]} */ (await list("policies")).map(({ name, version, inUse }) => (inUse ? name : `${name}@${version}`));

/** A query string of the values that are given. @param {Record<string, Values[string] | undefined>} values */
export const query = (values) =>
  `?${new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])))}`;

/** @type {Defaults | undefined} */
let knownDefaults;

/** The default settings of each kind of run. */
export const defaults = async () => (knownDefaults ??= /** @type {Defaults} */ (await get("ui/defaults")));

/**
 * Saves a file of the service's. A plain link could not carry the key.
 * @param {string} path @param {string} name Without an extension, the browser adds that of the file's type.
 */
export async function download(path, name) {
  const address = URL.createObjectURL(await (await send("GET", path)).blob());
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
