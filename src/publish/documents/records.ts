import { digest } from "../../common/digest.js";
import { warning } from "../../common/errors.js";
import { isText } from "../../common/json.js";
import { encodeSegments, printable } from "../../common/text.js";
import type { Bbox } from "../../geo/types.js";
import { folderUrl, hrefOf } from "../../tree/read-tree.js";
import { DiskMap } from "../../common/sqlite.js";
import type { Document, LoadedEntry } from "./inventory.js";
import {
  itemFaultOf,
  inCollection,
  isAbsolute,
  localHrefOf,
  moved,
  overallBox,
  withFootprint,
  withUncrossedExtent,
  withoutYearZero,
  type Moved,
} from "./portable.js";
import { reject, type Publication } from "../job.js";

/** A Collection or an Item that is ready to leave its folder. */
export interface StacRecord {
  kind: "collections" | "items";
  path: string;
  /** The Collection's own id, or that of the Item's Collection; "" if it has none. */
  collection: string;
  document: Document;
  /** Stands for what pgSTAC lends an Item from its Collection, so that a change there has the Item sent again. */
  basis: string;
}

/** What a server asks of records, beyond what a file does. */
export interface ServerRules {
  /** Where the server shows a Collection. */
  collectionHref(id: string): string;
  /** Told of each file that was rejected here, whose earlier copy must stay. */
  spare(path: string): void;
}

interface Known {
  href: string;
  box: Bbox | undefined;
  basis: string;
}

/** `.` and `..` would name something else in a URL. */
const idFault = (id: string): string | undefined =>
  /^\.\.?$/.test(id) || printable(id) !== id ? "its id is only dots, or holds a control character" : undefined;

class Records {
  readonly #job: Publication;
  readonly #server: ServerRules | undefined;
  /** A file can point at this disk, for want of better. A server cannot. */
  readonly #base: string | undefined;
  readonly #collections = new Map<string, Known>();
  readonly #ids = new DiskMap();
  #hasWarnedOfLocal = false;

  constructor(job: Publication, server: ServerRules | undefined) {
    this.#job = job;
    this.#server = server;
    this.#base = job.tree.base ?? (server ? undefined : folderUrl(job.tree.dir));
  }

  /** Without a base, a server gets no relative hrefs. */
  #warnOfDropped(path: string, { assets, links }: Moved["relative"]): void {
    const [href] = [...assets, ...links];
    if (href === undefined || this.#base) return;
    const url = this.#job.tree.file(path);
    this.#job.problem(warning("RELATIVE_HREF", url, `The relative hrefs of ${url}, such as ${href}, were left out.`));
  }

  /** Once, since as a rule every Item has one: the link to its Collection. */
  #warnOfLocal(path: string, document: Document): void {
    const href = this.#hasWarnedOfLocal ? undefined : localHrefOf(document);
    if (href === undefined) return;
    this.#hasWarnedOfLocal = true;
    const message = `${this.#job.counts.target} gets file: links, such as ${href}, which work only on this machine.`;
    this.#job.problem(warning("RELATIVE_HREF", this.#job.tree.file(path), message));
  }

  /** @returns the record, or why there is none */
  collection({ path, document: found }: LoadedEntry): StacRecord | string {
    const { id } = found;
    const fault = this.#collections.has(id) ? `another Collection has the id ${id}` : idFault(id);
    if (fault) return fault;
    const { document, relative } = moved(found, path, this.#base);
    this.#warnOfDropped(path, relative);
    const basis = digest(JSON.stringify([found["stac_version"], found["item_assets"]]));
    const href = this.#server?.collectionHref(id) ?? `${this.#base}${encodeSegments(path)}`;
    this.#collections.set(id, { href, box: overallBox(found), basis });
    this.#warnOfLocal(path, document);
    const searchable = withUncrossedExtent(this.#server ? withoutYearZero(document) : document);
    return { kind: "collections", path, collection: id, document: searchable, basis };
  }

  /** A file can hold an Item whose Collection is published elsewhere. */
  #foreignHref(item: Document, path: string): string | undefined {
    const href = hrefOf(item, "collection");
    if (this.#server || href === undefined) return undefined;
    return isAbsolute(href) ? href : URL.parse(href, `${this.#base}${encodeSegments(path)}`)?.href;
  }

  item({ path, owner, document: found }: LoadedEntry): StacRecord | string {
    const collection = isText(found["collection"]) ? found["collection"] : (owner ?? "");
    const known = this.#collections.get(collection);
    const href = known?.href ?? this.#foreignHref(found, path);
    if (collection && !href) return `its Collection, ${collection}, is not in the tree`;
    if (!collection && this.#server) return "it is in no Collection, and a server needs one";
    const { document, relative } = moved(found, path, this.#base);
    if (!this.#base && relative.assets.length > 0) {
      return `its asset ${relative.assets[0]} is relative; say where the tree is served with --base-url`;
    }
    const placed = this.#job.settings.inheritBbox ? withFootprint(document, known?.box) : document;
    const fault = idFault(found.id) ?? itemFaultOf(placed);
    if (fault) return fault;
    if (this.#ids.addIfNew(JSON.stringify([collection, found.id])) !== undefined) {
      return `another Item of its Collection has the id ${found.id}`;
    }
    this.#warnOfDropped(path, relative);
    const linked = collection && href ? inCollection(placed, collection, href) : placed;
    this.#warnOfLocal(path, linked);
    return { kind: "items", path, collection, document: linked, basis: known?.basis ?? "" };
  }

  close(): void {
    this.#ids.close();
  }
}

/** A tree's Collections, and then its Items. What cannot be published is rejected on the way. */
export async function* recordsOf(job: Publication, server?: ServerRules): AsyncGenerator<StacRecord> {
  const records = new Records(job, server);
  const passed = (kind: StacRecord["kind"], { path }: LoadedEntry, result: StacRecord | string): StacRecord[] => {
    if (!isText(result)) return [result];
    server?.spare(path);
    reject(job, kind, path, result);
    return [];
  };
  try {
    for await (const read of job.tree.catalogs()) {
      if (read.document["type"] === "Collection") yield* passed("collections", read, records.collection(read));
    }
    for await (const read of job.tree.items()) yield* passed("items", read, records.item(read));
  } finally {
    records.close();
  }
}
