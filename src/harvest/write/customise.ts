/** Applies the options and hooks of a run to the root and to each Collection. */
import { digest } from "../../common/digest.js";
import { problemOf, type Problem } from "../../common/errors.js";
import { given, isText } from "../../common/json.js";
import { parentFaults } from "../../stac/check.js";
import { buildCatalog, type CatalogOrigin } from "../../stac/collection.js";
import { declareExtensions } from "../../stac/extensions/index.js";
import { JSON_TYPE } from "../../stac/item.js";
import type { Catalog, Collection } from "../../stac/types.js";
import type { Customise } from "./collections.js";
import type { RootDraft } from "./root.js";
import { encodeOnce } from "../../thredds/urls.js";
import { ASSET_KEYS } from "../adopt/python/asset-keys.js";
import { encodedHref, setFields, stacFields } from "../curate/fields.js";
import { imageAsset } from "../enrich/images.js";
import type { CollectionFields } from "../options/collections.js";
import { collectionVariables } from "../enrich/variables.js";
import { chain, contextFor } from "../plugins/hooks.js";
import { pick } from "../../options/check.js";
import { OUTPUT } from "../options/output.js";
import { setupOfEntry, type Setup } from "../setup.js";

type Report = (problem: Problem) => void;

/** The root as this run's start catalog, options and hooks make it. If a hook fails, the root is written without hooks. */
export function rootDraft(origin: CatalogOrigin, { settings, plugins }: Setup, report: Report): RootDraft {
  const { id, title, description, baseUrl, stacVersion } = settings;
  const asked = given({ id, title, description });
  const catalog: Catalog = { ...buildCatalog(origin, stacVersion), ...asked };
  if (settings.inheritsAssetKeys) catalog[ASSET_KEYS] = "name";
  if (baseUrl)
    catalog.links.unshift({
      rel: "self",
      href: encodeOnce(baseUrl.replace(/\/(catalog\.json)?$/, "")) + "/catalog.json",
      type: JSON_TYPE,
    });
  const subject = { label: "the root Catalog", url: origin.url, report };
  return {
    catalog,
    asked: Object.keys(asked),
    customise: (plain) =>
      chain(
        plugins,
        "catalog",
        subject,
        structuredClone(plain),
        (plugin, value) => plugin.catalog?.(value, contextFor(plugin, subject)),
        (value) => parentFaults(value, "Catalog"),
      ).catch((error: unknown) => {
        report(problemOf(error, origin.url));
        return plain;
      }),
  };
}

/** A hash of all that a run's options and plugins do to the text of a Collection. */
export function collectionOptions({ settings, fingerprint, loaded }: Setup): string {
  const ofRoot = { out: undefined, id: undefined, title: undefined, description: undefined, baseUrl: undefined };
  const own = pick(OUTPUT, { ...settings, ...ofRoot });
  return digest(JSON.stringify([own, settings.collections, fingerprint, loaded.map((plugin) => plugin.fingerprint)]));
}

/** Marks the Collection of an entry, so that it is not taken for its catalog's when the ledger is lost. */
export const CURATED = "tds2stac:curated";

function curateCollection(collection: Collection, fields: CollectionFields): void {
  collection.links = setFields(collection, collection.links, fields, collection.stac_version);
  if (isText(fields.thumbnail))
    collection.assets = { ...collection.assets, thumbnail: imageAsset(encodedHref(fields.thumbnail), ["thumbnail"]) };
}

/** Applies the options and hooks to each Collection. If a hook fails, it gives the Collection without hooks. */
export function collectionCustomiser(setup: Setup, report: Report): Customise {
  return async (built, { origin, curation = {}, items, variables }) => {
    const { settings, plugins, extraFields } = setupOfEntry(setup, curation.entry);
    const fields = { license: settings.license, ...curation };
    const asked = stacFields(fields, built.stac_version);
    const plain: Collection = { ...built };
    if (origin?.isEntry) plain[CURATED] = true;
    if (settings.cubes) plain["tds2stac:cubes"] = true;
    curateCollection(plain, fields);
    declareExtensions(plain);
    const subject = { label: `the collection ${built.id}`, url: origin?.url ?? "", report };
    const shared = { items, variables: { ...collectionVariables(plain), ...variables } };
    try {
      const collection = await chain(
        plugins,
        "collection",
        subject,
        structuredClone(plain),
        (plugin, value) => plugin.collection?.(value, { ...contextFor(plugin, subject), ...shared }),
        (value) =>
          value.id === built.id
            ? parentFaults(value, "Collection")
            : [{ field: "id", message: "is fixed before this hook runs: use the collectionId hook" }],
      );
      // An entry is about this one Collection, so it beats what is said of all.
      if (origin?.isEntry) curateCollection(collection, curation);
      declareExtensions(collection);
      return { document: collection, asked: [...Object.keys(asked), ...extraFields], failed: false };
    } catch (error) {
      report(problemOf(error, subject.url));
      return { document: plain, asked: Object.keys(asked), failed: true };
    }
  };
}
