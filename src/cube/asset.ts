// The Collection asset that stands for a cube.
import { compact, objectOf, own, recordOf, type JsonObject } from "../common/json.js";
import { uniqueBy } from "../common/lists.js";
import { oneLine, percentDecode, plural, shorten } from "../common/text.js";
import type { Asset } from "../stac/types.js";
import { shapeOf, timelineOf } from "./assemble.js";
import type { Cache } from "./cache.js";
import type { Sequence } from "./join.js";
import { fieldNames } from "./layout.js";
import { evenStep, formatMicroseconds } from "./time.js";

/** A sequence, with the properties of its first Item. Those have the extents of its grid, and words for its variables. */
export type DescribedSequence = [sequence: Sequence, properties: JsonObject];

function timeDimension(sequence: Sequence, cache: Cache): JsonObject {
  const { axis } = sequence.layout;
  const { calendar = "standard" } = sequence.arrays.find(({ name }) => name === axis) ?? {};
  const times = timelineOf(sequence, axis, cache).map(Number);
  const extent = [times[0], times.at(-1)].map((time = NaN) => formatMicroseconds(time, calendar) ?? null);
  return compact({ type: "temporal", extent, step: evenStep(times) });
}

function dimensionsOf(cube: DescribedSequence[], cache: Cache): Map<string, unknown> {
  const dimensions = new Map<string, unknown>();
  for (const [sequence, properties] of cube) {
    const stated = objectOf(properties["cube:dimensions"]);
    if (dimensions.size === 0) dimensions.set(sequence.layout.dimension, timeDimension(sequence, cache));
    for (const array of sequence.arrays) {
      for (const [at, name] of array.dimensions.entries()) {
        const counted = { type: "other", extent: [0, (shapeOf(array, sequence)[at] ?? 1) - 1] };
        if (!dimensions.has(name)) dimensions.set(name, own(stated, name) ?? counted);
      }
    }
  }
  return dimensions;
}

function variablesOf(cube: DescribedSequence[]): [string, JsonObject][] {
  const all = cube.flatMap(([{ arrays }, properties]) =>
    arrays.map(({ name, role, dimensions }): [string, JsonObject] => {
      const stated = objectOf(own(objectOf(properties["cube:variables"]), name));
      return [name, { type: role === "field" ? "data" : "auxiliary", ...stated, dimensions }];
    }),
  );
  return uniqueBy(all, ([name]) => name);
}

export function cubeAsset(href: string, isParquet: boolean, cube: DescribedSequence[], cache: Cache): Asset {
  const sequences = cube.map(([sequence]) => sequence);
  const files = sequences.flatMap((sequence) => sequence.files);
  const [first, last] = [files[0], files.at(-1)].map(
    (file) => file && oneLine(percentDecode(cache.url(file.id).replace(/.*\//, ""))),
  );
  const dimensions = dimensionsOf(cube, cache);
  const names = sequences.flatMap(({ layout }) => fieldNames(layout));
  return {
    href,
    type: isParquet ? "application/vnd.apache.parquet" : "application/json",
    title: `Cube of ${shorten(names.join(", "), 80)}`,
    description: `Kerchunk references to ${plural(files.length, "file")}, from ${first} to ${last}.`,
    roles: ["data", "references"],
    "cube:dimensions": recordOf(dimensions),
    "cube:variables": recordOf(variablesOf(cube).filter(([name]) => !dimensions.has(name))),
    // Without the protocol, fsspec searches the references for it.
    "xarray:open_kwargs": { engine: "kerchunk", storage_options: { remote_protocol: sequences[0]?.layout.protocol } },
  };
}
