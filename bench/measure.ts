import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { parseOwn } from "../src/common/json.js";
import type { Report } from "../src/index.js";
import { filePath, folderName, type Shape } from "./archive.js";

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
export const COMMAND = near("../dist/src/cli/main.js");

export interface Usage {
  seconds: number;
  cpu: number;
  megabytes: number;
}

async function measured(args: string[], input = ""): Promise<Usage & { output: string }> {
  const began = performance.now();
  const child = spawn(process.execPath, ["--import", near("usage.mjs"), ...args], {
    stdio: ["pipe", "pipe", "inherit", "pipe"],
  });
  child.stdin?.end(input);
  const [output = "", usage = ""] = await Promise.all(
    [child.stdout, child.stdio[3]]
      .map((pipe) => (pipe instanceof Readable ? text(pipe) : ""))
      .map((read) => Promise.resolve(read)),
  );
  if (child.exitCode === null) await once(child, "exit");
  if (child.exitCode !== 0) throw new Error(`${args.join(" ")} ended with status ${child.exitCode}`);
  const [cpu = NaN, megabytes = NaN] = usage.split(" ").map(Number);
  return { seconds: (performance.now() - began) / 1000, cpu, megabytes, output };
}

/** What a case has to work with. Everything it starts or makes is gone when it ends. */
export class Stage {
  readonly #children: ChildProcess[] = [];
  readonly #scratch = mkdtempSync(join(tmpdir(), "tds2stac-bench-"));

  /** Starts a process, and gives its first output that has `ready` in it. */
  start(program: string, args: string[], ready: string): Promise<string> {
    const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
    this.#children.push(child);
    return new Promise((resolve, reject) => {
      for (const pipe of [child.stdout, child.stderr])
        pipe.on("data", (data) => String(data).includes(ready) && resolve(String(data).trim()));
      child.on("error", reject).on("exit", () => reject(new Error(`${program} ended early`)));
    });
  }

  /** @returns the first host's catalog */
  serve(shape: Shape, hosts = ["127.0.0.1"]): Promise<string> {
    return this.start(
      near("../node_modules/.bin/jiti"),
      [near("server.ts"), JSON.stringify(shape), ...hosts],
      "http://",
    );
  }

  /** Runs the built command at its default settings, and makes sure that it did all its work. */
  async harvest(url: string, folder: string, expected: Partial<Report["items"]>, ...flags: string[]): Promise<Usage> {
    const result = await measured([
      COMMAND,
      "harvest",
      url,
      "--out",
      join(this.#scratch, folder),
      "--json",
      "--quiet",
      ...flags,
    ]);
    const { items } = parseOwn<Report>(result.output);
    if (JSON.stringify({ ...items, ...expected }) !== JSON.stringify(items))
      throw new Error(`Expected ${JSON.stringify(expected)}, got ${JSON.stringify(items)}`);
    return result;
  }

  close(): void {
    for (const child of this.#children) child.kill("SIGKILL");
    rmSync(this.#scratch, { recursive: true, force: true });
  }
}

/** `fetch` only downloads, `parse` also parses, `validate` also refuses a cut document, and `replay` makes TDS2STAC's requests in its way. */
export async function baseline(
  mode: "fetch" | "parse" | "validate" | "replay",
  catalog: string,
  { listings, files }: Shape,
): Promise<Usage> {
  const base = catalog.replace("catalog/catalog.html", "");
  const times = (count: number, url: string): string[] =>
    Array.from({ length: mode === "replay" ? count : 1 }, () => url);
  const urls = Array.from({ length: listings }, (_, listing) => {
    const xml = `${base}catalog/${folderName(listing)}/catalog.xml`;
    const paths = Array.from({ length: files }, (_unused, file) => filePath(listing, file));
    return [
      ...times(4, xml),
      ...paths.flatMap((path) => [...(mode === "replay" ? [`${xml}?dataset=${path}`] : []), `${base}ncml/${path}`]),
    ];
  });
  const result = await measured(
    [near("baseline.mjs"), mode],
    [times(6, `${base}catalog/catalog.xml`), ...urls].flat().join("\n"),
  );
  return { ...result, seconds: Number(result.output) };
}
