/** Which adopted Collection was made from a catalog. */
import { percentDecode } from "../../common/text.js";
import { PYTHON_SUFFIXES, pythonSlug } from "../../stac/ids.js";
import { catalogPage } from "../../thredds/urls.js";
import { isAutomaticId } from "./python/documents.js";

/** Every id that TDS2STAC may have given the Collection of a catalog. */
export function pythonIds(url: string): string[] {
  const forms = [url, percentDecode(url)].flatMap((form) => [form, catalogPage(form)]);
  return forms.flatMap((form) => [form, ...PYTHON_SUFFIXES.map((word) => `${form}-${word}`)]).map(pythonSlug);
}

/** The adopted Collections that no catalog has claimed yet, and that may be this one's. */
export interface AdoptedCandidates {
  /** The id that a new Collection would get. */
  proposedId: string;
  /** Those that have that id or one of TDS2STAC's for the catalog, the likeliest first. */
  named: string[];
  /** The one that holds the catalog's first dataset, or else the one that links to the catalog. */
  holder?: string;
}

export function chooseAdopted({ proposedId, named, holder }: AdoptedCandidates): string | undefined {
  if (holder !== undefined && named.includes(holder)) return holder;
  // One that is named after another catalog, mostly further down, keeps its Items but does not become this one's.
  const isAnothers = holder !== undefined && (holder.startsWith(`${proposedId}_`) || isAutomaticId(holder));
  return named[0] ?? (isAnothers ? undefined : holder);
}
