/** Turns CQL2 text into CQL2 JSON. Only the grammar is checked here. */
import { own } from "../../common/json.js";
import { quoted } from "../query.js";
import { checkDepth, isFunction, unsupported } from "./json.js";
import { Tokens } from "./tokens.js";

const COMPARISONS = ["=", "<>", "<", "<=", ">", ">="];
const KEYWORDS = /^(and|or|not|like|between|in|is|null)$/i;

const operation = (op: string, ...args: unknown[]): unknown => ({ op, args });

/** The values up to a closing bracket. */
function values(tokens: Tokens, depth: number): unknown[] {
  checkDepth(depth);
  return tokens.list(() => value(tokens, depth));
}

/** The geometries of CQL2 text are Well-Known Text. These are their names in GeoJSON. */
const GEOMETRY_TYPES = {
  point: "Point",
  multipoint: "MultiPoint",
  linestring: "LineString",
  multilinestring: "MultiLineString",
  polygon: "Polygon",
  multipolygon: "MultiPolygon",
  geometrycollection: "GeometryCollection",
};

const geometryTypeOf = (word: string): string | undefined => own(GEOMETRY_TYPES, word.toLowerCase());

/** A position, or a list in brackets. */
function coordinatesOf(tokens: Tokens, depth: number): unknown[] {
  checkDepth(depth);
  if (tokens.skip("(")) return tokens.list(() => coordinatesOf(tokens, depth + 1));
  const position: number[] = [];
  while (tokens.next?.kind === "number") position.push(Number(tokens.take("number")));
  return position.length > 0 ? position : tokens.fail("a position");
}

/** Reads what follows the name of a geometry and its opening bracket. */
function wktGeometry(tokens: Tokens, type: string, depth: number): unknown {
  if (type === "GeometryCollection") return { type, geometries: values(tokens, depth) };
  const list = tokens.list(() => coordinatesOf(tokens, 0));
  // The points of a MULTIPOINT may have brackets of their own, or none.
  if (type === "MultiPoint") return { type, coordinates: list.map((point) => point.flat()) };
  return { type, coordinates: type === "Point" && list.length === 1 ? list[0] : list };
}

function call(tokens: Tokens, word: string, depth: number): unknown {
  checkDepth(depth);
  const name = word.toLowerCase();
  if (isFunction(name)) return { op: name, args: values(tokens, depth) };
  if (name === "bbox" || name === "interval") return { [name]: values(tokens, depth) };
  const type = geometryTypeOf(name);
  if (type) return wktGeometry(tokens, type, depth);
  if (name !== "timestamp" && name !== "date") throw unsupported(quoted(word));
  const text = tokens.take("text") ?? tokens.fail(`a ${name} in single quotes`);
  tokens.expect(")");
  return { [name]: text };
}

function value(tokens: Tokens, depth: number): unknown {
  if (tokens.skip("(")) return values(tokens, depth + 1);
  if (tokens.skip("TRUE")) return true;
  if (tokens.skip("FALSE")) return false;
  if (tokens.next?.kind === "number") return Number(tokens.take("number"));
  if (tokens.next?.kind === "text") return tokens.take("text");
  if (tokens.next?.kind === "name") return { property: tokens.take("name") };
  const word = KEYWORDS.test(tokens.next?.text ?? "") ? undefined : tokens.take("word");
  if (word === undefined) return tokens.fail("a property or a value");
  if (geometryTypeOf(word)) tokens.skip("Z");
  return tokens.skip("(") ? call(tokens, word, depth + 1) : { property: word };
}

/** LIKE, IN or BETWEEN, which NOT may come before. */
function advancedComparison(tokens: Tokens, left: unknown): unknown {
  if (tokens.skip("LIKE")) return operation("like", left, value(tokens, 0));
  if (tokens.skip("IN")) return operation("in", left, value(tokens, 0));
  if (!tokens.skip("BETWEEN")) return tokens.fail("a comparison, IS NULL, LIKE, IN or BETWEEN");
  const low = value(tokens, 0);
  tokens.expect("AND");
  return operation("between", left, low, value(tokens, 0));
}

function predicate(tokens: Tokens): unknown {
  const isCall = isFunction(tokens.next?.text.toLowerCase() ?? "");
  const left = value(tokens, 0);
  if (isCall) return left;
  for (const sign of COMPARISONS) if (tokens.skip(sign)) return operation(sign, left, value(tokens, 0));
  if (typeof left === "boolean") return left;
  const isNullTest = tokens.skip("IS");
  const isNegated = tokens.skip("NOT");
  if (isNullTest) tokens.expect("NULL");
  const test = isNullTest ? operation("isNull", left) : advancedComparison(tokens, left);
  return isNegated ? operation("not", test) : test;
}

function factor(tokens: Tokens, depth: number): unknown {
  checkDepth(depth);
  if (tokens.skip("NOT")) return operation("not", factor(tokens, depth + 1));
  if (!tokens.skip("(")) return predicate(tokens);
  const inner = expression(tokens, depth + 1);
  tokens.expect(")");
  return inner;
}

function joined(tokens: Tokens, keyword: string, operand: () => unknown): unknown {
  const args = [operand()];
  while (tokens.skip(keyword)) args.push(operand());
  return args.length === 1 ? args[0] : { op: keyword.toLowerCase(), args };
}

function expression(tokens: Tokens, depth: number): unknown {
  return joined(tokens, "OR", () => joined(tokens, "AND", () => factor(tokens, depth)));
}

/** @throws {BadQuery} */
export function cql2TextToJson(text: string): unknown {
  const tokens = new Tokens(text);
  const json = expression(tokens, 0);
  if (tokens.next) tokens.fail("AND, OR or its end");
  return json;
}
