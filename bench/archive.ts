import {
  axis,
  field,
  LAT,
  LON,
  sampleFile,
  steps,
  type Archive,
  type Attributes,
  type SampleFile,
} from "../examples/sample-server/model.js";

/** An archive of `listings` folders with `files` files each, made up as they are asked for. */
export interface Shape {
  listings: number;
  files: number;
  latency: number;
  /** The path of one file whose NcML takes five seconds. */
  slow?: string;
}

export const folderName = (listing: number): string => `d${String(listing).padStart(4, "0")}`;
export const filePath = (listing: number, file: number): string =>
  `${folderName(listing)}/surface_${String(file).padStart(6, "0")}.nc`;

/** With these, a file's NcML is about 10 kB and has as many elements as a recorded CMIP6 one. */
const ATTRIBUTES: Attributes = {
  Conventions: "CF-1.8, ACDD-1.3",
  title: "Benchmark reanalysis",
  summary: "Six-hourly surface fields on a one-degree grid, made up for the benchmark.",
  keywords: "reanalysis, temperature, pressure",
  institution: "Sample Data Centre",
  license: "https://creativecommons.org/licenses/by/4.0/",
  ...Object.fromEntries(
    steps(0, 1, 48).map((index) => [
      `processing_step_${index}`,
      `Step ${index} of the processing chain, with the settings of that day`,
    ]),
  ),
};

const GRID = [
  axis("lat", steps(90, -1, 181), LAT),
  axis("lon", steps(0, 1, 360), LON),
  ...[
    "air_temperature",
    "air_pressure",
    "eastward_wind",
    "northward_wind",
    "relative_humidity",
    "cloud_area_fraction",
  ].map((name) =>
    field(name, ["time", "lat", "lon"], {
      standard_name: name,
      long_name: `Surface ${name}`,
      units: "1",
      _FillValue: 1e20,
      cell_methods: "time: point",
      comment: "Instantaneous value at the lowest model level",
    }),
  ),
];

const entry = (path: string): SampleFile => ({
  path,
  modified: "2025-03-01T04:05:06Z",
  bytes: 1_234_567,
  attributes: {},
  dimensions: {},
  variables: [],
});

export function generatedArchive({ listings, files }: Shape): Archive {
  return {
    list: (folder) =>
      folder === ""
        ? { folders: steps(0, 1, listings).map(folderName), files: [] }
        : { folders: [], files: steps(0, 1, files).map((file) => entry(filePath(Number(folder.slice(1)), file))) },
    find(path) {
      const [listing = 0, file = 0] = (path.match(/\d+/g) ?? []).map(Number);
      const time = axis("time", steps((listing * files + file) * 24, 6, 4), {
        standard_name: "time",
        units: "hours since 1900-01-01",
      });
      return sampleFile(path, [time, ...GRID], { attributes: ATTRIBUTES });
    },
  };
}
