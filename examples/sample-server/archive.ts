/** A believable little archive. Each part has a trap that a harvester can fall into. */
import {
  axis,
  field,
  LAT,
  LON,
  sampleFile,
  steps,
  type Attributes,
  type SampleFile,
  type SampleVariable,
} from "./model.js";
import { netcdf } from "./netcdf.js";

const CENTRE: Attributes = {
  Conventions: "CF-1.8, ACDD-1.3",
  institution: "Sample Data Centre",
  creator_name: "Sample Ocean Group",
  creator_email: "ocean@data.example.org",
  license: "https://creativecommons.org/licenses/by/4.0/",
};

const time = (values: number[], units: string, calendar = "standard"): SampleVariable =>
  axis("time", values, { standard_name: "time", units, calendar });
const along = (dimension: string, name: string, values: number[], attributes: Attributes): SampleVariable => ({
  name,
  type: "double",
  dimensions: [dimension],
  attributes,
  values,
});

const wave = (position: number, period: number): number => Math.cos((2 * Math.PI * position) / period);

/** A made-up temperature in kelvin, `day` days after a New Year: a mean by latitude, the seasons, and weather. */
const temperature = (day: number, lat: number, lon: number): number =>
  273 + 27 * wave(lat, 310) - 0.2 * lat * wave(day - 20, 365.25) + 3 * wave(lon - 7 * day, 60) * wave(lat + day, 47);

/** A global grid on longitudes 0 to 360. */
function reanalysis(path: string, firstDay: number, days: number, more: Partial<SampleFile> = {}): SampleFile {
  const variables = [
    time(steps(firstDay * 24, 6, days * 4), "hours since 2024-01-01 00:00:00"),
    axis("lat", steps(90, -1, 181), LAT, "float"),
    axis("lon", steps(0, 1, 360), LON, "float"),
    field(
      "t2m",
      ["time", "lat", "lon"],
      {
        standard_name: "air_temperature",
        long_name: "2 m temperature",
        units: "K",
      },
      (hour, lat, lon) => temperature(hour / 24, lat, lon),
    ),
    field(
      "msl",
      ["time", "lat", "lon"],
      {
        standard_name: "air_pressure_at_mean_sea_level",
        long_name: "Sea-level pressure",
        units: "Pa",
      },
      (hour, lat, lon) => 101_300 + 1500 * wave(lon - hour / 3, 60) * wave(lat, 90),
    ),
  ];
  const attributes = {
    ...CENTRE,
    title: "Sample global reanalysis",
    summary: "Six-hourly surface fields on a one-degree grid.",
    keywords: "reanalysis, temperature, pressure",
    doi: "10.5555/sample.reanalysis",
  };
  return sampleFile(path, variables, { attributes, ...more });
}

/** A regional model on a rotated pole, with no longitudes at all, on a 360-day calendar. */
function regional(variable: string, year: number): SampleFile {
  const meaning: Attributes =
    variable === "tas"
      ? { standard_name: "air_temperature", long_name: "Near-surface air temperature", units: "K" }
      : { standard_name: "precipitation_flux", long_name: "Precipitation", units: "kg m-2 s-1" };
  const variables: SampleVariable[] = [
    time(steps((year - 1950) * 360 + 0.5, 1, 360), "days since 1950-01-01", "360_day"),
    axis("rlat", steps(-23.375, 0.11, 412), { standard_name: "grid_latitude", units: "degrees" }),
    axis("rlon", steps(-28.375, 0.11, 424), { standard_name: "grid_longitude", units: "degrees" }),
    {
      name: "rotated_pole",
      type: "int",
      dimensions: [],
      attributes: {
        grid_mapping_name: "rotated_latitude_longitude",
        grid_north_pole_latitude: 39.25,
        grid_north_pole_longitude: -162,
      },
    },
    field(variable, ["time", "rlat", "rlon"], { ...meaning, grid_mapping: "rotated_pole" }, (day, y, x) =>
      variable === "tas" ? temperature(day % 360, y + 51, x) : Math.max(0, 1e-4 * wave(x - day, 19) * wave(y, 23)),
    ),
  ];
  const run = {
    project_id: "CORDEX",
    CORDEX_domain: "EUR-11",
    model_id: "SAMPLE-RCM",
    driving_model_id: "SAMPLE-GCM",
    experiment_id: "historical",
    frequency: "day",
  };
  return sampleFile(`regional/${variable}_EUR-11_${year}.nc`, variables, {
    attributes: { ...CENTRE, ...run, title: "Sample regional climate model" },
  });
}

