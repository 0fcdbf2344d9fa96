/** The geometries of CQL2 text, which are Well-Known Text, as GeoJSON. */
import { own } from "../../common/json.js";
import { checkDepth } from "./json.js";
import type { Tokens } from "./tokens.js";

const TYPES = {
  point: "Point",
  multipoint: "MultiPoint",
  linestring: "LineString",
  multilinestring: "MultiLineString",
  polygon: "Polygon",
  multipolygon: "MultiPolygon",
  geometrycollection: "GeometryCollection",
};

export const geometryTypeOf = (word: string): string | undefined => own(TYPES, word.toLowerCase());

/** A position, or a list in brackets. */
function coordinatesOf(tokens: Tokens, depth: number): unknown[] {
  checkDepth(depth);
  if (tokens.skip("(")) return tokens.list(() => coordinatesOf(tokens, depth + 1));
  const position: number[] = [];
  while (tokens.next?.kind === "number") position.push(Number(tokens.take("number")));
  return position.length > 0 ? position : tokens.fail("a position");
}

/** Reads what follows the name of a geometry and its opening bracket. */
export function wktGeometry(tokens: Tokens, type: string, member: () => unknown): unknown {
  if (type === "GeometryCollection") return { type, geometries: tokens.list(member) };
  const list = tokens.list(() => coordinatesOf(tokens, 0));
  // The points of a MULTIPOINT may have brackets of their own, or none.
  if (type === "MultiPoint") return { type, coordinates: list.map((point) => point.flat()) };
  return { type, coordinates: type === "Point" && list.length === 1 ? list[0] : list };
}
