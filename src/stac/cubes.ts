// The assets by which a Collection lists its cubes. A later stage adds them, so a harvest takes them for no edit.
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { datacube } from "./extensions/datacube.js";
import type { Asset } from "./types.js";

/** True on a Collection that is to have cubes. */
export const CUBES = "tds2stac:cubes";

export const CUBES_FOLDER = "cubes";

const OWN_HREF = new RegExp(`^\\./${CUBES_FOLDER}/\\w+_[0-9a-f]{8}\\.(json|parq)$`);
const DATACUBE = `https://stac-extensions.github.io/datacube/${datacube.version}/schema.json`;

export function cubeAssetsIn({ assets }: JsonObject): [key: string, href: string][] {
  return Object.entries(objectOf(assets)).flatMap(([key, asset]): [string, string][] => {
    const { href } = objectOf(asset);
    return isText(href) && OWN_HREF.test(href) ? [[key, href]] : [];
  });
}

/** A Collection with these cubes in place of those that it has. */
export function withCubes(collection: JsonObject, cubes: Record<string, Asset>): JsonObject {
  const former = cubeAssetsIn(collection).map(([key]) => key);
  if (former.length + Object.keys(cubes).length === 0) return collection;
  const others = Object.entries(objectOf(collection["assets"])).filter(([key]) => !former.includes(key));
  const assets = { ...Object.fromEntries(others), ...cubes };
  const extensions = listOf(collection["stac_extensions"]);
  const usesDatacube = [collection, collection["summaries"], ...Object.values(assets)].some(
    (fields) => "cube:dimensions" in objectOf(fields),
  );
  return {
    ...collection,
    stac_extensions: usesDatacube
      ? [...new Set([...extensions, DATACUBE])]
      : extensions.filter((url) => url !== DATACUBE),
    assets: Object.keys(assets).length > 0 ? assets : undefined,
  };
}
