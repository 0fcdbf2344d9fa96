// A route is one way to open a dataset. It gives the header and the stored values, always both from the same place.
import type { Header as CfHeader, Variable } from "../../cf/variable.js";
import { HarvestError } from "../../common/errors.js";
import type { Slice } from "../../formats/values.js";
import { Refusal } from "../../net/refusal.js";
import type { Dataset } from "../../thredds/dataset.js";
import type { Source } from "../provenance.js";
import type { DatasetClient } from "../documents.js";

/**
 * What a file declares, spelt alike whichever route read it:
 * - Whatever lies in a group is named `group/name`: variables, dimensions and the group's own attributes.
 * - Types have their CDL names, and follow `_Unsigned`, as do attributes such as `_FillValue`.
 * - An array of characters is a `string` variable without its last dimension.
 * - What only the server or the file format added is left out.
 */
export interface DatasetHeader extends CfHeader {
  dimensions: { name: string; length?: number }[];
}

export type { Slice };

/**
 * Reads a hyperslab as it is stored: not masked and not unpacked, with the last dimension varying fastest.
 * Reads that start in the same turn of the event loop may share a request.
 */
export interface Sampler {
  numbers(variable: Variable, slices: Slice[]): Promise<ArrayLike<number>>;
  strings(variable: Variable, slices: Slice[]): Promise<string[]>;
}

export interface OpenDataset {
  header: DatasetHeader;
  sampler: Sampler;
  close(): void;
}

export interface Cost {
  requests: number;
  bytes: number;
}

/** A read that was not made because it would pass the caller's ceiling. Another route should be tried. */
export class TooCostly extends Refusal {}

/** Whether a smaller read by the same route is the thing to try. */
export const isTooLarge = (error: unknown): error is HarvestError =>
  error instanceof HarvestError && error.code === "TOO_LARGE" && !(error instanceof TooCostly);

export interface Route {
  source: Source;
  /** Where a dataset may be opened this way; nowhere if its catalog lists no such service. */
  addresses(dataset: Dataset): string[];
  /** @param ceiling what the download may cost beyond its first request, where another route is at hand */
  open(url: string, documents: DatasetClient, ceiling?: Cost): Promise<OpenDataset>;
}
