import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { warning } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { isText, objectOf } from "../../common/json.js";
import { JSON_TYPE } from "../../stac/item.js";
import { chunksOf } from "../../tree/files.js";
import { isPlainUtf8 } from "../../tree/read-node.js";
import { failureOf, isHidden, linksIn, realPathOf } from "../../tree/read-tree.js";
import type { LoadedEntry, Inventory } from "../documents/inventory.js";
import { isAbsolute, STRUCTURAL } from "../documents/portable.js";
import type { PublishState } from "./state.js";
import type { Upload } from "./remote.js";
import type { Publication, DocumentKind } from "../job.js";

export interface FileUpload extends Upload {
  type: string;
  /** A document that an editor has saved in another encoding is sent as UTF-8. */
  needsRecoding: boolean;
}

type Wanted = Pick<FileUpload, "kind" | "path" | "type" | "stage" | "parent">;

const BYTES = "application/octet-stream";

/** An asset may be a folder, as a Zarr store is. */
function* filesUnder(tree: Inventory, folder: string): Generator<string> {
  for (const entry of readdirSync(tree.file(folder), { withFileTypes: true })) {
    const path = posix.join(folder, entry.name);
    if (isHidden(path)) continue;
    if (entry.isFile()) yield path;
    else if (entry.isDirectory()) yield* filesUnder(tree, path);
  }
}

/** The files of the folder that a document points to, other than the documents of the tree. */
function* attachmentsOf(
  { tree, problem }: Publication,
  state: PublishState,
  { path: parent, document }: LoadedEntry,
): Generator<Wanted> {
  const assets = Object.values(objectOf(document["assets"])).map(objectOf);
  const links = linksIn(document).filter(({ rel }) => !STRUCTURAL.has(rel));
  for (const { href, type } of [...assets, ...links]) {
    if (!isText(href)) continue;
    const [path, url] = [tree.pathTo(parent, href), tree.file(parent)];
    // A symbolic link must not carry a file from elsewhere, or the state, into a bucket that may be public.
    const found = path === undefined ? undefined : realPathOf(tree, path);
    if (path === undefined || !found || "failure" in found) {
      if (path !== undefined) state.spare(path);
      if (!isAbsolute(href))
        problem(
          warning("OUTSIDE_TREE", url, `${url} points to ${href}, which is missing, hidden or outside the folder.`),
        );
      continue;
    }
    const stated = found.isFile && isText(type) && /^[ -~]+$/.test(type) ? type : BYTES;
    for (const file of found.isFile ? [path] : filesUnder(tree, path)) {
      if (!tree.has(file)) yield { kind: "others", path: file, type: stated, stage: "attachments", parent };
    }
  }
}

async function* wantedFiles(job: Publication, state: PublishState): AsyncGenerator<Wanted> {
  const { tree } = job;
  for (const documents of [tree.items(), tree.catalogs()]) {
    for await (const read of documents) yield* attachmentsOf(job, state, read);
  }
  for await (const { path, parent } of tree.items()) {
    yield { kind: "items", path, parent, type: "application/geo+json", stage: "items" };
  }
  for await (const { path, parent, document } of tree.catalogs()) {
    const kind: DocumentKind = document["type"] === "Collection" ? "collections" : "others";
    yield { kind, path, parent, type: JSON_TYPE, stage: `parent ${path}` };
  }
}

async function measured({ tree, settings }: Publication, wanted: Wanted): Promise<FileUpload | undefined> {
  const needsRecoding = wanted.stage !== "attachments" && !isPlainUtf8(tree.file(wanted.path));
  const hash = createHash("sha256").update(needsRecoding ? `${wanted.type} recoded` : wanted.type);
  let bytes = 0;
  try {
    for (const chunk of chunksOf(tree.file(wanted.path))) {
      hash.update(chunk);
      bytes += chunk.length;
      await yieldIfBusy(settings.signal);
    }
  } catch (error) {
    settings.signal?.throwIfAborted();
    tree.unreadable(wanted.path, failureOf(error).reason);
    return undefined;
  }
  return { ...wanted, collection: "", id: wanted.path, hash: hash.digest("base64"), bytes, needsRecoding };
}

/** The files that the root leads to, each before any that links down to it. */
export async function* fileUploads(job: Publication, state: PublishState): AsyncGenerator<FileUpload> {
  for await (const wanted of wantedFiles(job, state)) {
    const upload = await measured(job, wanted);
    if (upload) yield upload;
  }
}
