import { cpSync, rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { startSampleServer } from "../../examples/sample-server/server.js";
import { harvest, type HarvestOptions } from "../../src/index.js";
import { grid, readTree, scratch, snapshot } from "../support/index.js";
import { ACCIDENTS, OUTAGES, publishedBy } from "../support/mishaps.js";

/** Two start URLs share the tree, each with a licence of its own. */
const CATALOGS = { x: "MIT", y: "CC0-1.0" };

const sometimes = <T>(value: fc.Arbitrary<T>, oneIn: number) =>
  fc.oneof({ weight: oneIn - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });

const slot = fc.integer({ min: 0, max: 17 });
const pathOf = (index: number) => `${index < 12 ? "x" : "y"}/d${index % 3}/${index % 2 ? "deep/" : ""}f${index}.nc`;

/** The files of `deep` are another product. */
const fileAt = (path: string, day = 0, { modified, platform }: Record<string, string> = {}, west = 5) => {
  const title = path.includes("deep") ? "Deep currents" : "Surface winds";
  return grid(path, day, { ...(modified && { modified }), attributes: { title, ...(platform && { platform }) } }, west);
};

const LAYOUTS: HarvestOptions[] = [
  { auto: false, depth: 0 },
  { auto: false, depth: 1 },
  { auto: true, depth: undefined },
];

const ENTRIES: HarvestOptions["collections"][] = [
  [],
  [{ id: "first", include: "x/d0", exclude: "always.nc", keywords: "one" }],
  [{ id: "{top}-{folder}", include: "deep", pathPattern: "^(?<top>.)/(?<folder>d.)", split: "year", bounds: true }],
];

/** What `--auto` has chosen is a history, as ids are: it keeps the patterns of files that have gone. */
const treeOf = (out: string) =>
  Object.fromEntries(
    Object.entries(snapshot(out)).map(([path, text]) => [
      path,
      text.includes("tds2stac:product") ? text.replace(/"series": \[[^\]]*\]|"checksums": ".*"/g, "") : text,
    ]),
  );

const night = fc.record({
  put: fc.array(fc.record({ slot, day: fc.nat(800), west: fc.nat(340) }), { maxLength: 4 }),
  drop: fc.array(slot, { maxLength: 4 }),
  options: fc.record(
    {
      split: fc.constantFrom("none", "year", "directory" as const),
      collections: fc.constantFrom(...ENTRIES),
      bounds: fc.boolean(),
      description: fc.constantFrom("One", "Another"),
    },
    { requiredKeys: [] },
  ),
  layout: sometimes(fc.constantFrom(...LAYOUTS), 2),
  publisher: sometimes(fc.constantFrom("First", "Second"), 5),
  address: sometimes(fc.constantFrom("new port", "new host"), 6),
  outage: sometimes(fc.constantFrom(...Object.keys(OUTAGES)), 2),
  interruptAt: sometimes(fc.integer({ min: 1, max: 12 }), 6),
  accidents: fc.array(fc.tuple(fc.constantFrom(...Object.keys(ACCIDENTS)), fc.nat(50)), { maxLength: 2 }),
});

type Night = typeof night extends fc.Arbitrary<infer T> ? T : never;
const CALM: Night = {
  put: [],
  drop: [],
  options: {},
  accidents: [],
  layout: undefined,
  publisher: undefined,
  address: undefined,
  outage: undefined,
  interruptAt: undefined,
};

/** The files whose Item has a footprint, which here shows that it was described. */
function described(out: string) {
  const texts = Object.entries(snapshot(out)).filter(
    ([path, text]) => /_f\d+\.json$/.test(path) && text.startsWith("{"),
  );
  const items = texts.map(([, text]) => JSON.parse(text)).filter(({ geometry }) => geometry);
  return items.map(({ properties }) => properties["tds2stac:dataset_id"]);
}

