import type { Geometry } from "../geo/types.js";

export type StacVersion = "1.1.0" | "1.0.0";

export interface Link {
  rel: string;
  href: string;
  type?: string;
  title?: string;
  [field: string]: unknown;
}

export interface Asset {
  href: string;
  type?: string;
  title?: string;
  roles?: string[];
  [field: string]: unknown;
}

export interface Provider {
  name: string;
  roles?: string[];
  url?: string;
}

interface Document {
  stac_version: string;
  stac_extensions: string[];
  id: string;
  links: Link[];
  [field: string]: unknown;
}

export interface Item extends Document {
  type: "Feature";
  collection?: string;
  bbox?: number[];
  geometry: Geometry | null;
  properties: {
    datetime: string | null;
    start_datetime?: string;
    end_datetime?: string;
    title?: string;
    description?: string;
    [field: string]: unknown;
  };
  assets: Record<string, Asset>;
}

export interface Catalog extends Document {
  type: "Catalog";
  title?: string;
  description: string;
}

export interface Collection extends Document {
  type: "Collection";
  title?: string;
  description: string;
  license: string;
  keywords?: string[];
  providers?: Provider[];
  extent: { spatial: { bbox: number[][] }; temporal: { interval: (string | null)[][] } };
  summaries?: Record<string, unknown>;
  assets?: Record<string, Asset>;
}

/** The Item property that holds its dataset's identity, from which a lost ledger is rebuilt. */
export const IDENTITY = "tds2stac:identity";

/** Equal for the Items of a Collection that can be joined in time. */
export const SERIES = "tds2stac:series";
/** The ISO 8601 duration from one time of an Item's data to the next, if it is known. */
export const FREQUENCY = "tds2stac:frequency";
export const FEATURE_TYPE = "tds2stac:feature_type";
/** True if the data has no time, so that the Item's is only the date of its file. */
export const UNDATED = "tds2stac:undated";

/** Why the `footprint` or the `time` of an Item is only a guess. Absent if neither is. */
export const GUESSED = "tds2stac:guessed";

/** On the asset of a sidecar or of one file of a group: the name of that file. */
export const FILE_NAME = "tds2stac:file";
