/** `serve`: a page, a STAC API and the files of a static tree, over HTTP. */
import { once } from "node:events";
import { createServer } from "node:http";
import { isIPv6 } from "node:net";
import { codeOf, HarvestError, messageOf } from "../common/errors.js";
import { pageFiles } from "./content.js";
import type { ServeSettings } from "./options.js";
import { listenerFor } from "./routes.js";
import { API_LIMITS } from "../search/query.js";
import { SearchIndex, type IndexLog } from "../search/search-index.js";

export interface RunningServer {
  /** The address of the page. */
  url: string;
  /** The address of the tree's root document. */
  catalog: string;
  /** The address of the STAC API. */
  api: string;
  /** Whether only this machine can connect. */
  isLocal: boolean;
  close: () => Promise<void>;
}

/** Where a browser on this machine finds a server that listens on every address. */
const WILDCARDS = new Map([
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);

export async function startServer(
  dir: string,
  { host, port, allowHost = [] }: ServeSettings,
  log: IndexLog,
): Promise<RunningServer> {
  const names = new Set(["localhost", host, ...allowHost].map((name) => name.toLowerCase()));
  const page = pageFiles();
  const index = new SearchIndex(dir, log);
  const server = createServer({ maxHeaderSize: API_LIMITS.requestBytes }, listenerFor({ index, page, names, log }));
  await once(server.listen(port, host), "listening").catch(async (cause: unknown) => {
    await index.close();
    const reason = codeOf(cause) === "EADDRINUSE" ? "it is in use" : messageOf(cause);
    throw new HarvestError("CANNOT_LISTEN", `Cannot listen on port ${port} of ${host}: ${reason}.`, { cause });
  });
  const bound = server.address();
  const { address, port: chosen } = typeof bound === "object" && bound ? bound : { address: host, port };
  const shown = WILDCARDS.get(address) ?? address;
  const url = `http://${isIPv6(shown) ? `[${shown}]` : shown}:${chosen}/`;
  return {
    url,
    catalog: `${url}stac/${index.tree.root}`,
    api: `${url}api`,
    isLocal: address.startsWith("127.") || address === "::1",
    close: async () => {
      server.close().closeAllConnections();
      await once(server, "close");
      await index.close();
    },
  };
}
