import { expect, onTestFinished, vi } from "vitest";
import { startServer } from "../../src/serve/server.js";
import { scratch } from "../support/index.js";
import { collection, item, link, treeOf } from "../validate/trees.js";

/** A server on a free port, closed when the test ends. Its user has a cache folder of their own. */
export async function served(dir: string, { allowHost = [] as string[], cache = scratch() } = {}) {
  vi.stubEnv("XDG_CACHE_HOME", cache);
  const log: string[] = [];
  const settings = { host: "127.0.0.1", port: 0, allowHost };
  const server = await startServer(dir, settings, (level, message) => log.push(`${level}: ${message}`));
  vi.unstubAllEnvs();
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= server.close());
  onTestFinished(close);

  /** A GET of a path below /api, or with a body a POST. */
  async function ask(path: string, body?: unknown, headers = {}) {
    const post = { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) };
    const response = await fetch(server.api + path, { headers, ...(body !== undefined && post) });
    return { status: response.status, headers: response.headers, json: (await response.json()) as any };
  }

  /** The ids on all the pages of a search, which is a query string or a body. */
  async function ids(search: string | object = "", path = "/search") {
    const found: string[] = [];
    let next =
      typeof search === "string"
        ? { href: `${server.api}${path}?${search}` }
        : { href: server.api + path, body: search };
    while (next) {
      const { status, json } = await ask(next.href.slice(server.api.length), next.body);
      expect(status, json.description).toBe(200);
      found.push(...(json.features ?? json.collections).map(({ id }: any) => id));
      next = json.links.find(({ rel }: any) => rel === "next");
    }
    return found;
  }

  return { ...server, close, log, ask, ids };
}

/** The files of a Collection `c` that has these Items. Their properties go over the usual ones. */
export const filesOf = (items: Record<string, any>) => ({
  "c/collection.json": collection(Object.keys(items).map((id) => link("item", `${id}.json`))),
  ...Object.fromEntries(
    Object.entries(items).map(([id, more]) => [
      `c/${id}.json`,
      item({ id, ...more, properties: { ...item().properties, ...more.properties } }),
    ]),
  ),
});

export const servedItems = (items: Record<string, any>) => served(treeOf(filesOf(items)));