/** A grid across the antimeridian, on a calendar without leap years. */
function pacific(year: number): SampleFile {
  const variables = [
    time(
      [15.5, 45, 74.5, 105, 135.5, 166, 196.5, 227.5, 258, 288.5, 319, 349.5].map((day) => (year - 1850) * 365 + day),
      "days since 1850-01-01",
      "noleap",
    ),
    axis("depth", [5, 50, 200, 1000], { standard_name: "depth", units: "m", positive: "down" }),
    axis("lat", steps(-30, 0.5, 121), LAT),
    axis("lon", steps(120, 0.5, 341), LON),
    field(
      "thetao",
      ["time", "depth", "lat", "lon"],
      {
        standard_name: "sea_water_potential_temperature",
        long_name: "Sea water temperature",
        units: "degC",
      },
      (day, depth, lat, lon) => 4 + (22 * wave(lat, 200) + 2 * wave(lon + day / 4, 300)) * Math.exp(-depth / 300),
    ),
  ];
  const run = {
    mip_era: "CMIP6",
    source_id: "SAMPLE-ESM",
    experiment_id: "historical",
    variant_label: "r1i1p1f1",
    table_id: "Omon",
    variable_id: "thetao",
    frequency: "mon",
  };
  return sampleFile(`ocean/pacific/thetao_${year}.nc`, variables, {
    attributes: { ...CENTRE, ...run, title: "Sample tropical Pacific" },
  });
}

/** A polar stereographic grid in kilometres that holds the North Pole. */
function seaIce(): SampleFile {
  const mapping = {
    grid_mapping_name: "polar_stereographic",
    latitude_of_projection_origin: 90,
    straight_vertical_longitude_from_pole: -45,
    standard_parallel: 70,
    earth_radius: 6_371_229,
  };
  const variables: SampleVariable[] = [
    time(steps(0, 1, 31), "days since 2024-03-01"),
    axis("y", steps(-2000, 25, 161), { standard_name: "projection_y_coordinate", units: "km" }),
    axis("x", steps(-2000, 25, 161), { standard_name: "projection_x_coordinate", units: "km" }),
    { name: "crs", type: "int", dimensions: [], attributes: mapping },
    field(
      "ice",
      ["time", "y", "x"],
      {
        standard_name: "sea_ice_area_fraction",
        long_name: "Sea ice concentration",
        units: "1",
        grid_mapping: "crs",
      },
      (day, y, x) => Math.min(1, Math.max(0, (1900 - 5 * day - Math.hypot(x, y)) / 500)),
    ),
  ];
  return sampleFile("ocean/arctic/ice_202403.nc", variables, {
    attributes: { ...CENTRE, title: "Sample Arctic sea ice" },
  });
}

/** A station, served only by OPeNDAP, with a name that needs encoding. */
function station(name: string, lon: number, lat: number): SampleFile {
  const variables: SampleVariable[] = [
    time(steps(0, 1, 366), "days since 2024-01-01T00:00:00Z"),
    { name: "lon", type: "float", dimensions: [], attributes: LON, values: [lon] },
    { name: "lat", type: "float", dimensions: [], attributes: LAT, values: [lat] },
    field(
      "sea_level",
      ["time"],
      {
        standard_name: "sea_surface_height",
        long_name: "Sea level",
        units: "m",
        coordinates: "lon lat",
      },
      (day) => 0.3 * wave(day + lon, 14.77),
    ),
  ];
  return sampleFile(`stations/${name} 2024.nc`, variables, {
    services: ["odap", "http"],
    attributes: { ...CENTRE, title: `Tide gauge at ${name}`, featureType: "timeSeries", platform: "tide gauge" },
  });
}

