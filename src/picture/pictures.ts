/** Keeps a picture in the folder of each Collection whose thumbnail asset asks for one. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../common/digest.js";
import { messageOf, warning, type Problem } from "../common/errors.js";
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { DatasetClient } from "../describe/documents.js";
import type { Source } from "../describe/provenance.js";
import { dap2 } from "../describe/routes/dap2/index.js";
import { dap4 } from "../describe/routes/dap4/index.js";
import { download } from "../describe/routes/file/index.js";
import type { Route } from "../describe/routes/route.js";
import { thinned } from "../geo/drawing.js";
import { isGeometry } from "../geo/geojson.js";
import type { Footprint } from "../geo/types.js";
import type { HttpClient } from "../net/client.js";
import { Refusal } from "../net/refusal.js";
import { bboxOf } from "../stac/extent.js";
import { FEATURE_TYPE } from "../stac/types.js";
import { sourcesIn } from "../tree/checksums.js";
import type { TreeFiles } from "../tree/files.js";
import { collectionPath } from "../tree/layout.js";
import { readNode } from "../tree/read-node.js";
import { openTree, type Tree } from "../tree/read-tree.js";
import { followLinks } from "../tree/walk-tree.js";
import type { XmlLimits } from "../xml/parse.js";
import { PICTURE_ASSET, PICTURE_FILE } from "./asset.js";
import { drawField } from "./field.js";
import { drawFootprints } from "./footprints.js";
import { encodePng, sourceOfPng, type Picture } from "./png.js";

export interface PictureJob {
  files: TreeFiles;
  /** The key of the run's start URL. The run may ask only its own server. */
  source: string;
  http: HttpClient;
  /** `sources` are the services that may be asked. */
  settings: XmlLimits & { sources: readonly Source[]; signal?: AbortSignal };
  report: (problem: Problem) => void;
}

/** What a download may cost. A DAP server sends only the values that are drawn. */
const CEILING = { requests: 20, bytes: 16_000_000 };

/** How many Items are looked at for one with a grid, and how many footprints are drawn. */
const MOST = { candidates: 20, footprints: 500 };

const NOT_PLAIN_DOWNLOAD: unknown[] = ["opendap", "dap4"];

/** The ways to open an Item's file, the cheapest first. */
function routesTo(item: JsonObject): [Route, string][] {
  const assets = Object.values(objectOf(item["assets"])).map(objectOf);
  const by = (route: Route, fits: (roles: unknown[]) => boolean): [Route, string][] => {
    const { href } = assets.find(({ roles }) => listOf(roles).includes("data") && fits(listOf(roles))) ?? {};
    return isText(href) && /^https?:/.test(href) ? [[route, href.replace(/([?&]dap4\.checksum=true)?#.*/, "")]] : [];
  };
  return [
    ...by(dap2, (roles) => roles.includes("opendap")),
    ...by(download, (roles) => !roles.some((role) => NOT_PLAIN_DOWNLOAD.includes(role))),
    ...by(dap4, (roles) => roles.includes("dap4")),
  ];
}

/**
 * Nothing if the file has nothing to draw, or every route refuses it.
 *
 * @throws if no route gave it, and one failed in a way that may pass
 */
async function readPicture(item: JsonObject, { http, settings }: PictureJob): Promise<Picture | undefined> {
  let failure: unknown;
  for (const [route, url] of routesTo(item).filter(([{ source }]) => settings.sources.includes(source))) {
    try {
      const dataset = await route.open(url, new DatasetClient(http, settings), CEILING);
      return await drawField(dataset, bboxOf(item["bbox"])?.[0] ?? -180).finally(() => dataset.close());
    } catch (error) {
      if (!(error instanceof Refusal)) failure ??= error;
    }
  }
  if (failure) throw failure;
  return undefined;
}

/** In the order of their ids, so that files which come later do not change the picture. */
async function itemPaths(tree: Tree, root: string, signal?: AbortSignal): Promise<string[]> {
  const paths: string[] = [];
  await followLinks(
    { ...tree, root },
    async ({ path, from }, descend) => {
      if (from?.rel === "item") return void paths.push(path);
      const node = await readNode(tree, path);
      if ("links" in node) await descend(node.links);
    },
    { signal },
  );
  return paths;
}

function firstGrid(files: TreeFiles, paths: string[]): JsonObject | undefined {
  for (const path of paths.slice(0, MOST.candidates)) {
    const item = files.read(path);
    const type = objectOf(item?.["properties"])[FEATURE_TYPE];
    if (type === "grid" || type === "swath") return item;
  }
  return undefined;
}

const footprintsIn = (files: TreeFiles, paths: string[]): Footprint[] =>
  thinned(paths, MOST.footprints).flatMap((path) => {
    const { bbox: stated, geometry } = files.read(path) ?? {};
    const bbox = bboxOf(stated);
    return bbox && isGeometry(geometry) ? [{ bbox, geometry }] : [];
  });

/** @param drawnFrom what the picture that is there stands for */
async function updatePicture(tree: Tree, id: string, drawnFrom: string | undefined, job: PictureJob): Promise<void> {
  const { files, settings } = job;
  const save = (picture: Picture, source: string): boolean =>
    files.write(`${id}/${PICTURE_FILE}`, encodePng(picture, source));
  const paths = await itemPaths(tree, collectionPath(id), settings.signal);
  const grid = firstGrid(files, paths);
  const footprints = grid ? undefined : footprintsIn(files, paths);
  // An Item has its file's date and size, so a file that is written again is read again.
  const source = digest(JSON.stringify(grid ?? footprints), 16);
  if (source === drawnFrom) return;
  try {
    save((grid && (await readPicture(grid, job))) ?? drawFootprints(footprints ?? footprintsIn(files, paths)), source);
  } catch (error) {
    // It stands for nothing, so the next run tries again.
    if (drawnFrom === undefined) save(drawFootprints(footprintsIn(files, paths)), "");
    throw error;
  }
}

/** A failure is only a warning, and leaves the picture that was there. */
export async function updatePictures(job: PictureJob): Promise<void> {
  const { files, source, report, settings } = job;
  const tree = openTree(files.dir);
  const updateFolder = async (id: string): Promise<void> => {
    const file = join(files.dir, id, PICTURE_FILE);
    const drawnFrom = existsSync(file) ? sourceOfPng(readFileSync(file)) : undefined;
    const isSomeoneElses = drawnFrom === undefined && existsSync(file);
    const node = await readNode(tree, collectionPath(id));
    const collection = "document" in node ? node.document : {};
    const isWanted = objectOf(objectOf(collection["assets"])["thumbnail"])["href"] === PICTURE_ASSET.href;
    if (!isWanted && drawnFrom !== undefined) files.remove(`${id}/${PICTURE_FILE}`);
    const isOurs = (sourcesIn(collection)[0] ?? source) === source;
    if (isWanted && isOurs && !isSomeoneElses) await updatePicture(tree, id, drawnFrom, job);
  };
  for (const id of readdirSync(files.dir)) {
    await updateFolder(id).catch((error: unknown) => {
      settings.signal?.throwIfAborted();
      report(warning("NO_PICTURE", join(files.dir, id), `The picture of ${id} was not drawn: ${messageOf(error)}`));
    });
  }
}
