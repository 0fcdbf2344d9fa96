import type { Attributes, Variable } from "../../cf/variable.js";
import { HarvestError } from "../../common/errors.js";
import type { Bbox } from "../../geo/types.js";
import type { XmlElement } from "../../xml/element.js";
import type { Sampler } from "../routes/route.js";

/** An extent as a service states it: unchecked, and in its own longitude convention. */
export interface StatedExtent {
  /** Where in the document it stands. */
  basis: string;
  box?: Bbox;
  /** The longitude step, which tells whether a box is a full turn. */
  step?: number;
  start?: string;
  end?: string;
  duration?: string;
  calendar?: string;
  isActualRange?: boolean;
}

/** What one document says about a dataset. Every reader gives one. */
export interface Statement {
  attributes: Attributes;
  variables: Variable[];
  extent?: StatedExtent;
  /** Gives the values of the axes, if the document lists them. */
  sampler?: Sampler;
  layers?: string[];
}

/** A box, if all four edges are there. */
export function boxOf([west, south, east, north]: (number | undefined)[]): Bbox | undefined {
  return west === undefined || south === undefined || east === undefined || north === undefined
    ? undefined
    : [west, south, east, north];
}

/** Judges a reply by its root element, since errors and login pages also come with status 200. */
export function expectRoot(root: XmlElement, url: string, expected: string, ...names: string[]): void {
  if (names.includes(root.name)) return;
  if (root.name.endsWith("ExceptionReport"))
    throw new HarvestError("REFUSED", `${url} answered with an exception report.`, { url });
  throw new HarvestError(
    "WRONG_DOCUMENT",
    `Expected ${expected} at ${url}, but got XML with the root <${root.name}>.`,
    { url },
  );
}
