import { spawn, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { progressLine, rateMeter } from "../../src/cli/terminal/summary.js";
import { flagOf } from "../../src/options/kinds.js";
import { COMMAND, failing, grid, grids, readJson, scratch, serve, tds2stac } from "../support/index.js";
import { needed } from "../support/peers.js";

const harvest = (url: string, ...flags: string[]) =>
  tds2stac(["harvest", url, "--out", scratch(), "--retries", "0", ...flags]);

/** Two good datasets, and one whose every service fails. */
const troubled = () => serve({ archive: grids(3), intercept: failing(/f001/, 500) });

test.each(COMMANDS.map(({ name }) => name))("%s --help is grouped, and its examples use real flags", async (name) => {
  const { status, stdout } = await tds2stac([name, "--help"]);
  const [options = "", examples = ""] = stdout.split("\nExamples:\n");
  expect([status, options.includes("\nTerminal:\n"), options.includes("\nOptions:\n")]).toEqual([0, true, false]);
  expect(examples).toContain(`  tds2stac ${name} `);
  for (const flag of examples.match(/--[a-z-]+/g) ?? []) expect(options).toMatch(new RegExp(`^  ${flag} `, "m"));
});

test("harvest --help fits a screen, and --help-all has every flag", async () => {
  const [short, all] = [await tds2stac(["harvest", "--help"]), await tds2stac(["harvest", "--help-all"])];
  expect(short.stdout.split("\n").length).toBeLessThanOrEqual(45);
  expect([short.stdout.includes("--help-all"), short.stdout.includes("--retries"), all.status]).toEqual([
    true,
    false,
    0,
  ]);
  const options = Object.values(COMMANDS[0]!.groups).flatMap((table) => Object.entries(table));
  for (const [name] of options.filter(([, { argument }]) => argument !== ""))
    expect(all.stdout).toContain(`  ${flagOf(name)} `);
});

/** The packages that a run of the command loads. */
async function packagesLoadedBy(args: string[]) {
  const dir = scratch();
  expect((await tds2stac(args, { env: { NODE_V8_COVERAGE: dir } })).status).toBe(0);
  const urls = readdirSync(dir).flatMap((file) => readJson(dir, file).result.map(({ url }: any) => url));
  return [...new Set(urls.flatMap((url) => /.*node_modules\/([^@/]+|@[^/]+\/[^/]+)/.exec(url)?.[1] ?? []))];
}

test("--help and a plain harvest load no library that they do not use", async () => {
  expect(await packagesLoadedBy(["harvest", "--help"])).toEqual(["commander"]);
  const loaded = await packagesLoadedBy(["harvest", (await serve(grids(1))).catalog(), "--out", scratch()]);
  const declared = Object.keys(readJson(import.meta.dirname, "../../package.json").dependencies);
  const needed = ["ajv", "commander", "fast-xml-parser", "libsql", "p-queue", "robust-predicates", "undici"];
  expect(declared.filter((name) => loaded.includes(name))).toEqual(needed);
});

const hasBash = needed("bash", spawnSync("bash", ["-c", "command -v head"]).status === 0);

test.skipIf(!hasBash)("list ends quietly when its reader has had enough", async () => {
  const server = await serve(grids(3000));
  const script = '"$0" "$1" list "$2" --json | head -1; echo "${PIPESTATUS[0]}"';
  const { stdout, stderr } = spawn("bash", ["-c", script, process.execPath, COMMAND, server.catalog()]);
  const [[first = "", status], said] = await Promise.all([text(stdout).then((all) => all.split("\n")), text(stderr)]);
  expect([JSON.parse(first).name, status, said]).toEqual(["f000.nc", "0", ""]);
});

test("many warnings of one cause are one entry of the summary, and all are in the file", async () => {
  const notes = Array.from({ length: 250 }, (_, index) => grid(`data/note${index}.txt`));
  const [server, out] = [await serve([...grids(1), ...notes]), scratch()];
  const { status, stdout, stderr } = await tds2stac(["harvest", server.catalog(), "--out", out]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("Items: 251 added, in 1 collection")]);
  expect(stderr.match(/.*NO_FOOTPRINT.*\n.*/g)).toEqual([
    expect.stringMatching(
      /^250 warnings NO_FOOTPRINT, such as: data\/note\d+.txt .*\n {2}Give one with --fallback-bbox/,
    ),
  ]);
  expect(stderr).toContain(`Next: tds2stac serve ${out}, or tds2stac describe `);
  expect(readFileSync(join(out, ".tds2stac/problems.ndjson"), "utf8").match(/NO_FOOTPRINT/g)).toHaveLength(250);
  const { problems, problemCounts } = JSON.parse((await harvest(server.catalog(), "--json")).stdout);
  expect([problems.filter(({ code }: any) => code === "NO_FOOTPRINT").length, problemCounts.NO_FOOTPRINT]).toEqual([
    100, 250,
  ]);
});

