import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { publish } from "../../src/index.js";
import { grids, harvested, serve, tds2stac } from "../support/index.js";
import { loseLedger } from "../support/mishaps.js";
import { HAS_PGSTAC, query, startPgstac, startStacFastapi } from "../support/pgstac.js";
import { codes, collection, counts, drop, item, items, setSource, writeTree } from "./support.js";

describe.skipIf(!HAS_PGSTAC)("two trees with a Collection of the same id", () => {
  const addresses = { database: "", api: "" };
  beforeAll(async () => {
    const pgstac = await startPgstac();
    addresses.database = await pgstac.database();
    const server = await startStacFastapi(addresses.database);
    addresses.api = server.url;
    return () => server.stop().then(pgstac.stop);
  });
  beforeEach(async () => {
    await query(addresses.database, "DELETE FROM collections");
  });

  const stored = async () => ({
    collections: await query(addresses.database, "SELECT content FROM collections ORDER BY id"),
    items: await query(addresses.database, "SELECT id, content FROM items ORDER BY id"),
  });
  const harvestOf = (host: string, members: object[], dir?: string) =>
    setSource(writeTree({ c: members }, dir), "c", `https://${host}/catalog.html`);

  describe.each(["database", "api"] as const)("through the %s", (route) => {
    test("the second harvest is refused by name, and changes nothing", async () => {
      const first = await harvested((await serve(grids(3))).catalog("data"));
      const second = await harvested((await serve(grids(2))).catalog("data"));
      await publish(first.out, addresses[route]);
      const before = await stored();
      const run = await tds2stac(["publish", second.out, addresses[route]]);
      expect([run.status, await stored()]).toEqual([3, before]);
      expect(run.stderr).toMatch(
        /has a Collection catalog_data from http:\S+ that this tree did not send; --take-over/,
      );
    });

    test("after --take-over it is the first that is refused, and it removes nothing", async () => {
      const [first, second] = [harvestOf("a.example", items(2)), harvestOf("b.example", items(1))];
      await publish(first, addresses[route]);
      expect(codes(await publish(second, addresses[route], { takeOver: true }))).toEqual(["COLLECTION_REPLACED"]);
      expect(codes(await publish(second, addresses[route]))).toEqual([]);
      const before = await stored();
      drop(first, "c", 0);
      expect(codes(await publish(first, addresses[route]))).toEqual(["COLLECTION_TAKEN", "REMOVAL_HELD"]);
      expect(await stored()).toEqual(before);
    });

    test("a tree that has lost its record, or whose archive has moved, goes on", async () => {
      const dir = harvestOf("a.example", items(2));
      await publish(dir, addresses[route]);
      loseLedger(dir);
      const again = await publish(dir, addresses[route]);
      expect([again.items, codes(again)]).toEqual([counts({ sent: 2 }), ["COLLECTION_REPLACED"]]);
      const moved = await publish(harvestOf("new.example", items(2), dir), addresses[route]);
      expect([moved.collections, codes(moved)]).toEqual([counts({ sent: 1 }), []]);
    });

    test("a Collection that names no source is replaced only while it is empty", async () => {
      const prepared = collection("c", [], { description: "Made by the administrator" });
      await query(addresses.database, "SELECT create_collection($1)", prepared);
      const dir = writeTree({ c: items(1) });
      expect(codes(await publish(dir, addresses[route], { dryRun: true }))).toEqual(["COLLECTION_REPLACED"]);
      await query(addresses.database, "SELECT create_item($1)", item("theirs", { collection: "c" }));
      expect(codes(await publish(dir, addresses[route]))).toEqual(["COLLECTION_TAKEN", "REJECTED"]);
    });
  });
});
