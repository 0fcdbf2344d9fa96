/** Imports a user's code as it is on disk now, however often this process has done so before. */
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { objectOf } from "../../common/json.js";
import { PACKAGE_ROOT } from "../../common/package.js";
import { statOf } from "../../tree/files.js";

const BUILT = join(PACKAGE_ROOT, "dist");
export const SHIPPED = join(BUILT, "extensions");

/** The `exports` of our package.json, for a plugin that lies where `tds2stac` is not installed. */
const OWN_EXPORTS = {
  "tds2stac/extensions": SHIPPED,
  "tds2stac/package.json": join(PACKAGE_ROOT, "package.json"),
  tds2stac: join(BUILT, "src", "index.js"),
};

const LOCAL_IMPORT = /(from|import|require)\s*\(?\s*["'`](\.{1,2}\/[^"'`]+)["'`]/g;
const ENDINGS = ["", ".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".json"];

function fileAt(path: string): string | undefined {
  const candidates = [
    path,
    path.replace(/js$/, "ts"),
    ...[path, join(path, "index")].flatMap((stem) => ENDINGS.map((ending) => stem + ending)),
  ];
  const found = candidates.find((candidate) => statOf(candidate)?.isFile());
  return found && realpathSync(found);
}

interface LocalFile {
  text: string;
  /** Whether it is asked for with `require`, which cannot wait for a promise. */
  required: boolean;
}

/** A module and the files that it imports by a relative path, however indirectly. */
function localFiles(file: string, found = new Map<string, LocalFile>(), required = false): Map<string, LocalFile> {
  const known = found.get(file);
  if (known) {
    known.required ||= required;
    return found;
  }
  const text = readFileSync(file, "utf8");
  found.set(file, { text, required });
  for (const [, keyword, relative = ""] of text.matchAll(LOCAL_IMPORT)) {
    const imported = fileAt(resolve(dirname(file), relative));
    if (imported) localFiles(imported, found, keyword === "require");
  }
  return found;
}

/** The text of a module and of the local files that it imports. */
export const moduleTextOf = (file: string): string => [...localFiles(file).values()].map(({ text }) => text).join("\0");

const isInstalled = (path: string): boolean => path.startsWith(BUILT + sep) || path.split(sep).includes("node_modules");

/** As in Node, the exports of a CommonJS file are also its default export. */
const asImported = (exports: unknown): unknown =>
  objectOf(exports)["__esModule"] ? exports : { ...Object(exports), default: exports };

/** Imports a `.ts`, `.js` or `.mjs` file. It may import `tds2stac` from wherever it lies. */
export async function importFile(file: string): Promise<Record<string, unknown>> {
  if (file.startsWith(SHIPPED)) return objectOf(await import(pathToFileURL(file).href));
  const { createJiti } = await import("jiti");
  const jiti = createJiti(file, { alias: OWN_EXPORTS, moduleCache: false, fsCache: false, interopDefault: false });
  const required = createRequire(file).cache;
  const cache = {};
  const evaluate = (filename: string): unknown =>
    jiti.evalModule(readFileSync(filename, "utf8"), { filename, cache, async: true, forceTranspile: true });

  // jiti leaves JavaScript to Node, which never forgets an import. An entry in jiti's own cache comes before that.
  for (const [path, local] of localFiles(file)) {
    if (isInstalled(path)) continue;
    delete required[path];
    if (local.required || !/\.[cm]?js$/.test(path)) continue;
    Reflect.set(cache, path, {
      get exports() {
        return Promise.resolve(evaluate(path)).then(asImported);
      },
    });
  }
  const loaded = await evaluate(file);
  return typeof loaded === "function" ? { default: loaded } : objectOf(loaded);
}
