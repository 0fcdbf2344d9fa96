import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { axis, field, LAT, LON, sampleFile, steps, type SampleFile } from "../../examples/sample-server/model.js";
import { startSampleServer, type Intercept, type SampleOptions } from "../../examples/sample-server/server.js";
import { harvest, type HarvestOptions } from "../../src/index.js";
import { officialFaults } from "./official.js";

export const ROOT = resolve(import.meta.dirname, "../..");
export const COMMAND = join(ROOT, "dist/src/cli/main.js");

/** A folder that is removed when the test ends. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), "tds2stac-test-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export function scratchFile(name: string, content: string | Buffer, dir = scratch()) {
  mkdirSync(dirname(join(dir, name)), { recursive: true });
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}

/** The sample server, closed when the test ends. */
export async function serve(options: SampleOptions | SampleFile[] = {}) {
  const server = await startSampleServer(Array.isArray(options) ? { archive: options } : options);
  onTestFinished(() => server.close());
  return server;
}

/** Answers the paths given with fixed documents, and all others as usual. */
export const documents =
  (routes: Record<string, string | Buffer>): Intercept =>
  (request, response, proceed) =>
    Object.hasOwn(routes, request.url!) ? response.end(routes[request.url!]) : proceed();

/** Answers matching requests with a status, at most `times` times. */
export function failing(pattern: RegExp, status: number, times = Infinity, headers = {}): Intercept {
  return (request, response, proceed) =>
    pattern.test(request.url!) && times-- > 0 ? response.writeHead(status, headers).end("no") : proceed();
}

/** An ordinary grid over Europe that covers one day of 2020. */
export function grid(path: string, day = 0, more: Partial<SampleFile> = {}, west = 5) {
  const variables = [
    axis("time", [day, day + 0.5], { standard_name: "time", units: "days since 2020-01-01" }),
    axis("lat", steps(45, 1, 11), LAT),
    axis("lon", steps(west, 1, 11), LON),
    field("tas", ["time", "lat", "lon"], {
      standard_name: "air_temperature",
      long_name: "Air temperature",
      units: "K",
    }),
  ];
  return sampleFile(path, variables, more);
}

export const grids = (count: number, folder = "data") =>
  Array.from({ length: count }, (_, day) => grid(`${folder}/f${String(day).padStart(3, "0")}.nc`, day));

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Every document that the root leads to. It fails on a dangling link, and on anything that the official schemas refuse. */
export function readTree(dir: string, { official = true } = {}) {
  const tree = {
    root: readJson(dir, "catalog.json"),
    catalogs: [] as any[],
    collections: [] as any[],
    items: [] as any[],
    paths: [] as string[],
  };
  const visit = (path: string) => {
    const document = readJson(path);
    tree[
      ({ Catalog: "catalogs", Collection: "collections", Feature: "items" } as const)[document.type as "Catalog"]
    ].push(document);
    tree.paths.push(path.slice(resolve(dir).length + 1));
    if (official) expect(officialFaults(document)).toEqual([]);
    for (const { rel, href } of document.links.filter((link: any) => !/^\w+:/.test(link.href))) {
      const target = resolve(dirname(path), decodeURIComponent(href));
      if (rel === "child" || rel === "item") visit(target);
      else if (["root", "parent", "collection"].includes(rel)) expect(existsSync(target), `${path}: ${rel}`).toBe(true);
    }
  };
  visit(resolve(dir, "catalog.json"));
  return {
    ...tree,
    ids: tree.items.map(({ id }) => id as string),
    item: (part: string) => tree.items.find(({ id }) => id.includes(part)),
  };
}

const entriesOf = (dir: string) =>
  readdirSync(dir, { recursive: true, encoding: "utf8" })
    .filter((path) => !path.startsWith(".tds2stac"))
    .sort();

/** Every file and folder of a tree but its state, with the content of each file. */
export const snapshot = (dir: string) =>
  Object.fromEntries(
    entriesOf(dir).map((path) => [
      path,
      statSync(join(dir, path)).isFile() ? readFileSync(join(dir, path), "utf8") : "folder",
    ]),
  );

/** Changes when a file is written, even with the same content. */
export const stamps = (dir: string) =>
  Object.fromEntries(
    entriesOf(dir)
      .filter((path) => path.endsWith(".json"))
      .map((path) => [path, `${statSync(join(dir, path)).ino} ${statSync(join(dir, path)).mtimeMs}`]),
  );

/** Harvests with quick retries, into a new folder unless one is given, and reads the tree back. */
export async function harvested(url: string, options: HarvestOptions = {}) {
  const out = options.out ?? scratch();
  const report = await harvest(url, { retryDelay: 0.005, ...options, out });
  return { report, out, codes: report.problems.map(({ code }) => code), ...readTree(out) };
}

/** Runs the built command. The promise carries the process as `child`. */
export function tds2stac(args: string[], options: { env?: Record<string, string>; cwd?: string } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((done) =>
    child.on("close", (status) => done({ status, ...output })),
  );
  return Object.assign(ended, { child, output });
}

export const catalogXml = (content: string, attributes = "") =>
  `<catalog xmlns="http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0" xmlns:xlink="http://www.w3.org/1999/xlink" ${attributes}>${content}</catalog>`;
