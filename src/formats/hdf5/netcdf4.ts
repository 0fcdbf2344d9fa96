// Reads the datasets of an HDF5 file as netCDF-4 means them: dimension scales are its dimensions.
import type { Attribute, Declared } from "../declared.js";
import type { Hdf5Dataset } from "./dataset.js";
import type { NamedDataset } from "./walk.js";

export type Hdf5Variable = Declared & Hdf5Dataset;

const ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** The prefix of a variable that has the name of a dimension, and is not its axis. */
const NOT_AN_AXIS = /(?<=^|\/)_nc4_non_coord_/;

const attributeOf = ({ attributes }: NamedDataset, wanted: string): Attribute[1] | undefined =>
  attributes.find(([name]) => name === wanted)?.[1];

const isScale = (dataset: NamedDataset): boolean => attributeOf(dataset, "CLASS") === "DIMENSION_SCALE";

/** Gives the scale of each dimension of a dataset. A scale cannot have scales, so netCDF lists its others by number. */
function scaleFinder(all: NamedDataset[]): (one: NamedDataset) => (NamedDataset | undefined)[] {
  const scales = all.filter(isScale);
  const byAddress = new Map(scales.map((scale) => [scale.address, scale]));
  const byNumber = new Map(scales.map((scale) => [attributeOf(scale, "_Netcdf4Dimid"), scale]));
  return (one) => {
    const numbers = [attributeOf(one, "_Netcdf4Coordinates")].flat();
    return one.dataset.extents.map((_, index) => {
      if (index === 0 && isScale(one)) return one;
      return byAddress.get(one.scales[index] ?? NaN) ?? byNumber.get(numbers[index] ?? NaN);
    });
  };
}

export function netcdfVariables(all: NamedDataset[]): Hdf5Variable[] {
  const scalesOf = scaleFinder(all);
  // An unlimited dimension is as long as the longest variable along it.
  const longest = new Map<NamedDataset | undefined, number>();
  for (const one of all) {
    scalesOf(one).forEach((scale, index) => {
      const isUnlimited = scale?.dataset.maxExtents[0] === Infinity;
      if (isUnlimited) longest.set(scale, Math.max(longest.get(scale) ?? 0, one.dataset.extents[index] ?? 0));
    });
  }
  return all.flatMap((one): Hdf5Variable[] => {
    const { type, extents } = one.dataset;
    if (String(attributeOf(one, "NAME")).startsWith(ONLY_A_DIMENSION)) return [];
    const dimensions = scalesOf(one).map((scale, index) => ({
      name: scale?.path,
      length: longest.get(scale) ?? extents[index] ?? 0,
    }));
    const attributes = isScale(one) ? one.attributes.filter(([name]) => !/^(CLASS|NAME)$/.test(name)) : one.attributes;
    const name = one.path.replace(NOT_AN_AXIS, "");
    // Like the members of a table in DAP, it is shown by its name and attributes alone.
    if (type === "opaque") return [{ name, dimensions: [], attributes, tabular: true, ...one.dataset }];
    return [{ name, dimensions, attributes, ...one.dataset }];
  });
}
