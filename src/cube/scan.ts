// Reads what a cube needs of one file: its layout, its times, and where its chunks lie.
import { hash } from "node:crypto";
import type { StoredValues } from "../cf/coordinates/types.js";
import { unpack } from "../cf/unpack.js";
import { sizeOf, type Attributes, type Variable } from "../cf/variable.js";
import { recordOf } from "../common/json.js";
import { byText } from "../common/lists.js";
import type { OpenDataset, Slice } from "../describe/routes/route.js";
import { FormatError } from "../formats/bytes.js";
import { chunkCounts, ravel, splitChunks, storedArray, type StoredArray } from "../formats/chunks/stored.js";
import type { NetcdfFile } from "../formats/netcdf.js";
import { encodeNumbers, isNumberType, product } from "../formats/values.js";
import { variantOf } from "../stac/series.js";
import {
  digestOf,
  Unfit,
  type ArrayLayout,
  type Contents,
  type FileDetails,
  type FilePeriod,
  type ScannedFile,
} from "./layout.js";
import type { FilePlan, PlannedVariable } from "./roles.js";
import { toMicroseconds } from "./time.js";
import { dtypeOf, encodeStrings, expectExact, fillOf, filtersOf, TEXT, unwrittenChunk } from "./zarr.js";

/** A variable with no time is read from every file, to see that it is the same in all. */
const LARGEST_CONSTANT = 500_000;
/** A chunk with no filters that is larger than this is cut into its levels. */
const LARGE_CHUNK_BYTES = 8e6;

/** The attributes that say what a stored value stands for. */
export const DECODING = /^(units|calendar|_FillValue|missing_value|scale_factor|add_offset|valid_(min|max|range))$/;
/** Those that say what it is and where, and the ways in which products that began as HDF spell the above. */
const PLACING =
  /^(standard_name|cell_methods|coordinates|bounds|climatology|grid_mapping|formula_terms|positive|flag_\w+)$|unit|scal|offset|slope|intercept|fill|missing/i;
/** A variable's name is that of a folder, and part of an address. */
const PLAIN_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.+@ -]{0,80}$/u;

/** One file, both as CF sees it and as it is stored. */
export interface OpenFile extends Pick<OpenDataset, "header" | "sampler"> {
  url: string;
  size: number;
  netcdf: NetcdfFile;
}

interface ScannedArray {
  layout: ArrayLayout;
  contents: Contents;
  inline?: Buffer;
}

const wholeOf = ({ shape = [] }: Variable): Slice[] => shape.map((length) => [0, 1, length - 1]);

/** A header has the shortest decimal for a 32-bit number, which is another number once it is read from JSON. */
function attributesOf({ netcdf }: OpenFile, { variable, time }: PlannedVariable): Attributes {
  const declared = netcdf.variables.find(({ name }) => name === variable.name)?.attributes ?? [];
  const entries = Object.entries(variable.attributes).flatMap(([name, value]): [string, Attributes[string]][] => {
    const isReplaced = time ? DECODING.test(name) || name === "actual_range" : name === "_FillValue";
    // Text is written decoded, and xarray would try to decode it again.
    if (isReplaced || name === "_Encoding" || (name === "missing_value" && value === "NaN")) return [];
    const isSingle = declared.some(([other, , type]) => other === name && type === "float");
    if (!isSingle || typeof value === "string") return [[name, value]];
    return [[name, typeof value === "number" ? Math.fround(value) : value.map(Math.fround)]];
  });
  return recordOf(entries.sort(([a], [b]) => byText(a, b)));
}

