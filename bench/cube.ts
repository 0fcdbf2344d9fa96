/** What references cost: for one netCDF-4 file beside kerchunk and VirtualiZarr, and in memory for a long series. */
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import {
  axis,
  contentOf,
  field,
  LAT,
  LON,
  sampleFile,
  steps,
  type SampleFile,
} from "../examples/sample-server/model.js";
import { startSampleServer } from "../examples/sample-server/server.js";
import { listOf, objectOf, parseObject } from "../src/common/json.js";
import { peer } from "../test/support/peers.js";
import { atMost, inMegabytes, inSeconds, ratio, type Figure } from "./figure.js";
import { bytesOf } from "./relay.js";
import { STOCK } from "./server/archive.js";
import { near, type Case, type Stage, type Usage } from "./stage.js";

const FILES = 10;
const SCRIPT = near("peers/cube.py");

/** A file that cube.py wrote, with what the server's DAP shows of it. */
function dayOf(folder: string, day: number): SampleFile {
  const variables = [
    axis("time", steps(24 * day, 2, 12), { units: "hours since 2020-01-01" }),
    axis("lat", steps(-90, 0.75, 240), LAT),
    axis("lon", steps(0, 0.75, 480), LON),
    field("sst", ["time", "lat", "lon"], {}),
  ];
  const content = contentOf(readFileSync(join(folder, `${day}.nc`)));
  return sampleFile(`sst_${20_200_101 + day}.nc`, variables, { content, services: STOCK });
}

/**
 * Adds cubes to a tree that has its Items, so that all requests for files are the cubes' own.
 *
 * @throws unless one cube then holds all the files
 */
async function addCubes(stage: Stage, url: string, folder: string, files: number): Promise<Usage> {
  const usage = await stage.harvest(url, folder, { unchanged: files }, "--cubes");
  const read = (path: string): Record<string, unknown> =>
    parseObject(readFileSync(join(stage.path(folder), path), "utf8")) ?? {};
  const child = listOf(read("catalog.json")["links"])
    .map(objectOf)
    .find(({ rel }) => rel === "child");
  const { description } = objectOf(objectOf(read(String(child?.["href"]))["assets"])["cube"]);
  if (!String(description).includes(` ${files.toLocaleString("en-US")} files`))
    throw new Error("The cube lacks files.");
  return usage;
}

export const cubeCost: Case = async (stage) => {
  const bin = peer("bench/cube");
  if (!bin) return ["it needs `.ci/peers.sh bench/cube`"];
  const python = (...args: string[]): Promise<unknown> => promisify(execFile)(join(bin, "python"), [SCRIPT, ...args]);
  mkdirSync(stage.path("files"));
  await python("write", stage.path("files"), String(FILES));
  const archive = steps(0, 1, FILES).map((day) => dayOf(stage.path("files"), day));
  const server = await startSampleServer({ archive, record: false });
  const relay = await stage.relay(server.catalog(), 0);

  async function costOf(name: string, files: number, work: () => Promise<unknown>, isOurs = false): Promise<Figure[]> {
    relay.take();
    await work();
    const requests = relay.take().filter(({ path }) => path.includes(".nc"));
    const what = `${name}, for a file of ${((archive[0]?.content?.size ?? 0) / 1e6).toFixed(1)} MB and 48 chunks`;
    return [
      { what, value: requests.length / files, unit: "requests", ...(isOurs && atMost(4)) },
      { what, value: bytesOf(requests) / files / 1000, unit: "kB", ...(isOurs && atMost(300)) },
    ];
  }

  try {
    const first = new URL(`/thredds/fileServer/${archive[0]?.path}`, relay.url).href;
    await stage.harvest(relay.url, "stac", { added: FILES });
    return [
      ...(await costOf("tds2stac", FILES, () => addCubes(stage, relay.url, "stac", FILES), true)),
      ...(await costOf("VirtualiZarr", 1, () => python("virtualizarr", first))),
      ...(await costOf("kerchunk", 1, () => python("kerchunk", first))),
    ];
  } finally {
    await server.close();
  }
};

export const cubeMemory: Case = async (stage) => {
  async function usageFor(files: number): Promise<Usage> {
    const url = await stage.serve({ listings: files / 500, files: 500, services: STOCK });
    await stage.harvest(url, `stac-${files}`, { added: files });
    return addCubes(stage, url, `stac-${files}`, files);
  }
  const [few, many] = [await usageFor(2500), await usageFor(10_000)];
  const what = "Peak memory for the cube of 10,000 files";
  return [
    { what, value: many.megabytes, unit: "MB", detail: inSeconds(many.seconds), ...atMost(450) },
    ratio("That peak, against 2,500 files", many.megabytes, few.megabytes, {}, inMegabytes),
  ];
};
