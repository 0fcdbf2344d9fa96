/** What the ledger can learn from a file that it finds in the tree. */
import { join, posix } from "node:path";
import { warning } from "../../common/errors.js";
import { isText, listOf, objectOf, type JsonObject } from "../../common/json.js";
import type { DatasetRow } from "../../ledger/datasets.js";
import { isLink } from "../../stac/collection.js";
import { contributionOf } from "../../stac/contribution.js";
import { IDENTITY } from "../../stac/types.js";
import { addressOf } from "../../thredds/identity.js";
import { catalogKey, catalogXmlUrl, withoutView } from "../../thredds/urls.js";
import type { FileVersion } from "../../tree/files.js";
import { qualityOfItem } from "../quality/quality.js";
import type { TreeStore } from "../store.js";

/** The catalog behind a document's `via` link. */
export function viaCatalog(document: JsonObject): string | undefined {
  const href = listOf(document["links"])
    .filter(isLink)
    .find(({ rel }) => rel === "via")?.href;
  return href && /^https?:/.test(href) && URL.canParse(href) ? catalogXmlUrl(href) : undefined;
}

export function listingOf(item: JsonObject): string | null {
  const catalog = viaCatalog(item);
  return catalog === undefined ? null : catalogKey(withoutView(catalog));
}

/** Only an Item that tds2stac wrote has one. */
export function identityIn(item: JsonObject | undefined): string | undefined {
  const identity = objectOf(item?.["properties"])[IDENTITY];
  return isText(identity) && !identity.includes("\0") ? identity : undefined;
}

/** Where a Collection is from several start URLs, nothing tells which Item is from which. */
export function soleSource({ ledger }: TreeStore, [source, another]: string[]): string | null {
  return source === undefined || another !== undefined ? null : ledger.listings.successorOf(source);
}

/** Records an Item as its file has it. Its dataset is described again when it is next met. */
export function recordFound(
  { ledger, summarised }: TreeStore,
  row: DatasetRow,
  item: JsonObject,
  { stamp, hash }: FileVersion,
): void {
  const catalog = identityIn(item) && viaCatalog(item);
  ledger.items.record({ ...row, stamp, hash }, contributionOf(item, summarised), {
    address: row.address ?? (catalog ? addressOf({ access: [], catalog }) : null),
    quality: qualityOfItem(item),
    repeated: row.repeated,
    variables: row.variables,
  });
}

/** Has an Item's file that is not JSON replaced or removed. Whatever it holds is set aside first. */
export function discardItem({ ledger, files, dryRun, broken, report }: TreeStore, path: string): void {
  const url = join(files.dir, path);
  const copy = dryRun || files.examine(path)?.blank ? "" : `; the old file is ${files.setAside(path)}`;
  report(
    warning("OUTPUT_UNREADABLE", url, `${url} is not a STAC Item in JSON, and its dataset is described again${copy}.`),
  );
  broken.add(`${path.split("/")[0]}/${posix.basename(path, ".json")}`);
  ledger.sweep.add([path]);
}