/** A ship's track that crosses the antimeridian. */
function cruise(): SampleFile {
  const hours = steps(0, 1, 480);
  const variables = [
    time(hours, "hours since 2024-06-01"),
    along(
      "time",
      "lon",
      hours.map((hour) => ((165 + hour / 12 + 180) % 360) - 180),
      LON,
    ),
    along(
      "time",
      "lat",
      hours.map((hour) => -48 + 5 * Math.sin(hour / 70)),
      LAT,
    ),
    field(
      "salinity",
      ["time"],
      {
        standard_name: "sea_water_salinity",
        long_name: "Salinity",
        units: "1e-3",
        coordinates: "lon lat",
      },
      (hour) => 34.4 + 0.3 * wave(hour, 440),
    ),
  ];
  return sampleFile("ocean/cruise_2024.nc", variables, {
    attributes: { ...CENTRE, title: "Sample Southern Ocean cruise", featureType: "trajectory" },
  });
}

export function sampleArchive(): SampleFile[] {
  // April is missing, as a month somewhere always is.
  const months = [
    ["01", 0, 31],
    ["02", 31, 29],
    ["03", 60, 31],
    ["05", 121, 31],
    ["06", 152, 30],
  ] as const;
  return [
    ...months.map(([month, firstDay, days]) =>
      reanalysis(`reanalysis/2024/surface_2024${month}.nc`, firstDay, days, { modified: `2024-${month}-28T03:00:00Z` }),
    ),
    reanalysis("reanalysis/surface_all.ncml", 0, 182, {
      modified: undefined,
      bytes: undefined,
      services: ["odap", "ncml", "wms", "ncss"],
    }),
    ...[2001, 2002].flatMap((year) => [regional("pr", year), regional("tas", year)]),
    ...[2012, 2013, 2014].map(pacific),
    seaIce(),
    cruise(),
    station("Brest", -4.495, 48.383),
    station("Tromsø", 18.961, 69.647),
    station("Suva", 178.423, -18.135),
  ];
}

/** One month of daily means. Each file counts its days from its own first, so they cannot be joined as they are. */
function european(year: number, month: number): SampleFile {
  const daysUntil = (later: number): number => (Date.UTC(year, later) - Date.UTC(2021, 0)) / 86_400_000;
  const firstDay = daysUntil(month);
  const days = steps(0, 1, daysUntil(month + 1) - firstDay);
  const number = String(month + 1).padStart(2, "0");
  const variables: SampleVariable[] = [
    axis(
      "time",
      days.map((day) => day + 0.5),
      { standard_name: "time", units: `days since ${year}-${number}-01`, calendar: "standard", bounds: "time_bnds" },
    ),
    {
      name: "time_bnds",
      type: "double",
      dimensions: ["time", "bnds"],
      attributes: {},
      values: days.flatMap((day) => [day, day + 1]),
    },
    axis("lat", steps(35, 1, 36), LAT),
    axis("lon", steps(-10, 1, 51), LON),
    field(
      "tas",
      ["time", "lat", "lon"],
      {
        standard_name: "air_temperature",
        long_name: "Daily mean air temperature",
        units: "K",
        cell_methods: "time: mean",
      },
      (day, lat, lon) => temperature(firstDay + day, lat, lon),
    ),
  ];
  return sampleFile(`europe/${year}/tas_${year}${number}.nc`, variables, {
    dimensions: { bnds: 2 },
    attributes: {
      ...CENTRE,
      title: "Sample European daily temperature",
      summary: "Made-up daily means on a one-degree grid, in a file for each month.",
    },
  });
}

/** The sample archive and a series of three years, each file listed with the true size of its download. */
export function demoArchive(): SampleFile[] {
  const series = [2021, 2022, 2023].flatMap((year) => steps(0, 1, 12).map((month) => european(year, month)));
  return [...sampleArchive(), ...series].map((file) => (file.bytes ? { ...file, bytes: netcdf(file).size } : file));
}
