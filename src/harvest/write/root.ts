/** Writes the root Catalog. */
import { compact, isText, type JsonObject } from "../../common/json.js";
import type { Owner } from "../../ledger/ledger.js";
import { JSON_TYPE } from "../../stac/item.js";
import type { Catalog, Link } from "../../stac/types.js";
import { baselineIn, sourcesIn } from "../../tree/checksums.js";
import { currentHead, writeEditable, type Editable, type Written } from "../../tree/editable.js";
import { withoutEdits } from "../../tree/edits.js";
import { collectionPath, hrefTo, pathOfHref, ROOT_PATH } from "../../tree/layout.js";
import type { TreeStore } from "../store.js";

export interface RootDraft {
  /** What this run's start URL and options make of the root. */
  catalog: Catalog;
  /** The fields that an option set. */
  asked: string[];
  /** Runs the hooks. */
  customise: (catalog: Catalog) => Promise<JsonObject>;
}

function editable({ ledger, files, report }: TreeStore, leaving: ReadonlySet<string>): Editable {
  const isStreamed = ({ rel, href }: Link): boolean => {
    const path = rel === "child" ? pathOfHref(".", href) : undefined;
    return path !== undefined && (!files.exists(path) || leaving.has(path.split("/")[0] ?? ""));
  };
  const save = (latest: Written): void => {
    ledger.remember("root", latest);
    ledger.commit();
  };
  // With no stamp the file is always read, so that links to what has gone since are dropped.
  const written = { bases: [], ...ledger.recall("root"), stamp: undefined };
  return { files, path: ROOT_PATH, type: "Catalog", written, save, isStreamed, report };
}

/** Another start URL's root, with only what this run's options name changed. */
function amended(theirs: Catalog, { catalog, asked }: RootDraft): Catalog {
  const named = Object.fromEntries(asked.map((key) => [key, catalog[key]]));
  const self = catalog.links.find(({ rel }) => rel === "self");
  const links = self ? [...theirs.links.filter(({ rel }) => rel !== "self"), self] : theirs.links;
  return { ...theirs, ...named, links };
}

/** What the root itself says of its owner, for when the ledger is lost. */
function ownerInTree({ ledger, files }: TreeStore, draft: RootDraft): Owner | undefined {
  const found = files.read(ROOT_PATH) ?? {};
  const baseline = baselineIn(found);
  const [source] = sourcesIn(found);
  if (!baseline || source === undefined || ledger.listings.aliasesOf(ledger.source).includes(source)) return undefined;
  const { links, ...fields } = withoutEdits(found, baseline);
  return { source, catalog: { ...draft.catalog, ...fields, links: links.filter(({ rel }) => rel !== "child") } };
}

/** The root is the first start URL's. */
function ownedDraft(store: TreeStore, draft: RootDraft): Owner {
  const { ledger } = store;
  const earlier = ledger.recall("owner") ?? ownerInTree(store, draft);
  const owner =
    earlier && earlier.source !== ledger.source
      ? { source: earlier.source, catalog: amended(earlier.catalog, draft) }
      : { source: ledger.source, catalog: draft.catalog };
  ledger.remember("owner", owner);
  return structuredClone(owner);
}

/** Writes a first `catalog.json`, so that what is about to be written has a root to link to. */
export function ensureRoot(store: TreeStore, draft: RootDraft): void {
  if (store.files.exists(ROOT_PATH)) return;
  const { source, catalog } = ownedDraft(store, draft);
  writeEditable(editable(store, new Set()), undefined, { document: catalog, asked: [], sources: [source] });
}

const childLink = ({ id, title }: { id: string; title: unknown }): Link =>
  compact({
    rel: "child",
    href: hrefTo(collectionPath(id)),
    type: JSON_TYPE,
    title: isText(title) ? title : undefined,
  });

/**
 * Writes the root, linking to every Collection but those that are `leaving`.
 *
 * @returns how many that is
 */
export async function writeRoot(store: TreeStore, draft: RootDraft, leaving: ReadonlySet<string>): Promise<number> {
  const { ledger, files } = store;
  const children = ledger.collections
    .titles()
    .filter(({ id }) => !leaving.has(id) && files.exists(collectionPath(id)))
    .map(childLink);
  const { source, catalog } = ownedDraft(store, draft);
  const file = editable(store, leaving);
  const current = currentHead(file);
  const document = await draft.customise({ ...catalog, links: [...catalog.links, ...children] });
  writeEditable(file, current, { document, asked: draft.asked, sources: [source] });
  return children.length;
}
