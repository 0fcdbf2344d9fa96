import {
  axis,
  field,
  LAT,
  LON,
  sampleFile,
  steps,
  type Archive,
  type Attributes,
  type Content,
  type SampleFile,
  type Service,
} from "../../examples/sample-server/model.js";

/** How the downloads are laid out: see write.py. */
export type Format = "netcdf3" | "netcdf3-records" | "netcdf4" | "xarray";

/** A server with `listings` folders of `files` files each, made up as they are asked for. */
export interface Site {
  listings: number;
  files: number;
  /** Milliseconds before each answer. */
  latency?: number;
  /** Those that the catalogs list; all of them if not given. */
  services?: readonly Service[];
  /** Without this, the downloads are the sample server's own netCDF-3, which takes no Python. */
  format?: Format;
  /** The path of one file whose download takes five seconds. */
  slow?: string;
}

/** What a TDS 5 offers as it comes. */
export const STOCK: readonly Service[] = ["odap", "dap4", "http", "wcs", "wms", "ncss"];

export const folderName = (listing: number): string => `d${String(listing).padStart(4, "0")}`;
export const filePath = (listing: number, file: number): string =>
  `${folderName(listing)}/surface_${String(file).padStart(6, "0")}.nc`;

/** With these, a file has about as many attributes as one of CMIP6. */
const ATTRIBUTES: Attributes = {
  Conventions: "CF-1.8, ACDD-1.3",
  title: "Benchmark reanalysis",
  summary: "Six-hourly surface fields on a quarter-degree grid, made up for the benchmark.",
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

export const BBOX = [-30, 30, 59.75, 75];

const GRID = [
  axis("lat", steps(75, -0.25, 181), LAT),
  axis("lon", steps(-30, 0.25, 360), LON),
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
      missing_value: -999.5,
      cell_methods: "time: point",
      comment: "Instantaneous value at the lowest model level",
    }),
  ),
];

/** The first file is of 2000-01-01, and each one after it of the next day. */
export const startOf = (index: number): number => Date.UTC(2000, 0, 1 + index);

function dayOf(path: string, index: number): SampleFile {
  const first = (startOf(index) - Date.UTC(1900, 0, 1)) / 3_600_000;
  const time = axis("time", steps(first, 6, 4), { standard_name: "time", units: "hours since 1900-01-01" });
  return sampleFile(path, [time, ...GRID], { attributes: ATTRIBUTES });
}

export const FIRST_FILE = dayOf(filePath(0, 0), 0);

export function generatedArchive(site: Site, download?: (file: SampleFile) => Content): Archive {
  const { listings, files, services } = site;
  const entry = (path: string): SampleFile => sampleFile(path, [], { services });
  return {
    list: (folder) =>
      folder === ""
        ? { folders: steps(0, 1, listings).map(folderName), files: [] }
        : { folders: [], files: steps(0, 1, files).map((file) => entry(filePath(Number(folder.slice(1)), file))) },
    find(path) {
      const [listing = 0, file = 0] = (path.match(/\d+/g) ?? []).map(Number);
      const day = dayOf(path, listing * files + file);
      return { ...day, services, content: download?.(day) };
    },
  };
}
