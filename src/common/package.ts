import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isObject } from "./json.js";

const rootAbove = (dir: string): string =>
  existsSync(join(dir, "package.json")) || dir === dirname(dir) ? dir : rootAbove(dirname(dir));

/** The installed package's folder, whether this runs from `src` or from `dist`. */
export const PACKAGE_ROOT = rootAbove(dirname(fileURLToPath(import.meta.url)));

const manifest: unknown = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"));

export const VERSION = isObject(manifest) ? String(manifest["version"]) : "unknown";
