/** What tells one file from another, where a host name and a `urlPath` do not. */
import { percentDecode } from "../common/text.js";
import type { Dataset } from "./dataset.js";
import { serviceKind } from "./services.js";
import { splitAccessUrl } from "./urls.js";

/**
 * The part of a file's path that a catalog has put in a service's base, as pydap does, with its last slash; mostly "".
 *
 * @param base the service's, resolved
 */
export function folderInBase(base: string, catalog: string): string {
  if (!base.endsWith("/") || base.includes("?")) return "";
  const onTds = splitAccessUrl(`${base}file`);
  if (onTds) return percentDecode(onTds.path.slice(0, -"file".length));
  const folder = new URL(".", catalog);
  return base === folder.href ? percentDecode(folder.pathname.slice(1)) : "";
}

/**
 * Where a dataset is served from, as `<kind> <address>`: a TDS's context, whichever service is listed first, and on
 * other servers the folder of that service. The kind is `?` where only the server is known.
 */
export function addressOf({ access, catalog }: Pick<Dataset, "access" | "catalog">): string {
  const [first] = access;
  if (!first) return `? ${originIn(catalog)}`;
  const context = splitAccessUrl(first.url)?.context;
  return context ? `tds ${context}` : `${serviceKind(first) ?? "other"} ${first.url.replace(/[^/?]*(\?.*)?$/s, "")}`;
}

/** The scheme, host and port of a URL, or of a dataset's address. */
export const originIn = (text: string): string => /\w+:\/\/[^/?]*/.exec(text)?.[0] ?? "";

/** The host and port alone: a server is the same under either scheme. */
export const serverIn = (text: string): string => originIn(text).replace(/^\w+:\/\//, "");

export const kindIn = (address: string): string => address.slice(0, address.indexOf(" "));

export const folderIn = (address: string): string => address.replace(/^\S* (\w+:\/\/[^/?]*)?/, "");

/** Whether two datasets of one identity are one file. The folders of unlike services say nothing. */
export function isSameAddress(a: string, b: string): boolean {
  if (a === b || kindIn(a) !== kindIn(b)) return true;
  return serverIn(a) === serverIn(b) && folderIn(a) === folderIn(b);
}

/** Whether links that were made for one address do not lead to a dataset as a catalog lists it now. */
export const isOldAddress = (then: string, now: string, catalog: string): boolean =>
  kindIn(then) === "?" ? originIn(then) !== originIn(catalog) : then !== now;