function scanHeader(file: OpenFile, { dimension }: FilePlan, planned: PlannedVariable): ScannedArray {
  const { variable, name, role, gainsTime, time } = planned;
  if (name.includes("/")) throw new Unfit("lies in a group");
  if (!PLAIN_NAME.test(name)) throw new Unfit("has a name that cannot be part of a path");
  if (!variable.shape || sizeOf(variable) === 0) throw new Unfit("has no values in this file");
  const attributes = attributesOf(file, planned);
  const isMapping = ["grid_mapping_name", "crs_wkt", "spatial_ref"].some((key) => key in attributes);
  const binding = Object.entries(attributes).filter(([key]) => isMapping || DECODING.test(key) || PLACING.test(key));
  const dimensions = gainsTime ? [dimension, ...variable.dimensions] : variable.dimensions;
  const lengths = gainsTime ? [0, ...variable.shape] : variable.shape;
  const type = time ? "double" : variable.type;
  const layout: ArrayLayout = {
    name,
    role,
    dimensions,
    shape: lengths.map((length, at) => (dimensions[at] === dimension ? 0 : length)),
    type,
    dtype: isNumberType(type) ? dtypeOf(type, true) : TEXT,
    fill: time ? null : fillOf(variable),
    attributes: recordOf(binding),
    calendar: time?.calendar,
  };
  return { layout, contents: { attributes } };
}

/** Files of any length fit together where each time is a chunk of its own. With time last, those would be tiny. */
function withShortChunks(stored: StoredArray, { dimensions, shape = [] }: Variable, dimension: string): StoredArray {
  const along = dimensions.indexOf(dimension);
  if (along > 0 && along === dimensions.length - 1) return stored;
  let rank = along + 1;
  while (rank < shape.length - 2 && stored.width * product(stored.shape.slice(rank)) > LARGE_CHUNK_BYTES) rank += 1;
  return splitChunks(stored, shape, rank);
}

async function addRanges(file: OpenFile, plan: FilePlan, planned: PlannedVariable, array: ScannedArray): Promise<void> {
  const { variable, gainsTime } = planned;
  const { type } = variable;
  if (!isNumberType(type)) throw new Unfit("is an array of text");
  const stored = withShortChunks(await storedArray(file.netcdf, variable.name, file.size), variable, plan.dimension);
  const counts = chunkCounts(variable.shape ?? [], stored.shape);
  const ranges = Array.from({ length: product(counts) }, (): [number, number] => [0, 0]);
  for (const { corner, start, size } of stored.chunks) {
    ranges[ravel(chunkCounts(corner, stored.shape), counts)] = [start, size];
  }
  array.layout.dtype = dtypeOf(type, stored.littleEndian);
  array.layout.chunks = gainsTime ? [1, ...stored.shape] : stored.shape;
  array.layout.filters = filtersOf(stored);
  array.contents.ranges = ranges;
  array.contents.unwritten = unwrittenChunk(stored, type, array.layout.fill, ranges.length - stored.chunks.length);
}

async function addConstantValues({ sampler }: OpenFile, planned: PlannedVariable, array: ScannedArray): Promise<void> {
  const { variable, role, isReferenced } = planned;
  if (role === "constant" && sizeOf(variable) > LARGEST_CONSTANT) {
    throw new Unfit("has no time, and is too large to compare from file to file");
  }
  let bytes: Buffer;
  if (isNumberType(variable.type)) {
    const values = await sampler.numbers(variable, wholeOf(variable));
    expectExact(values, variable.type);
    bytes = encodeNumbers(values, variable.type, true);
  } else {
    ({ bytes, dtype: array.layout.dtype } = encodeStrings(await sampler.strings(variable, wholeOf(variable))));
  }
  array.layout.values = hash("sha256", bytes).slice(0, 32);
  if (!isReferenced) array.inline = bytes;
}

const storedValuesOf = ({ sampler }: OpenFile): StoredValues => ({
  numbers: async (one) => unpack(await sampler.numbers(one, wholeOf(one)), one),
  strings: (one) => sampler.strings(one, wholeOf(one)),
});

async function impliedGridOf(file: OpenFile, { implied }: FilePlan): Promise<string> {
  const read = implied.map(async ({ attributes, compute }) => [
    attributes,
    Array.from((await compute?.(storedValuesOf(file))) ?? []),
  ]);
  return digestOf(await Promise.all(read));
}