async function live(nights: Night[]) {
  const files = [0, 1, 2, 3, 4, 5, 12, 13].map((index) => fileAt(pathOf(index), index));
  files.push(fileAt("x/d0/always.nc"), fileAt("y/d0/always.nc"));
  const [out, backup] = [scratch(), scratch()];
  let server = await startSampleServer({ archive: files });
  let formerOrigin: string | undefined;
  let options: HarvestOptions = { prune: true, force: true, retries: 0, retryDelay: 0.001, depth: 0, split: "none" };
  let publisher = "Sample";
  // Without the ledger and without its own file, nothing tells from which catalog a Collection was cut.
  // An outage can leave an earlier change of layout unfinished, so it is fixed for the whole history.
  const names = nights.flatMap(({ accidents }) => accidents.map(([name]) => name)).join();
  const layoutIsFixed = /ledger|restored/.test(names) && /Collection is emptied|deleted/.test(names);
  const firstLayout = { ...LAYOUTS[0], ...nights[0].layout, collections: nights[0].options.collections };

  const runAll = async (into: string, more: HarvestOptions = {}) => {
    const problems = [];
    for (const [folder, license] of Object.entries(CATALOGS)) {
      const url = server.catalog(folder);
      const movedFrom = formerOrigin && into === out ? url.replace(server.origin, formerOrigin) : undefined;
      problems.push(...(await harvest(url, { ...options, ...more, license, movedFrom, out: into })).problems);
    }
    return problems;
  };

  const changeServer = async ({ put, drop, address }: Night, number: number) => {
    const modified = `2025-01-${String(number + 1).padStart(2, "0")}`;
    const changed = new Map(
      put.map(({ slot: index, day, west }) => [
        pathOf(index),
        fileAt(pathOf(index), day, { modified, platform: `p${day % 3}` }, west),
      ]),
    );
    const kept = files.filter(({ path }) => !changed.has(path) && !drop.map(pathOf).includes(path));
    files.splice(0, files.length, ...kept, ...changed.values());
    if (!address) return;
    if (address === "new host") formerOrigin ??= server.origin;
    await server.close();
    server = await startSampleServer({ archive: files, host: formerOrigin ? "127.0.0.2" : "127.0.0.1" });
  };

  try {
    for (const [number, tonight] of [CALM, ...nights, CALM].entries()) {
      await changeServer(tonight, number);
      publisher = tonight.publisher ?? publisher;
      // A folder that stays empty is pruned by --force, rightly.
      const wasEmpty = nights[number - 2]?.outage === "a listing is empty" || tonight.accidents.length > 0;
      const force = !(tonight.outage === "a listing is empty" && (wasEmpty || nights[number - 2]?.interruptAt));
      for (const [name, pick] of number > 1 ? tonight.accidents : []) ACCIDENTS[name]({ out, backup, pick });
      options = { ...options, ...tonight.options, ...tonight.layout, ...(layoutIsFixed && firstLayout) };
      // A product would keep the id that its catalog's Collection has had.
      if (options.depth === 0 && nights.some(({ layout }) => layout?.auto)) options.depth = 1;
      rmSync(backup, { recursive: true });
      cpSync(out, backup, { recursive: true, preserveTimestamps: true });

      const good = described(out).filter((id) => files.some(({ path }) => path === id));
      const interruption = new AbortController();
      let requests = 0;
      server.options.intercept = (request, response, asUsual, usual) => {
        const proceed = () => publishedBy(publisher)(request, response, asUsual, usual);
        if (++requests === tonight.interruptAt) interruption.abort();
        if (tonight.outage && requests >= 0) OUTAGES[tonight.outage](request, response, proceed, usual);
        else proceed();
      };
      const problems = await runAll(out, { force, signal: interruption.signal }).catch((error) => {
        if (error.name !== "AbortError") throw error;
      });
      expect(described(out), "nothing good is replaced").toEqual(expect.arrayContaining(good));
      if (!problems) continue;
      readTree(out, { official: false });

      const fresh = scratch();
      requests = -Infinity;
      await runAll(fresh);
      const isAsFresh = JSON.stringify(treeOf(out)) === JSON.stringify(treeOf(fresh));
      if (!tonight.outage) expect(treeOf(out), "a healthy run gives a fresh tree").toEqual(treeOf(fresh));
      else if (!isAsFresh && tonight.outage !== "NcML fails") expect(problems, "the operator is told").not.toEqual([]);
    }
  } finally {
    await server.close();
  }
}

test(
  "whatever happens, nothing good is replaced, and the next healthy run gives the tree of a fresh harvest",
  async () => {
    await fc.assert(fc.asyncProperty(fc.array(night, { minLength: 2, maxLength: 5 }), live), {
      seed: Number(process.env.SEED ?? 5),
      numRuns: Number(process.env.RUNS ?? 20),
      endOnFailure: !process.env.SHRINK,
    });
  },
  Number(process.env.RUNS ?? 20) * 20_000,
);
