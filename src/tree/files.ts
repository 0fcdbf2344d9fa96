/** The files of a tree. This folder knows their layout, their links and the edits that people make to them. */
import { createHash } from "node:crypto";
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../common/decode.js";
import { digest } from "../common/digest.js";
import { HarvestError, messageOf } from "../common/errors.js";
import { parseObject, type JsonObject } from "../common/json.js";

/** The one folder of a tree that is not STAC. */
export const STATE_DIR = ".tds2stac";

export const LEDGER_FILE = join(STATE_DIR, "ledger.sqlite");

/** What has been read of the files in cubes. */
export const CUBES_FILE = join(STATE_DIR, "cubes.sqlite");

/** Every problem of the last run, one JSON object a line. */
export const PROBLEMS_FILE = join(STATE_DIR, "problems.ndjson");

/** The datasets that have no Item for want of a time. */
export const TIMELESS_FILE = join(STATE_DIR, "timeless.json");

/** It is there while a harvest rewrites the links, when an Item that moves may for a moment have none. */
const LINKING_FILE = join(STATE_DIR, "linking");

/** A harvest that is killed leaves the file behind, so it counts only while it is being renewed. */
const LINKING_LASTS_MS = 60_000;

/** Nothing if the path cannot be reached, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isBeingLinked(dir: string): boolean {
  const stats = statOf(join(dir, LINKING_FILE));
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) < LINKING_LASTS_MS;
}

/** How a file is known again: by its stamp without reading it, and by the hash of its text if the stamp has changed. */
export interface FileVersion {
  stamp: string;
  hash: string;
}

const CHUNK = 1 << 16;

/** A file in pieces of at most `size` bytes. */
export function* chunksOf(path: string, size = CHUNK): Generator<Buffer> {
  const file = openSync(path, "r");
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(size);
      const length = readSync(file, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

function hashOfFile(path: string): string {
  const hash = createHash("sha256");
  for (const chunk of chunksOf(path)) hash.update(chunk);
  return hash.digest("hex");
}

/** Makes a folder and those above it. Node's recursive `mkdir` never returns for some paths under /proc. */
export function makeFolder(dir: string): void {
  if (existsSync(dir)) return;
  makeFolder(dirname(dir));
  mkdirSync(dir);
}

/** Paths are relative to the folder. A file is written whole or not at all, and only if it differs. */
export class TreeFiles {
  readonly dir: string;
  readonly #temporary: string;

  constructor(dir: string) {
    this.dir = resolve(dir);
    this.#temporary = join(this.dir, STATE_DIR, "writing.tmp");
  }

  #guarded<T>(path: string, action: (full: string) => T): T {
    const url = `${this.dir}/${path}`;
    try {
      return action(url);
    } catch (cause) {
      throw new HarvestError("OUTPUT_UNWRITABLE", `Cannot write ${url}: ${messageOf(cause)}.`, { url, cause });
    }
  }

  /** @returns the path of the state folder */
  create(): string {
    return this.#guarded(STATE_DIR, (full) => {
      makeFolder(full);
      return full;
    });
  }

  exists(path: string): boolean {
    return existsSync(`${this.dir}/${path}`);
  }

  /** Changes whenever somebody edits the file. */
  stamp(path: string): string | undefined {
    const stats = statOf(`${this.dir}/${path}`);
    return stats && `${stats.size} ${stats.mtimeMs}`;
  }

  /** The version of a file that has just been written with this text. */
  versionOf(path: string, text: string): FileVersion {
    return { stamp: this.stamp(path) ?? "", hash: digest(text) };
  }

  /** A file's version, and its document if it has one. `blank` is what a power cut leaves: no bytes, or only zeros. */
  examine(path: string): (FileVersion & { document?: JsonObject; blank: boolean }) | undefined {
    if (!statOf(`${this.dir}/${path}`)?.isFile()) return undefined;
    const bytes = this.#guarded(path, (full) => readFileSync(full));
    const blank = bytes.every((byte) => byte === 0);
    return {
      ...this.versionOf(path, bytes.toString()),
      document: blank ? undefined : parseObject(decodeText(bytes)),
      blank,
    };
  }

  /** Nothing if the file is missing, or is not a JSON object. */
  read(path: string): JsonObject | undefined {
    try {
      return parseObject(decodeText(readFileSync(join(this.dir, path))));
    } catch {
      return undefined;
    }
  }

  /** @returns whether the file changed */
  write(path: string, content: string | Buffer): boolean {
    return this.#guarded(path, (full) => {
      if (existsSync(full) && readFileSync(full).equals(Buffer.from(content))) return false;
      writeFileSync(this.#temporary, content);
      return this.#moveIn(full);
    });
  }

  /** Like `write`, for a document too large to hold. */
  writePieces(path: string, pieces: Iterable<string>): boolean {
    return this.#guarded(path, (full) => {
      const hash = createHash("sha256");
      const file = openSync(this.#temporary, "w");
      let buffered = "";
      let failure: unknown;
      const flush = (): void => {
        try {
          if (!failure) writeFileSync(file, buffered);
        } catch (error) {
          // The pieces may come from a query, which must be read to its end.
          failure = error;
        }
        hash.update(buffered);
        buffered = "";
      };
      for (const piece of pieces) {
        buffered += piece;
        if (buffered.length >= CHUNK) flush();
      }
      flush();
      closeSync(file);
      if (failure) throw failure;
      return existsSync(full) && hashOfFile(full) === hash.digest("hex") ? false : this.#moveIn(full);
    });
  }

  #moveIn(full: string): true {
    mkdirSync(dirname(full), { recursive: true });
    renameSync(this.#temporary, full);
    return true;
  }

  /** Removes a file, and the folders that this leaves empty. */
  remove(path: string): void {
    this.#guarded(path, (full) => rmSync(full, { force: true }));
    for (let dir = dirname(path); dir !== "."; dir = dirname(dir)) {
      try {
        if (this.exists(dir)) rmdirSync(join(this.dir, dir));
      } catch {
        return;
      }
    }
  }

  /** Keeps a copy of a file that is about to be replaced, and says where. */
  setAside(path: string): string {
    const copy = join(this.dir, STATE_DIR, `${path.replaceAll("/", "-")}.${Date.now()}.unreadable`);
    this.#guarded(path, (full) => copyFileSync(full, copy));
    return copy;
  }

  /** Tells readers that the links may be incomplete, until `tidy`. */
  markLinking(): void {
    this.#guarded(LINKING_FILE, (full) => writeFileSync(full, ""));
  }

  tidy(): void {
    for (const file of [this.#temporary, join(this.dir, LINKING_FILE)]) rmSync(file, { force: true });
  }
}