async function timelineOf(file: OpenFile, { variable, time }: PlannedVariable): Promise<(number | string)[]> {
  const stored = storedValuesOf(file);
  if (time) {
    const values = await (variable.compute ? variable.compute(stored) : stored.numbers(variable));
    return toMicroseconds(values, time.units, time.calendar);
  }
  if (!isNumberType(variable.type)) return stored.strings(variable);
  const values = await file.sampler.numbers(variable, wholeOf(variable));
  expectExact(values, variable.type);
  return Array.from(values);
}

async function scanArray(file: OpenFile, plan: FilePlan, planned: PlannedVariable): Promise<ScannedArray> {
  const array = scanHeader(file, plan, planned);
  if (planned.role === "timeline") {
    const values = (await timelineOf(file, planned)).map(String);
    // One value for the whole file holds at each of its times.
    array.contents.values = planned.gainsTime ? Array.from({ length: plan.steps }, () => values).flat() : values;
  } else if (planned.role !== "field") await addConstantValues(file, planned, array);
  if (planned.isReferenced) await addRanges(file, plan, planned, array);
  return array;
}

function periodOf({ dimension, steps }: FilePlan, arrays: ScannedArray[]): FilePeriod {
  const times = (arrays[0]?.contents.values ?? []).map(Number);
  if (times.length !== steps || !times.every((time, at) => time > (times[at - 1] ?? -Infinity) && time < Infinity)) {
    throw new Unfit("has times that are missing, repeat or go back");
  }
  const overhangs = arrays.some(
    ({ layout }) => steps % (layout.chunks?.[layout.dimensions.indexOf(dimension)] ?? 1) !== 0,
  );
  return { first: times[0] ?? 0, last: times.at(-1) ?? 0, steps, overhangs };
}

/** @throws {Unfit} or a FormatError, if no cube can hold the file */
export async function scanFile(file: OpenFile, plan: FilePlan): Promise<ScannedFile> {
  const all = [plan.axis, ...plan.others];
  // They start in one turn, so that neighbouring bytes share a request.
  const outcomes = await Promise.allSettled(all.map((planned) => scanArray(file, plan, planned)));
  const arrays: ScannedArray[] = [];
  const omitted: FileDetails["omitted"] = [];
  for (const [at, outcome] of outcomes.entries()) {
    if (outcome.status === "fulfilled") {
      arrays.push(outcome.value);
      continue;
    }
    const error: unknown = outcome.reason;
    const { name = "", isNeeded } = all[at] ?? {};
    const isOwn = error instanceof Unfit || (error instanceof FormatError && error.code !== "MALFORMED");
    if (!isOwn) throw error;
    if (isNeeded) throw new Unfit(`has a coordinate, ${name}, that ${error.message}`);
    omitted.push([name, error.message]);
  }
  const layouts = arrays.map(({ layout }) => layout);
  if (!layouts.some(({ role }) => role === "field")) {
    const [name, reason] = omitted[0] ?? [];
    throw new Unfit(name ? `has a variable, ${name}, that ${reason}` : "has no gridded variable along its time");
  }
  return {
    layout: {
      axis: plan.axis.name,
      dimension: plan.dimension,
      arrays: layouts.filter(({ role }) => role !== "constant"),
      impliedGrid: await impliedGridOf(file, plan),
      variant: variantOf(file.header.attributes),
      protocol: new URL(file.url).protocol.slice(0, -1),
    },
    period: periodOf(plan, arrays),
    details: {
      attributes: file.header.attributes,
      constants: layouts.filter(({ role }) => role === "constant"),
      omitted,
    },
    contents: new Map(arrays.map(({ layout, contents }) => [layout.name, contents])),
    inline: new Map(arrays.flatMap(({ layout, inline }) => (inline && layout.values ? [[layout.values, inline]] : []))),
  };
}
