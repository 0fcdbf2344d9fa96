import type { Attributes, Variable } from "../../cf/variable.js";
import { HarvestError } from "../../common/errors.js";
import { readNumber } from "../../common/text.js";
import type { Bbox } from "../../geo/types.js";
import { child, textIn, type XmlElement } from "../../xml/element.js";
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

/** The box of an `EX_GeographicBoundingBox`, which WMS 1.3.0 has from ISO 19115. */
export function geographicBox(element: XmlElement | undefined): Bbox | undefined {
  const edges = ["westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude"];
  return boxOf(edges.map((edge) => readNumber(textIn(child(element, edge)))));
}

/** The attributes that have a value. */
export const filledIn = (entries: Record<string, string | undefined>): Attributes =>
  Object.fromEntries(Object.entries(entries).flatMap(([name, value]) => (value ? [[name, value]] : [])));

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
