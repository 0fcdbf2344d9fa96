import { join } from "node:path";
import { warning, type Problem } from "../common/errors.js";
import { parseOwn, type JsonObject } from "../common/json.js";
import { uniqueBy } from "../common/lists.js";
import { describeFaults, parentFaults } from "../stac/check.js";
import type { Link } from "../stac/types.js";
import { baselineIn, checksumsOf, GENERATED } from "./checksums.js";
import { baselinesOf, keepEdits } from "./edits.js";
import type { TreeFiles } from "./files.js";
import { parentText } from "./layout.js";
import { linksIn } from "./read-tree.js";

/** What is remembered of a file that people may edit. */
export interface Written {
  /** What was generated for it. In a file that has no checksums, anything else is an edit. */
  bases: JsonObject[];
  /** The file as it was written, less its links to our Items, and its stamp. They spare reading a large one again. */
  head?: JsonObject;
  stamp?: string;
  /** Set while it is only there for the first Items to link to. */
  preliminary?: true;
}

/** A `catalog.json` or `collection.json`. */
export interface Editable {
  files: TreeFiles;
  path: string;
  type: "Catalog" | "Collection";
  written: Written;
  /** Must have stored it for good when it returns. */
  save: (written: Written) => void;
  /** Whether a link is one of those that are made anew each time, and so no part of the head. */
  isStreamed: (link: Link) => boolean;
  report: (problem: Problem) => void;
}

/** A document as this run makes it. */
export interface Generated {
  document: JsonObject;
  /** The fields that an option set. */
  asked: string[];
  /** The keys of the start URLs that it is from. */
  sources: string[];
  preliminary?: true;
}

/** The document as it is now, edits included; nothing if there is none. */
export function currentHead({ files, path, type, written, isStreamed, report }: Editable): JsonObject | undefined {
  const stamp = files.stamp(path);
  if (stamp === undefined) return undefined;
  if (stamp === written.stamp) return written.head;
  const found = files.read(path);
  if (found?.["type"] === type) {
    return { ...found, links: linksIn(found).filter((link) => !isStreamed(link)) };
  }
  const url = join(files.dir, path);
  const message = `${url} is not a STAC ${type} in JSON and was written anew; the old file is ${files.setAside(path)}.`;
  report(warning("OUTPUT_UNREADABLE", url, message));
  return written.head;
}

/** What the file will hold is saved first, in case the run dies. */
function write(
  { files, path, written, save }: Editable,
  next: Written & { head: JsonObject },
  streamed: Iterable<Link>,
): void {
  save({ ...next, bases: uniqueBy([...written.bases, ...next.bases], checksumsOf) });
  files.writePieces(path, parentText(next.head, streamed));
  save({ ...next, stamp: files.stamp(path) });
}

/** Writes a generated document with the edits of `current` kept. */
export function writeEditable(
  editable: Editable,
  current: JsonObject | undefined,
  { document, asked, sources, preliminary }: Generated,
  streamed: Iterable<Link> = [],
): void {
  const { files, path, type, written, report } = editable;
  const base = parseOwn<JsonObject>(JSON.stringify(document));
  const fresh = { ...base, [GENERATED]: { sources, checksums: checksumsOf(base) } };
  const head = current ? keepEdits(fresh, current, baselinesOf(current, written.bases), asked) : fresh;
  const faults = parentFaults(head, type);
  if (faults.length > 0) {
    const url = join(files.dir, path);
    report(
      warning("INVALID_STAC", url, `An edit in ${url} was kept, but is not valid STAC: ${describeFaults(faults)}.`),
    );
  }
  write(editable, { bases: [base], head, preliminary }, streamed);
}

/** Writes a document with its text as it is, and new links. */
export function relinkEditable(
  editable: Editable,
  current: JsonObject,
  sources: string[],
  streamed: Iterable<Link>,
): void {
  const checksums = baselineIn(current)?.checksums;
  const head =
    checksums === undefined || sources.length === 0 ? current : { ...current, [GENERATED]: { sources, checksums } };
  write(editable, { ...editable.written, head, stamp: undefined }, streamed);
}
