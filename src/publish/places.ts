import { pathToFileURL } from "node:url";
import { percentDecode } from "../common/text.js";
import { STATE_DIR } from "../store/files.js";

/** The links that make the tree. Elsewhere they are the target's business. */
export const STRUCTURAL = new Set(["self", "root", "parent", "collection", "child", "item"]);

export const encodePath = (path: string): string => path.split("/").map(encodeURIComponent).join("/");

/** Whether an href means something without the file that it stands in. */
export const isAbsolute = (href: string): boolean => /^[a-z][a-z0-9+.-]+:/i.test(href);

export const folderUrl = (dir: string): string => pathToFileURL(`${dir}/`).href;

/** A base URL names a folder, with or without its last slash, or the root document in it. */
export const baseOf = (url: string): string => url.replace(/(\/[^/]*\.json|\/*)([?#].*)?$/, "") + "/";

/**
 * The file of the tree that an href points to; nothing if it points outside, or into the state folder.
 *
 * @param homes the URLs that the tree's folder goes by, the one on this disk first
 * @param from the path of the document that holds the href
 */
export function pathIn(homes: string[], from: string, href: string): string | undefined {
  const url = URL.parse(href, `${homes[0]}${encodePath(from)}`);
  const address = percentDecode(url?.href.replace(/[?#].*/, "") ?? "");
  const home = homes.map(percentDecode).find((folder) => address.startsWith(folder));
  if (home === undefined) return undefined;
  const steps = address.slice(home.length).split("/").filter(Boolean);
  const stray = steps.some((step) => /^\.\.?$|[\0\\]/.test(step) || step.toLowerCase() === STATE_DIR);
  return stray || steps.length === 0 ? undefined : steps.join("/");
}
