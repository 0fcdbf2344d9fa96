import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, scratchFile } from "../../support/index.js";
import { peer } from "../../support/peers.js";
import { run } from "../../support/process.js";
import { servedItems } from "../serve.js";

const CLIENTS = peer("clients");

test.skipIf(!CLIENTS)("EODAG pages, and searches by properties, place and time", { timeout: 120_000 }, async () => {
  const { api } = await servedItems({
    a: { properties: { level: 850, datetime: "2020-01-01T00:00:00Z" } },
    b: {
      properties: { level: 500, datetime: "2020-02-01T00:00:00Z", platform: "buoy", "cube:variables": { sst: {} } },
    },
    c: { properties: { datetime: "2020-06-15T00:00:00Z", platform: "buoy" } },
  });
  const home = scratch();
  const env = {
    API: api,
    HOME: home,
    PYTHONPATH: import.meta.dirname,
    PYTHONDONTWRITEBYTECODE: "1",
    // Without these, EODAG would fetch a list of collections from the web, and fall back on its own providers.
    EODAG_EXT_COLLECTIONS_CFG_URI: scratchFile("collections.json", "{}", home),
    EODAG_PROVIDERS_WHITELIST: "local",
  };
  const args = [join(import.meta.dirname, "offline.py"), home, "search_eodag"];
  const { stdout } = await run(join(CLIENTS!, "python"), args, { env });
  expect(JSON.parse(stdout)).toEqual([["a", "b", "c"], ["a"], ["b"], ["c"]]);
});
