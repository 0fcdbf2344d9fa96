import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { parseOwn } from "../src/common/json.js";
import type { Report } from "../src/index.js";
import type { Figure } from "./figure.js";
import { startRelay, type Relay } from "./relay.js";
import type { Site } from "./server/archive.js";

export const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
export const COMMAND = near("../dist/src/cli/main.js");

export interface Usage {
  seconds: number;
  cpu: number;
  megabytes: number;
  /** The peak of the first half of the run. */
  halfwayMegabytes: number;
}

export async function measured(args: string[], input = ""): Promise<Usage & { output: string }> {
  const began = performance.now();
  const child = spawn(process.execPath, ["--import", near("usage.mjs"), ...args], {
    stdio: ["pipe", "pipe", "inherit", "pipe"],
  });
  child.stdin?.end(input);
  const read = async (pipe: unknown): Promise<string> => (pipe instanceof Readable ? text(pipe) : "");
  const [output, usage] = await Promise.all([read(child.stdout), read(child.stdio[3])]);
  if (child.exitCode === null) await once(child, "exit");
  if (child.exitCode !== 0) throw new Error(`${args.join(" ")} ended with status ${child.exitCode}`);
  const [cpu = NaN, megabytes = NaN, halfwayMegabytes = NaN] = usage.split(" ").map(Number);
  return { seconds: (performance.now() - began) / 1000, cpu, megabytes, halfwayMegabytes, output };
}

/** A figure, or why one was skipped. */
export type Result = Figure | string;

export type Case = (stage: Stage) => Promise<Result[]>;

/** What a case has to work with. Everything it starts or makes is gone when it ends. */
export class Stage {
  readonly #children: ChildProcess[] = [];
  readonly #relays: Relay[] = [];
  readonly #scratch = mkdtempSync(join(tmpdir(), "tds2stac-bench-"));

  path(folder: string): string {
    return resolve(this.#scratch, folder);
  }

  /** Starts a process, and gives its first output that has `ready` in it. */
  start(program: string, args: string[], ready: string): Promise<string> {
    const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
    this.#children.push(child);
    return new Promise((onReady, reject) => {
      let last = "";
      for (const pipe of [child.stdout, child.stderr]) {
        pipe.on("data", (data) => {
          last = String(data).trim();
          if (last.includes(ready)) onReady(last);
        });
      }
      child.on("error", reject).on("exit", () => reject(new Error(`${program} ended early: ${last}`)));
    });
  }

  /** @returns the first host's catalog */
  serve(site: Site, hosts = ["127.0.0.1"]): Promise<string> {
    return this.start(
      near("../node_modules/.bin/jiti"),
      [near("server/main.ts"), JSON.stringify(site), ...hosts],
      "http://",
    );
  }

  async relay(url: string, latency: number): Promise<Relay> {
    const relay = await startRelay(url, latency);
    this.#relays.push(relay);
    return relay;
  }

  /** Runs the built command at its default settings, and makes sure that it did all its work. */
  async harvest(url: string, folder: string, expected: Partial<Report["items"]>, ...flags: string[]): Promise<Usage> {
    const result = await measured([COMMAND, "harvest", url, "--out", this.path(folder), "--json", "--quiet", ...flags]);
    const { items } = parseOwn<Report>(result.output);
    if (JSON.stringify({ ...items, ...expected }) !== JSON.stringify(items))
      throw new Error(`Expected ${JSON.stringify(expected)}, got ${JSON.stringify(items)}`);
    return result;
  }

  async close(): Promise<void> {
    await Promise.all(this.#relays.map((relay) => relay.close()));
    for (const child of this.#children) child.kill("SIGKILL");
    rmSync(this.#scratch, { recursive: true, force: true });
  }
}
