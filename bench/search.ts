/** `serve` on 100,000 Items, beside stac-fastapi-pgstac on the same Items. */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { request } from "undici";
import { parseOwn } from "../src/common/json.js";
import { HAS_PGSTAC, query, startPgstac, startStacFastapi } from "../test/support/pgstac.js";
import { run } from "../test/support/process.js";
import { atMost, type Figure } from "./figure.js";
import { COMMAND, near, type Result } from "./stage.js";
import { COLLECTIONS, DAYS, scattered, timeOf, writeSearchTree } from "./search-tree.js";

const CLIENTS = 8;
/** The servers take turns, so that a busy spell of the machine slows both. The first turn only warms them up. */
const TURNS = 5;
const SEARCHES_A_TURN = 100;

interface Server {
  api: string;
  /** From the start of the process to its first answer to a search. */
  readyMs: number;
  /** @returns its CPU time in seconds, and its peak memory in MB */
  stop: () => Promise<number[]>;
}

async function startServe(dir: string, signal: AbortSignal): Promise<Server> {
  const began = performance.now();
  const args = ["--import", near("usage.mjs"), COMMAND, "serve", dir, "--port", "0"];
  const child = spawn(process.execPath, [...args, "--json", "--quiet"], {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  signal.addEventListener("abort", () => child.kill("SIGKILL"));
  const usage = child.stdio[3];
  if (!child.stdout || !(usage instanceof Readable)) throw new Error("serve has no output");
  const used = text(usage);
  for await (const line of createInterface(child.stdout)) {
    const { api } = parseOwn<{ api: string }>(line);
    while (!(await idsFound(api, searchOf(0)))) continue;
    async function stop(): Promise<number[]> {
      child.kill("SIGINT");
      return (await used).split(" ").map(Number);
    }
    return { api, readyMs: performance.now() - began, stop };
  }
  throw new Error("serve ended early");
}

/** A box of 5° to 60° a side, and a time of one day to three years. */
function searchOf(index: number): string {
  const [width, height] = [5 + 55 * scattered(index, 5), 5 + 55 * scattered(index, 7)];
  const [west, south] = [(360 - width) * scattered(index, 11) - 180, (180 - height) * scattered(index, 13) - 90];
  const days = Math.round(1096 ** scattered(index, 17));
  const first = Math.floor((DAYS - days) * scattered(index, 19));
  return JSON.stringify({
    bbox: [west, south, west + width, south + height],
    datetime: `${timeOf(first)}/${timeOf(first + days)}`,
  });
}

/** Nothing while the server is building its index. */
async function idsFound(api: string, search: string): Promise<string[] | undefined> {
  const headers = { "content-type": "application/json" };
  const { statusCode, body } = await request(`${api}/search`, { method: "POST", headers, body: search });
  const answer = await body.text();
  if (statusCode === 503) return undefined;
  if (statusCode !== 200) throw new Error(`${api} answered ${statusCode}: ${answer}`);
  return parseOwn<{ features: { id: string }[] }>(answer).features.map(({ id }) => id);
}

async function runTurn(api: string, turn: number): Promise<{ times: number[]; answers: string[] }> {
  const times: number[] = [];
  const answers: string[] = [];
  let next = 0;
  async function client(): Promise<void> {
    for (let index = next++; index < SEARCHES_A_TURN; index = next++) {
      const began = performance.now();
      answers[index] = String(await idsFound(api, searchOf(turn * SEARCHES_A_TURN + index)));
      times.push(performance.now() - began);
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return { times, answers };
}

/** @throws if the two give different Items */
async function compare(ourApi: string, theirApi: string): Promise<Figure[]> {
  const ours: number[] = [];
  const theirs: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    const [our, their] = [await runTurn(ourApi, turn), await runTurn(theirApi, turn)];
    const differing = our.answers.findIndex((answer, index) => answer !== their.answers[index]);
    if (differing >= 0) throw new Error(`The answers differ for ${searchOf(turn * SEARCHES_A_TURN + differing)}`);
    if (turn === 0) continue;
    ours.push(...our.times);
    theirs.push(...their.times);
  }
  return Object.entries({ median: 0.5, "95th percentile": 0.95 }).map(([name, share]) => {
    const [our = NaN, their = NaN] = [ours, theirs].map(
      (times) => Float64Array.from(times).sort()[Math.floor(times.length * share)],
    );
    const what = `A box-and-time search with ${CLIENTS} clients, against stac-fastapi-pgstac: the ${name}`;
    return {
      what,
      value: our / their,
      unit: "times",
      ...atMost(1),
      detail: `${our.toFixed(0)} ms / ${their.toFixed(0)} ms`,
    };
  });
}

async function loadPgstac(dir: string, database: string): Promise<void> {
  await run(process.execPath, [COMMAND, "publish", dir, database]);
  const whole = await query(database, "SELECT FROM items HAVING count(*) = $1", COLLECTIONS * DAYS);
  if (whole.length === 0) throw new Error("pgSTAC did not take every Item.");
  // Compiling each short query would slow pgSTAC down.
  await query(database, "ALTER ROLE postgres SET jit = off");
  await query(database, "VACUUM ANALYZE");
}

export async function benchSearch(): Promise<Result[]> {
  if (!HAS_PGSTAC) return ["it needs PostgreSQL, PostGIS and `.ci/peers.sh pgstac`"];
  const dir = mkdtempSync(join(tmpdir(), "tds2stac-bench-"));
  const ending = new AbortController();
  const pgstac = await startPgstac();
  try {
    writeSearchTree(dir);
    mkdirSync(join(dir, ".tds2stac"));
    const database = await pgstac.database();
    const firstStart = async (): Promise<number[]> => (await startServe(dir, ending.signal)).stop();
    const [built] = await Promise.all([firstStart(), loadPgstac(dir, database)]);
    const [buildSeconds = NaN, buildMegabytes = NaN] = built;
    const fastapi = await startStacFastapi(database);
    const server = await startServe(dir, ending.signal);
    const searches = await compare(server.api, fastapi.url).finally(fastapi.stop);
    const [, megabytes = NaN] = await server.stop();
    return [
      {
        what: "CPU to index an Item",
        value: (1000 * buildSeconds) / (COLLECTIONS * DAYS),
        unit: "ms",
        detail: `${buildSeconds.toFixed(0)} s for all`,
      },
      {
        what: "A restart, to the first answer",
        value: server.readyMs,
        unit: "ms",
        ...atMost(2000),
      },
      { what: "Peak memory while indexing", value: buildMegabytes, unit: "MB", ...atMost(250) },
      { what: "Peak memory while searching", value: megabytes, unit: "MB", ...atMost(250) },
      ...searches,
    ];
  } finally {
    ending.abort();
    await pgstac.stop();
    rmSync(dir, { recursive: true, force: true });
  }
}