test("--quiet prints errors, and nothing of a good run", async () => {
  expect(await harvest((await serve(grids(2))).catalog(), "--quiet")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(await harvest((await troubled()).catalog(), "--quiet")).toEqual({
    status: 3,
    stdout: "",
    stderr: expect.stringMatching(/^1 error SERVER_ERROR: data\/f001.nc .*\n {2}Run again later.*\n$/),
  });
});

test("--verbose tells of each Item and each problem as it comes", async () => {
  const { stderr } = await harvest((await troubled()).catalog(), "--verbose");
  expect([stderr.match(/^added /gm)?.length, stderr.match(/^error: data\/f001/gm)?.length]).toEqual([2, 1]);
});

test("with --log-format json every line of standard error is a record", async () => {
  const { stdout, stderr } = await harvest((await troubled()).catalog(), "--log-format", "json");
  const records = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(stdout).toBe("");
  expect(records).toContainEqual(expect.objectContaining({ level: "error", code: "SERVER_ERROR" }));
  expect(records.find(({ items }) => items).items).toMatchObject({ added: 2, failed: 1 });
});

test.each([
  { done: 0, walking: true, line: "3 catalogs, 0/12,000+ datasets, 0.0/s, 1 failed" },
  { done: 2000, walking: true, line: "3 catalogs, 2,000/12,000+ datasets, 20/s, 1 failed" },
  { done: 200, walking: false, line: "3 catalogs, 200/12,000 datasets, 2.0/s, 1 h 38 min left, 1 failed" },
])("progress reads $line", ({ done, walking, line }) => {
  expect(progressLine({ catalogs: 3, found: 12_000, done, failed: 1, walking }, done / 100)).toBe(line);
});

test("the rate forgets a quick start on unchanged datasets", () => {
  const rate = rateMeter();
  const rates = Array.from({ length: 30 }, (_, second) => rate(50_000 + 2 * second, second + 1));
  expect(rates.at(-1)).toBe(2);
});

const hasScript = needed("script", spawnSync("script", ["--version"]).stdout?.includes("util-linux"));

test.skipIf(!hasScript)(
  "a terminal gets live progress, and colour unless NO_COLOR is set (needs `script`)",
  async () => {
    const url = (await troubled()).catalog();
    const onTerminal = (NO_COLOR: string) => {
      const command = `'${process.execPath}' '${COMMAND}' harvest ${url} --retries 0 --out '${scratch()}'`;
      const env = { ...process.env, TERM: "xterm", NO_COLOR };
      return text(spawn("script", ["-qc", command, "/dev/null"], { env, stdio: ["ignore", "pipe", "ignore"] }).stdout);
    };
    const [coloured, plain] = [await onTerminal(""), await onTerminal("1")];
    expect(plain).toContain("\r\u001b[K2 catalogs, 3/3 datasets, ");
    expect([coloured.includes("\u001b[31m1 error"), plain.includes("\u001b[31m")]).toEqual([true, false]);
    expect((await harvest(url)).stderr).not.toContain("\u001b");
  },
);
