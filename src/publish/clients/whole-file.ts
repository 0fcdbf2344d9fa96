import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { codeOf, HarvestError, messageOf } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import { makeFolder } from "../../tree/files.js";
import type { Inventory } from "../documents/inventory.js";

/** A file that is written under another name, and takes its own only when it is whole. */
export class WholeFile {
  readonly path: string;
  readonly temporary: string;
  #buffered = "";

  constructor(path: string) {
    this.path = resolve(path);
    this.temporary = join(dirname(this.path), `.${basename(path)}.${randomUUID().slice(0, 8)}.tmp`);
  }

  /** Runs something that writes the file, and says which file if the system refuses. */
  guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      if (cause instanceof HarvestError || codeOf(cause) === "") throw cause;
      throw this.#unwritable(messageOf(cause).replace(this.temporary, this.path));
    }
  }

  #unwritable(why: string): HarvestError {
    const hint = "Name a file in a folder that you may write to, on a disk that has room.";
    return new HarvestError("TARGET_UNAVAILABLE", `Cannot write ${this.path}: ${why}.`, { url: this.path, hint });
  }

  /** Makes the folder, and tries it. */
  check(): void {
    this.guarded(() => {
      makeFolder(dirname(this.path));
      if (existsSync(this.path) && !statSync(this.path).isFile()) throw this.#unwritable("it is not a regular file");
      appendFileSync(this.temporary, "");
      this.discard();
    });
  }

  append(text: string): void {
    this.#buffered += text;
    if (this.#buffered.length >= 1 << 20) this.#flush();
  }

  #flush(): void {
    this.guarded(() => appendFileSync(this.temporary, this.#buffered));
    this.#buffered = "";
  }

  /** Replacing a file with one that lacks the unread documents would be deleting them. */
  assertNoLoss({ gaps }: Inventory): void {
    if (gaps.unreadable === 0 || !existsSync(this.path)) return;
    const message = `${this.path} was left as it is, because ${plural(gaps.unreadable, "file")} of the tree cannot be read.`;
    const hint = "Repair the tree, or delete that file to have it written without them.";
    throw new HarvestError("TREE_UNREADABLE", message, { url: this.path, hint });
  }

  finish(): void {
    this.#flush();
    this.guarded(() => {
      const file = openSync(this.temporary, "r+");
      try {
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(this.temporary, this.path);
    });
  }

  /** Does nothing after `finish`. */
  discard(): void {
    rmSync(this.temporary, { force: true });
  }
}
