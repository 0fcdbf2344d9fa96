/** The id of the Collection that is made from a catalog. */
import { warning } from "../../common/errors.js";
import { disambiguate } from "../../stac/ids.js";
import { collectionPath } from "../../tree/layout.js";
import { chooseAdopted, pythonIds } from "../adopt/match.js";
import { isFree } from "../adopt/python/collections.js";
import type { Store } from "../store.js";

export interface CollectionRequest {
  /** The catalog's URL. */
  url: string;
  /** What the ledger knows it by. */
  key: string;
  /** What it was known by before it moved. */
  formerKeys: string[];
  /** The URL that its id is made from: the catalog's own, or the view of a lone loose file. */
  namedAfter: string;
  proposedId: string;
  /** The identity of the first of its datasets. */
  firstDataset: string;
  /** The Collections that TDS2STAC wrote under ids of their own. */
  renamed: { id: string; linked: string }[];
}

/** The adopted Collection that was made from a catalog, if no catalog has claimed it yet. */
export function adoptedFor({ ledger }: Store, request: CollectionRequest): string | undefined {
  const { namedAfter, proposedId, firstDataset, renamed } = request;
  const ids = pythonIds(namedAfter);
  const named = [proposedId, ...ids].filter((id) => isFree(ledger, id));
  const holding = ledger.datasets.rowsOf(firstDataset).find(({ isAdopted }) => isAdopted)?.collection;
  const linking = renamed.filter(({ id, linked }) => ids.includes(linked) && isFree(ledger, id));
  const holder = holding ?? (linking.length === 1 ? linking[0]?.id : undefined);
  return chooseAdopted({ proposedId, named, holder });
}

function movedFrom({ ledger }: Store, { formerKeys }: CollectionRequest): string | undefined {
  for (const key of formerKeys) {
    const id = ledger.collections.ofCatalog(key);
    if (id === undefined || ledger.collections.get(id)?.met) continue;
    ledger.collections.forgetCatalog(key);
    return id;
  }
  return undefined;
}

/** Whether a Collection's id is to be had, as its Items go elsewhere: its entry is gone, or `--auto` was not sure of it. */
function isVacated({ ledger }: Store, id: string): boolean {
  const { origin, met } = ledger.collections.get(id) ?? {};
  const isOnlyOurs = ledger.datasets.sources(id).every((source) => source === ledger.source);
  return !met && isOnlyOurs && (origin?.isEntry === true || origin?.product?.series.length === 0);
}

function newId(store: Store, { url, key, proposedId }: CollectionRequest, isReserved: boolean): string {
  const { ledger, files, report } = store;
  const onDisk = files?.exists(collectionPath(proposedId)) || files?.exists(`${proposedId}/catalog.json`);
  const isUnused = !onDisk && !ledger.collections.get(proposedId);
  if (!isReserved && (isUnused || isVacated(store, proposedId))) {
    ledger.collections.forgetCatalogsOf(proposedId);
    return proposedId;
  }
  const id = disambiguate(proposedId, key);
  report(warning("ID_COLLISION", url, `The collection id ${proposedId} is taken, so ${url} gets ${id}.`));
  return id;
}

/**
 * The id that a catalog's Collection has had so far, or else one that is free.
 *
 * @param isReserved whether an entry of `collections` has an id
 */
export function collectionIdFor(store: Store, request: CollectionRequest, isReserved: (id: string) => boolean): string {
  const soFar =
    store.ledger.collections.ofCatalog(request.key) ?? movedFrom(store, request) ?? adoptedFor(store, request);
  return soFar === undefined || isReserved(soFar) ? newId(store, request, isReserved(request.proposedId)) : soFar;
}
