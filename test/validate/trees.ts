/** Small trees, and stand-ins for the core schemas, so that no test needs the official ones or their hosts. */
import { scratch, scratchFile } from "../support/index.js";

export const link = (rel: string, href: string) => ({ rel, href });

export const catalog = (links: object[] = [], more = {}) => ({
  type: "Catalog",
  stac_version: "1.1.0",
  id: "root",
  description: "A catalog",
  links,
  ...more,
});

export const collection = (
  links: object[] = [],
  { bbox = [0, 40, 20, 60], interval = ["2020-01-01T00:00:00Z", "2020-12-31T00:00:00Z"], ...more }: any = {},
) =>
  catalog(links, {
    type: "Collection",
    id: "c",
    license: "MIT",
    extent: { spatial: { bbox: [bbox] }, temporal: { interval: [interval] } },
    ...more,
  });

export const item = (more = {}) => ({
  type: "Feature",
  stac_version: "1.1.0",
  id: "a",
  collection: "c",
  bbox: [10, 50, 10, 50],
  geometry: { type: "Point", coordinates: [10, 50] },
  properties: { datetime: "2020-06-01T00:00:00Z" },
  assets: {},
  links: [link("collection", "./collection.json")],
  ...more,
});

export function folderOf(files: Record<string, unknown>, dir = scratch()) {
  for (const [name, content] of Object.entries(files))
    scratchFile(name, typeof content === "string" ? content : JSON.stringify(content), dir);
  return dir;
}

/** A root, a Collection and an Item, with any of them replaced and other files added. */
export const treeOf = (files: Record<string, unknown> = {}, dir?: string) =>
  folderOf(
    {
      "catalog.json": catalog([link("child", "./c/collection.json")]),
      "c/collection.json": collection([link("item", "./a.json")]),
      "c/a.json": item(),
      ...files,
    },
    dir,
  );

/** A folder that serves as --schemas or as a filled cache. */
export const standIns = (more: Record<string, unknown> = {}, dir?: string) =>
  folderOf(
    {
      ...Object.fromEntries(
        ["item", "collection", "catalog"].map((kind) => [
          `schemas.stacspec.org/v1.1.0/${kind}-spec/json-schema/${kind}.json`,
          { required: ["id", "links"], properties: { id: { type: "string" } } },
        ]),
      ),
      ...more,
    },
    dir,
  );
