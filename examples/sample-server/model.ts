/** The data that drives the sample server: netCDF headers with coordinate values. */

export type Attributes = Record<string, string | number | number[]>;

/** As on a TDS, DAP2 refuses a file that has an `int64`. */
export type Type = "float" | "double" | "int" | "short" | "byte" | "int64" | "string";

export interface SampleVariable {
  name: string;
  type: Type;
  dimensions: string[];
  attributes: Attributes;
  /** Flattened, the last dimension varying fastest. Data variables have none. */
  values?: number[];
  /** A data variable's value at one coordinate for each dimension. Without it, the variable holds zeros. */
  formula?: (...coordinates: number[]) => number;
  /** The values of a `string`. */
  strings?: string[];
}

export const SERVICES = ["odap", "http", "ncml", "iso", "wms", "ncss", "dap4", "wcs"] as const;
export type Service = (typeof SERVICES)[number];

/** A download's size, and any part of it. */
export interface Content {
  size: number;
  bytes: (start: number, end: number) => Buffer;
}

export interface SampleFile {
  /** The `urlPath`. Its folders become catalogs. */
  path: string;
  /** An aggregation has neither. */
  modified?: string;
  bytes?: number;
  /** All of them if not given. */
  services?: readonly Service[];
  /** Its download, if that is not to be netCDF-3 made from the rest. */
  content?: Content;
  /** Why no service opens it: the server cannot read its `content`, or the login lacks the role for it. */
  fault?: "unreadable" | "forbidden";
  /** The record dimension of its download. */
  unlimited?: string;
  /** More XML for its catalog entry. */
  entry?: string;
  attributes: Attributes;
  dimensions: Record<string, number>;
  variables: SampleVariable[];
}

export interface Archive {
  /** Nothing if there is no such folder. The top one is "". */
  list(folder: string): { folders: string[]; files: SampleFile[] } | undefined;
  find(path: string): SampleFile | undefined;
}

/** An archive over a list of files, which may change while it is served. */
export function archiveOf(files: SampleFile[]): Archive {
  return {
    list(folder) {
      const prefix = folder && `${folder}/`;
      const below = files.filter(({ path }) => path.startsWith(prefix));
      const folders = below.flatMap(({ path }) => /^([^/]+)\//.exec(path.slice(prefix.length))?.[1] ?? []);
      if (folder && below.length === 0) return undefined;
      return {
        folders: [...new Set(folders)].sort(),
        files: below.filter(({ path }) => !path.includes("/", prefix.length)),
      };
    },
    find: (path) => files.find((file) => file.path === path),
  };
}

export const steps = (first: number, step: number, length: number): number[] =>
  Array.from({ length }, (_, index) => Number((first + index * step).toPrecision(12)));

export const axis = (
  name: string,
  values: number[],
  attributes: Attributes,
  type: Type = "double",
): SampleVariable => ({
  name,
  type,
  dimensions: [name],
  attributes,
  values,
});

export const field = (
  name: string,
  dimensions: string[],
  attributes: Attributes,
  formula?: SampleVariable["formula"],
): SampleVariable => ({
  name,
  type: "float",
  dimensions,
  attributes,
  ...(formula && { formula }),
});

export const LON = { units: "degrees_east", standard_name: "longitude" };
export const LAT = { units: "degrees_north", standard_name: "latitude" };

/** A file whose dimensions are those of its axes, and any that `more` adds. */
export function sampleFile(path: string, variables: SampleVariable[], more: Partial<SampleFile> = {}): SampleFile {
  const axes = variables.flatMap(({ name, dimensions, values }) =>
    dimensions.join() === name && values ? [[name, values.length] as const] : [],
  );
  return {
    path,
    modified: "2025-03-01T04:05:06Z",
    bytes: 1_234_567,
    attributes: {},
    variables,
    ...more,
    dimensions: { ...Object.fromEntries(axes), ...more.dimensions },
  };
}

export const contentOf = (bytes: Buffer): Content => ({
  size: bytes.length,
  bytes: (start, end) => bytes.subarray(start, end),
});

/** A file that is empty, corrupt or of a format that the server lacks. Only its download works. */
export const unreadableFile = (path: string, bytes: Buffer = Buffer.alloc(0)): SampleFile =>
  sampleFile(path, [], { fault: "unreadable", bytes: bytes.length, content: contentOf(bytes) });
