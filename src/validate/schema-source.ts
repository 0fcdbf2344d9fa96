/** Where schemas come from: a folder, the cache, or their URLs. The URLs are the tree's, and so are not trusted. */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeText } from "../common/decode.js";
import { digest } from "../common/digest.js";
import { HarvestError, messageOf } from "../common/errors.js";
import { parseObject, type JsonObject } from "../common/json.js";
import { userCache } from "../common/user-cache.js";
import { statOf } from "../tree/files.js";
import type { ValidateSettings } from "./options.js";

const LARGEST_MB = 5;

function webUrl(address: string): URL {
  const url = URL.parse(address);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error("It is not an http or https address.");
  if (url.username || url.password) throw new Error("Its address has a login, and schemas are fetched with none.");
  // The URL parser removes dot segments from a path, but takes ".." for a host.
  if (url.hostname.startsWith(".")) throw new Error("Its host name is not valid.");
  return url;
}

/** `host/path`, with an underscore for the colon before a port, which not every file system takes. */
const pathFor = ({ host, pathname }: URL): string => join(host.replaceAll(":", "_"), pathname);

/** What came unencrypted, or with a query, must never stand in for the plain https address. */
const cachePathOf = (url: URL): string =>
  url.protocol === "https:" && url.search === "" ? pathFor(url) : join("_other", `${digest(url.href, 40)}.json`);

const parseSchema = (bytes: Buffer): JsonObject | undefined => parseObject(decodeText(bytes));

function fromFolder(dir: string, url: URL): JsonObject {
  const file = join(dir, pathFor(url));
  if (!statOf(file)?.isFile()) throw new Error(`There is no file ${file}.`);
  const schema = parseSchema(readFileSync(file));
  if (!schema) throw new Error(`${file} is not a JSON object.`);
  return schema;
}

async function download(url: string, { timeout, retries, allowHost, signal }: ValidateSettings): Promise<Buffer> {
  const { HttpClient } = await import("../net/client.js");
  const limits = { concurrency: 1, retryDelay: 0.5, maxRedirects: 5, maxResponseSize: LARGEST_MB };
  const http = new HttpClient({ url, netrc: false }, { ...limits, timeout, retries, allowHost, signal });
  try {
    return await http.get(url, ({ body }) => body);
  } finally {
    await http.close();
  }
}

/** Whole or not at all, since another run may be reading. */
function keep(file: string, bytes: Buffer): void {
  const temporary = `${file}.${process.pid}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(temporary, bytes);
  renameSync(temporary, file);
}

/** @returns a function that gives the schema at an address, or rejects with a sentence that says why not */
export function schemaSource(
  settings: ValidateSettings,
  onUncached: (reason: string) => void,
): (address: string) => Promise<JsonObject> {
  const { schemas, cache = userCache("schemas") } = settings;
  if (schemas !== undefined && !statOf(schemas)?.isDirectory()) {
    throw new HarvestError("BAD_OPTION", `--schemas must be a folder, and ${schemas} is not one.`);
  }
  return async (address) => {
    const url = webUrl(address);
    if (schemas !== undefined) return fromFolder(schemas, url);
    const file = cache === undefined ? undefined : join(cache, cachePathOf(url));
    const cached = file && statOf(file)?.isFile() ? parseSchema(readFileSync(file)) : undefined;
    if (cached) return cached;
    const bytes = await download(url.href, settings);
    const schema = parseSchema(bytes);
    if (!schema) throw new Error(`${url.href} did not answer with a JSON object.`);
    try {
      if (file) keep(file, bytes);
      else onUncached("there is no home folder");
    } catch (error) {
      onUncached(messageOf(error));
    }
    return schema;
  };
}
