// Reads the header of an HDF5 file as netCDF-4 means it: dimension scales are its dimensions. It runs in a worker thread.
import { Module, type Metadata } from "h5wasm";
import { numbersIn } from "../../../../cf/variable.js";
import type { Attribute } from "../../../../formats/declared.js";
import { attachedScales, readAttribute, referenceTo, typeOf } from "./library.js";
import type { Hdf5Header, Hdf5Variable } from "./messages.js";

const ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** The prefix of a variable that has the name of a dimension, and is not its axis. */
const NOT_AN_AXIS = /(?<=^|\/)_nc4_non_coord_/;

/** Attributes that link a dataset and its scales, and have no value to read. */
const REFERENCES = ["DIMENSION_LIST", "REFERENCE_LIST"];

interface Stored {
  path: string;
  metadata: Metadata;
  attributes: Map<string, Attribute[1]>;
  /** References to the scale of each dimension. */
  scales: (string | undefined)[];
  /** Set if it is a scale itself. */
  reference?: string;
}

function attributesOf(file: bigint, path: string, names: string[]): Attribute[] {
  return names.flatMap((name): Attribute[] => {
    const value = REFERENCES.includes(name) ? undefined : readAttribute(file, path, name);
    return value === undefined ? [] : [[name, value]];
  });
}

function readStored(file: bigint, path: string): Stored {
  const names = Module.get_attribute_names(file, path);
  const attributes = new Map(attributesOf(file, path, names));
  return {
    path,
    metadata: Module.get_dataset_metadata(file, path),
    attributes,
    scales: names.includes("DIMENSION_LIST") ? attachedScales(file, path) : [],
    reference: attributes.get("CLASS") === "DIMENSION_SCALE" ? referenceTo(file, path) : undefined,
  };
}

/** The datasets of each group, before those of its subgroups. Links may form a circle, so a group is read once. */
function walk(file: bigint): { attributes: Attribute[]; datasets: Stored[] } {
  const attributes: Attribute[] = [];
  const datasets: Stored[] = [];
  const visited = new Set<string>();
  const visit = (group: string): void => {
    const reference = referenceTo(file, group);
    if (visited.has(reference)) return;
    visited.add(reference);
    for (const [name, value] of attributesOf(file, group, Module.get_attribute_names(file, group))) {
      attributes.push([group.slice(1) + name, value]);
    }
    const members = Module.get_names(file, group, false).map((name) => ({
      path: group + name,
      kind: Module.get_type(file, group + name),
    }));
    for (const { path, kind } of members) if (kind === Module.H5G_DATASET) datasets.push(readStored(file, path));
    for (const { path, kind } of members) if (kind === Module.H5G_GROUP) visit(`${path}/`);
  };
  visit("/");
  return { attributes, datasets };
}

/** Gives the scale of each dimension of a dataset. A scale cannot have scales, so netCDF lists its others by number. */
function scaleFinder(datasets: Stored[]): (dataset: Stored) => (Stored | undefined)[] {
  const scales = datasets.filter(({ reference }) => reference !== undefined);
  const byReference = new Map(scales.map((scale) => [scale.reference, scale]));
  const byNumber = new Map(scales.map((scale) => [scale.attributes.get("_Netcdf4Dimid"), scale]));
  return (dataset) => {
    const numbers = numbersIn(dataset.attributes.get("_Netcdf4Coordinates"));
    return (dataset.metadata.shape ?? []).map((_, index) => {
      if (dataset.reference !== undefined && index === 0) return dataset;
      return byReference.get(dataset.scales[index]) ?? byNumber.get(numbers[index] ?? NaN);
    });
  };
}

export function readHeader(file: bigint): Hdf5Header {
  const { attributes, datasets } = walk(file);
  const scalesOf = scaleFinder(datasets);
  // An unlimited dimension is as long as the longest variable along it.
  const longest = new Map<Stored | undefined, number>();
  for (const dataset of datasets) {
    scalesOf(dataset).forEach((scale, index) => {
      const isUnlimited = (scale?.metadata.maxshape?.[0] ?? 0) > Number.MAX_SAFE_INTEGER;
      if (isUnlimited) longest.set(scale, Math.max(longest.get(scale) ?? 0, dataset.metadata.shape?.[index] ?? 0));
    });
  }
  const variables = datasets.flatMap((dataset): Hdf5Variable[] => {
    const { path, metadata, reference } = dataset;
    const [type, extents] = [typeOf(metadata), metadata.shape];
    if (!type || !extents || String(dataset.attributes.get("NAME")).startsWith(ONLY_A_DIMENSION)) return [];
    const dimensions = scalesOf(dataset).map((scale, index) => ({
      name: scale?.path.slice(1),
      length: longest.get(scale) ?? extents[index] ?? 0,
    }));
    const own = [...dataset.attributes].filter(([name]) => reference === undefined || !/^(CLASS|NAME)$/.test(name));
    const name = path.slice(1).replace(NOT_AN_AXIS, "");
    // The values of a virtual dataset are in other files, and would read as fills.
    const tabular = metadata.virtual_sources !== undefined;
    return [{ name, type, dimensions, attributes: own, tabular, path, extents, chunks: metadata.chunks ?? undefined }];
  });
  return { attributes, variables };
}
