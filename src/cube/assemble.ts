// Puts the sequences of a cube together as a Zarr group, whose chunks are given one by one.
import type { Attributes } from "../cf/variable.js";
import { own, recordOf, type JsonObject } from "../common/json.js";
import { uniqueBy } from "../common/lists.js";
import { unravel } from "../formats/chunks/index.js";
import { chunkCounts } from "../formats/chunks/stored.js";
import { encodeNumbers, isNumberType, product } from "../formats/values.js";
import type { Cache } from "./cache.js";
import type { Sequence } from "./join.js";
import { isSame, type ArrayLayout } from "./layout.js";
import { unitsFor } from "./time.js";
import { encodeStrings, inlineChunk, zarrayOf, zarrJson } from "./zarr.js";

/** A range of a download, or the chunk itself in base64. */
export type Reference = [url: string, start: number, size: number] | string;

export interface ZarrArray {
  name: string;
  zarray: JsonObject;
  zattrs: JsonObject;
  /** How many chunks it has along each dimension. */
  counts: number[];
  chunks: Iterable<[indices: number[], reference: Reference]>;
}

export interface ZarrGroup {
  zattrs: JsonObject;
  arrays: ZarrArray[];
}

/** An attribute that differs from file to file is true of none of the whole. */
function common<T>(sources: T[], attributesOf: (source: T) => Attributes): Attributes {
  let kept: [string, Attributes[string]][] | undefined;
  for (const source of sources) {
    const attributes = attributesOf(source);
    kept = (kept ?? Object.entries(attributes)).filter(([name, value]) => isSame(value, own(attributes, name)));
  }
  return recordOf(kept ?? []);
}

export const timelineOf = ({ files }: Sequence, name: string, cache: Cache): string[] =>
  files.flatMap(({ id }) => cache.contents(id, name).values ?? []);

export function shapeOf({ dimensions, shape }: ArrayLayout, { files, layout }: Sequence): number[] {
  const steps = files.reduce((sum, file) => sum + file.steps, 0);
  return shape.map((length, at) => (dimensions[at] === layout.dimension ? steps : length));
}

/** Each file's chunks come after those of the files before it. A constant is that of the first file. */
function* rangesOf(
  array: ArrayLayout,
  chunks: number[],
  { files, layout }: Sequence,
  cache: Cache,
): ZarrArray["chunks"] {
  const along = array.dimensions.indexOf(layout.dimension);
  let before = 0;
  for (const { id, steps } of along < 0 ? files.slice(0, 1) : files) {
    const { ranges = [], unwritten } = cache.contents(id, array.name);
    const counts = chunkCounts(along < 0 ? array.shape : array.shape.with(along, steps), chunks);
    const url = cache.url(id);
    for (const [number, [start, size]] of ranges.entries()) {
      const indices = unravel(number, counts).map((index, at) => (at === along ? before + index : index));
      if (size > 0) yield [indices, [url, start, size]];
      else if (unwritten) yield [indices, unwritten];
    }
    before += counts[along] ?? 0;
  }
}

export function assemble(cube: Sequence[], cache: Cache): ZarrGroup {
  const all = cube.flatMap((sequence) => sequence.arrays.map((array) => ({ array, sequence })));
  const sources = uniqueBy(all, ({ array }) => array.name);
  // A time and its bounds must have the same units.
  const { units, step } = unitsFor(
    sources.flatMap(({ array, sequence }) =>
      array.calendar ? timelineOf(sequence, array.name, cache).map(Number) : [],
    ),
  );

  function inlineOf(array: ArrayLayout, sequence: Sequence): { dtype: string; chunk: string } {
    const { name, role, type, dtype, calendar, values = "" } = array;
    if (role !== "timeline") return { dtype, chunk: cache.inline(values) };
    const texts = timelineOf(sequence, name, cache);
    const numbers = texts.map((text) => Number(text) / (calendar ? step : 1));
    const encoded = isNumberType(type) ? { dtype, bytes: encodeNumbers(numbers, type, true) } : encodeStrings(texts);
    return { dtype: encoded.dtype, chunk: inlineChunk(encoded.bytes) };
  }

  const arrays = sources.map(({ array, sequence }): ZarrArray => {
    const { name, dimensions, chunks, calendar } = array;
    const shape = shapeOf(array, sequence);
    const attributes = common(sequence.files, ({ id }) => cache.contents(id, name).attributes);
    const zattrs = { ...attributes, ...(calendar && { units, calendar }), _ARRAY_DIMENSIONS: dimensions };
    if (chunks) {
      const counts = chunkCounts(shape, chunks);
      return { name, zattrs, zarray: zarrayOf(array, shape), counts, chunks: rangesOf(array, chunks, sequence, cache) };
    }
    const { dtype, chunk } = inlineOf(array, sequence);
    const zarray = zarrayOf({ ...array, dtype }, shape);
    return { name, zattrs, zarray, counts: shape.map(() => 1), chunks: [[shape.map(() => 0), chunk]] };
  });
  const files = cube.flatMap((sequence) => sequence.files);
  return { zattrs: common(files, ({ id }) => cache.details(id).attributes), arrays };
}

/** How many chunks a cube has, known before it is assembled. */
export function chunksIn(cube: Sequence[]): number {
  const counts = cube.flatMap((sequence) =>
    sequence.arrays.map((array) => (array.chunks ? product(chunkCounts(shapeOf(array, sequence), array.chunks)) : 1)),
  );
  return counts.reduce((sum, count) => sum + count, 0);
}

/** The documents that describe a group and its arrays, by their keys. */
export const metadataOf = ({ zattrs, arrays }: ZarrGroup): [key: string, document: JsonObject][] => [
  [".zgroup", { zarr_format: 2 }],
  [".zattrs", zattrs],
  ...arrays.flatMap(({ name, zarray, zattrs: own }): [string, JsonObject][] => [
    [`${name}/.zarray`, zarray],
    [`${name}/.zattrs`, own],
  ]),
];

/** A group as version 1 of kerchunk's JSON, one reference a line. */
export function* referencesText(group: ZarrGroup): Generator<string> {
  const line = (key: string, value: Reference): string => `\n${JSON.stringify(key)}:${JSON.stringify(value)}`;
  const metadata = metadataOf(group).map(([key, document]) => line(key, zarrJson(document)));
  yield `{"version":1,"refs":{${metadata.join(",")}`;
  for (const { name, chunks } of group.arrays) {
    for (const [indices, reference] of chunks) {
      yield `,${line(`${name}/${indices.join(".") || 0}`, typeof reference === "string" ? `base64:${reference}` : reference)}`;
    }
  }
  yield "\n}}\n";
}
