/** Draws footprints over the land, in plain longitude and latitude. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseOwn } from "../common/json.js";
import { PACKAGE_ROOT } from "../common/package.js";
import { enclosing, GLOBE, widthOf } from "../geo/box.js";
import { drawingOf } from "../geo/drawing.js";
import { segmentsOf } from "../geo/segments.js";
import type { Footprint, Position } from "../geo/types.js";
import { Picture, type Colour } from "./png.js";

const LAND: Colour = [203, 210, 200, 255];
const INK: Colour = [23, 105, 194, 255];

const ASPECT = 3 / 2;
/** In degrees. A lone station needs some coast around it. */
const LEAST_WIDTH = 18;

type Pixel = [x: number, y: number];

let land: Position[][][] | undefined;

/** The coastlines that the build made for the page. */
const landPolygons = (): Position[][][] =>
  (land ??= parseOwn<Position[][][]>(readFileSync(join(PACKAGE_ROOT, "dist", "page", "land.json"), "utf8")));

/** Along each row, from one crossing of an edge to the next. */
function fill(picture: Picture, rings: Pixel[][], colour: Colour): void {
  const crossings = new Map<number, number[]>();
  for (const [[x0, y0], [x1, y1]] of rings.flatMap((ring) => segmentsOf([...ring, ...ring.slice(0, 1)]))) {
    for (let y = Math.max(Math.ceil(Math.min(y0, y1)), 0); y < Math.min(Math.max(y0, y1), picture.height); y++)
      crossings.set(y, [...(crossings.get(y) ?? []), x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)]);
  }
  for (const [y, xs] of crossings) {
    xs.sort((a, b) => a - b);
    for (let at = 0; at < xs.length; at += 2) {
      const [from = 0, to = 0] = xs.slice(at);
      for (let x = Math.max(Math.ceil(from), 0); x < Math.min(to, picture.width); x++) picture.set(x, y, colour);
    }
  }
}

function dot(picture: Picture, [x, y]: Pixel, radius: number): void {
  for (let row = Math.ceil(y - radius); row <= y + radius; row++) {
    for (let column = Math.ceil(x - radius); column <= x + radius; column++)
      if (Math.hypot(column - x, row - y) <= radius) picture.set(column, row, INK);
  }
}

function stroke(picture: Picture, path: Pixel[]): void {
  for (const [[x0, y0], [x1, y1]] of segmentsOf(path)) {
    const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0)) || 1;
    for (let step = 0; step <= steps; step++)
      dot(picture, [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps], 1.2);
  }
}

export function drawFootprints(footprints: Footprint[]): Picture {
  const box = enclosing(footprints.map(({ bbox }) => bbox)) ?? GLOBE;
  const [west, south, , north] = box;
  const width = Math.min(Math.max(1.2 * widthOf(box), 1.2 * ASPECT * (north - south), LEAST_WIDTH), 360);
  const height = Math.min(width / ASPECT, 180);
  const left = west + (widthOf(box) - width) / 2;
  const top = Math.min(Math.max((north + south + height) / 2, height - 90), 90);
  const picture = new Picture(width / height);
  const scale = picture.width / width;
  // The view may reach beyond 180°, so all is drawn once for each turn of the globe that it shows.
  const turns = [-360, 0, 360].filter((turn) => turn + 200 > left && turn - 200 < left + width);
  const pixels = (path: Position[], turn: number): Pixel[] =>
    path.map(([lon, lat]) => [(lon + turn - left) * scale - 0.5, (top - lat) * scale - 0.5]);
  for (const turn of turns) {
    const continents = landPolygons().map((rings) => rings.map((ring) => pixels(ring, turn)));
    for (const rings of continents) fill(picture, rings, LAND);
  }
  for (const { lines, points } of footprints.map((footprint) => drawingOf(footprint, 6 / scale))) {
    for (const turn of turns) {
      for (const line of lines) stroke(picture, pixels(line, turn));
      for (const point of pixels(points, turn)) dot(picture, point, 4);
    }
  }
  return picture;
}
