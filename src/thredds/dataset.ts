import type { Problem } from "../common/errors.js";
import type { XmlElement } from "../xml/element.js";

/** One way to reach a dataset. */
export interface Access {
  /** The service's name in the catalog, which is arbitrary. */
  name: string;
  /** The service's type, as the server wrote it. */
  type: string;
  url: string;
}

export interface Documentation {
  type?: string;
  text?: string;
  href?: string;
  title?: string;
}

export interface Party {
  name: string;
  url?: string;
  email?: string;
  role?: string;
}

export interface CatalogVariable {
  name: string;
  description?: string;
  units?: string;
  standardName?: string;
}

/** What a catalog says of a dataset, its own entries before those it inherits. */
export interface CatalogMetadata {
  authority?: string;
  dataType?: string;
  dataFormat?: string;
  restrictAccess?: string;
  /** The stated edges (west, south, east, north), unchecked and in the catalog's own longitude convention. */
  box?: [number, number, number, number];
  /** The stated longitude step. */
  resolution?: number;
  vertical?: { range: [number, number]; units?: string };
  /** Any two of start, end and duration, as written. */
  timeCoverage?: { start?: string; end?: string; duration?: string; calendar?: string };
  documentation?: Documentation[];
  keywords?: string[];
  projects?: string[];
  creators?: Party[];
  publishers?: Party[];
  contributors?: Party[];
  variables?: CatalogVariable[];
  properties?: [name: string, value: string][];
  dates?: { type: string; value: string }[];
}

/** A file that goes with data, such as a checksum or a README. */
export interface Sidecar {
  name: string;
  href: string;
  role: "checksum" | "index" | "documentation" | "metadata" | "overview" | "thumbnail";
}

/** One catalog entry, with inheritance applied and its access URLs resolved. */
export interface Dataset {
  /** The catalog's host name and the dataset's path: what makes it the same dataset on the next run. */
  identity: string;
  name: string;
  /** The catalog's `ID` attribute. */
  id?: string;
  /** The `urlPath`, else the path of the first `access`. */
  path: string;
  /** The URL of the listing. */
  catalog: string;
  access: Access[];
  /** When the file was last written, in RFC 3339. It is not the time of the data. */
  modified?: string;
  /** Set unless the entry has a modified date of its own that follows its content, the only sign of a change. */
  undated?: true;
  size?: { bytes: number; exact: boolean };
  metadata: CatalogMetadata;
  /** The catalog's `version`: `1.0.1` on a TDS 4, whose viewers and map styles differ from a TDS 5's. */
  catalogVersion?: string;
  /** The files that `--auto` found to go with it. */
  sidecars?: Sidecar[];
  /** The entry as XML under a `catalog` element, kept only if a rule reads it. */
  entry?: XmlElement;
}

/** One catalog document. */
export interface Listing {
  /** After redirects. */
  url: string;
  datasets: Dataset[];
  refs: { url: string; title: string; href: string }[];
  /** The names of the services that its first top dataset uses, or else of all that it defines. */
  services: string[];
  /** The name that the catalog gives itself or its one top dataset. */
  name?: string;
  /** What the catalog says of everything in it. */
  metadata: CatalogMetadata;
  /** For the recognizer: what the root element holds directly, and how many datasets are only containers. */
  outline: { topRef: boolean; topDataset: boolean; containers: number };
  /** Set if it was not read but remembered, with only its first few datasets. */
  isRecalled?: true;
}

/** A catalog and its warnings, or no catalog and the reason as the only problem. */
export type CatalogResult = { listing: Listing; problems: Problem[] } | { listing?: undefined; problems: [Problem] };

/** The nine shapes of catalog, under the names that TDS2STAC gave them. */
export type Scenario =
  `${"First" | "Second" | "Third" | "Fourth" | "Fifth" | "Sixth" | "Seventh" | "Eighth" | "Ninth"} Scenario`;

export const propertyOf = ({ metadata }: Pick<Dataset, "metadata">, name: string): string | undefined =>
  metadata.properties?.find(([key]) => key === name)?.[1];

/** The date of an NcML file is that of the wrapper, and says nothing of the files that it aggregates. */
export const isNcml = (path: string): boolean => /\.ncml$/i.test(path);

export const isTds4 = ({ catalogVersion }: Dataset): boolean => catalogVersion?.startsWith("1.0") ?? false;
