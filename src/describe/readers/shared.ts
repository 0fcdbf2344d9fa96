import type { AttributeValue } from "../../cf/variable.js";
import { HarvestError } from "../../common/errors.js";
import { readNumber } from "../../common/text.js";
import { statusError } from "../../net/status.js";
import { textIn, type XmlElement } from "../../xml/element.js";

const NUMERIC = /^(u?(byte|short|int|long)|float|double)\d*$/i;

/** An attribute's values in its declared type. Anything that is not all numbers stays text, so NaN survives JSON. */
export function typedValue(type: string | undefined, values: string[]): AttributeValue {
  const numbers = type !== undefined && NUMERIC.test(type) ? values.map(readNumber) : [];
  if (numbers.length === 0 || !numbers.every((number) => number !== undefined))
    return values.join(numbers.length > 0 ? " " : "\n");
  return numbers.length === 1 ? (numbers[0] ?? 0) : numbers;
}

/** A dimension's length, or 0 if it is not one. */
export function lengthOf(text: string | undefined): number {
  const length = Number(text);
  return Number.isSafeInteger(length) && length > 0 ? length : 0;
}

/** The error for a code that a DAP server sent inside a reply with status 200. DAP2's own 1003 and 1004 mean "no such". */
export const dapError = (code: number, url: string): HarvestError =>
  statusError(code >= 400 && code < 600 ? code : code === 1003 || code === 1004 ? 404 : 500, url);

/** Judges a reply by its root element, since errors and login pages also come with status 200. */
export function expectRoot(root: XmlElement, url: string, expected: string, ...names: string[]): void {
  if (names.includes(root.name)) return;
  if (root.name === "Error")
    throw dapError(Number(root.attributes["httpcode"] ?? /\d{3}/.exec(textIn(root) ?? "")?.[0]), url);
  if (root.name.endsWith("ExceptionReport"))
    throw new HarvestError("REFUSED", `${url} answered with an exception report.`, { url });
  throw new HarvestError(
    "WRONG_DOCUMENT",
    `Expected ${expected} at ${url}, but got XML with the root <${root.name}>.`,
    { url },
  );
}
