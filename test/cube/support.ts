import { join } from "node:path";
import { ReferenceStore } from "@zarrita/storage";
import { File, ready } from "h5wasm";
import * as zarr from "zarrita";
import { axis, contentOf, field, LAT, LON, sampleFile, type SampleFile } from "../../examples/sample-server/model.js";
import type { HarvestOptions } from "../../src/index.js";
import { harvested, readJson } from "../support/index.js";

interface Day {
  name?: string;
  hours?: number[];
  lon?: number[];
  attributes?: Record<string, string | number>;
  path?: string;
}

/** The value of every field: it spells its hour since 2020, its latitude and its longitude. */
export const valueAt = (hour: number, lat: number, lon: number) => hour * 10_000 + lat * 100 + lon;

/** A netCDF-3 file with records, for one day of January 2020, which counts hours from that day. */
export function daily(day: number, options: Day = {}, more: Partial<SampleFile> = {}) {
  const { name = "tas", hours = [0, 12], lon = [5, 6, 7], attributes } = options;
  const variables = [
    axis("time", hours, { standard_name: "time", units: `hours since 2020-01-0${day}` }),
    axis("lat", [45, 46], LAT),
    axis("lon", lon, LON),
    field(name, ["time", "lat", "lon"], { units: "K", ...attributes }, (hour, y, x) =>
      valueAt(24 * (day - 1) + hour, y!, x!),
    ),
  ];
  return sampleFile(options.path ?? `data/${name}_2020010${day}.nc`, variables, { unlimited: "time", ...more });
}

/** The same day as an HDF5 download, with no other service. */
export async function dailyHdf5(day: number, storage: object, options: Day = {}) {
  const { hours = [0, 12] } = options;
  const { FS } = await ready;
  const file = new File("day.h5", "w");
  const sample = daily(day, options);
  for (const { name, values, attributes } of sample.variables.slice(0, 3)) {
    const scale = file.create_dataset({ name, data: Float64Array.from(values!) });
    scale.make_scale(name);
    scale.create_attribute("units", attributes["units"]!);
  }
  const data = Float32Array.from(expected(hours.map((hour) => 24 * (day - 1) + hour)));
  const tas = file.create_dataset({ name: "tas", data, shape: [hours.length, 2, 3], ...storage });
  ["/time", "/lat", "/lon"].forEach((scale, index) => tas.attach_scale(index, scale));
  file.close();
  return { ...sample, services: ["http"] as const, content: contentOf(Buffer.from(FS.readFile("day.h5"))) };
}

export const expected = (hours: number[], lons = [5, 6, 7]) =>
  hours.flatMap((hour) => [45, 46].flatMap((lat) => lons.map((lon) => valueAt(hour, lat, lon))));

/** Harvests with cubes, and gives those of the first Collection by their keys. */
export async function cubed(url: string, options: HarvestOptions = {}) {
  const tree = await harvested(url, { cubes: true, ...options });
  const [collection] = tree.collections;
  const assets: Record<string, any> = collection?.assets ?? {};
  const pathOf = (key: string) => join(tree.out, collection.id, assets[key].href);

  async function read(name: string, key = "cube") {
    const store = ReferenceStore.fromSpec(readJson(pathOf(key)));
    const array = await zarr.open.v2(zarr.root(store).resolve(name), { kind: "array" });
    return { values: Array.from((await zarr.get(array)).data as Float64Array), attributes: array.attrs as any };
  }

  /** A cube's times, as hours since 2020. */
  async function hours(key = "cube") {
    const { values, attributes } = await read("time", key);
    const step = attributes.units.startsWith("days") ? 24 : 1;
    return values.map((value) => value * step - Date.UTC(2020, 0) / 3_600_000);
  }

  const warnings = tree.report.problems.filter(({ code }) => code.includes("CUBE")).map(({ message }) => message);
  return { ...tree, assets, pathOf, read, hours, warnings };
}
