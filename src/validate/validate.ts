import { join } from "node:path";
import { listOf, type JsonObject } from "../common/json.js";
import { checkOptions } from "../options/check.js";
import { isPlainUtf8, linksDown, readDocument, type readNode } from "../tree/read-node.js";
import { openTree } from "../tree/read-tree.js";
import { walkTree, type TreeVisit } from "../tree/walk-tree.js";
import { collectionFindings, itemFindings } from "./extents.js";
import { finding, type Finding, type Validation } from "./findings.js";
import { danglingLinks, deadEnd, wrongKind } from "./links.js";
import { VALIDATE_OPTIONS, type ValidateOptions } from "./options.js";
import { Relations } from "./relations.js";
import { schemaSource } from "./schema-source.js";
import { SchemaChecks } from "./schemas.js";

const DOCUMENTS_PER_REPORT = 200;

/** The schemas judge every link, so none is taken out of its document. */
const readWhole: typeof readNode = async (tree, path) => {
  const read = readDocument(tree, path);
  if ("failure" in read) return read;
  const { type, links } = read.document;
  return { ...read, links: type === "Feature" ? [] : linksDown(listOf(links)) };
};

/** @param onProgress called now and then with the result so far */
export async function validateTree(
  dir: string,
  { signal, ...given }: ValidateOptions,
  onProgress?: (result: Validation) => void,
): Promise<Validation> {
  const settings = { ...checkOptions(VALIDATE_OPTIONS, given), signal };
  const checked = { catalogs: 0, collections: 0, items: 0 };
  const result: Validation = { valid: false, checked, errors: 0, warnings: 0, findings: [], findingCounts: {} };
  const report = (findings: Finding[]): void => {
    for (const found of findings) {
      const count = (result.findingCounts[found.code] ?? 0) + 1;
      result.findingCounts[found.code] = count;
      result[found.severity === "error" ? "errors" : "warnings"] += 1;
      if (count <= settings.maxFindings) result.findings.push(found);
    }
  };
  let uncached: string | undefined;
  const schemas = new SchemaChecks(schemaSource(settings, (reason) => (uncached ??= reason)));
  const tree = openTree(dir);
  const relations = new Relations(tree);
  let documents = 0;
  const check = async (document: JsonObject, { path, from, collection }: TreeVisit): Promise<void> => {
    if (++documents % DOCUMENTS_PER_REPORT === 0) onProgress?.(result);
    if (!isPlainUtf8(join(tree.dir, path)))
      report([finding("NOT_UTF8", path, "", "is not plain UTF-8, so other programs will garble or refuse it")]);
    report(wrongKind(from, document));
    report(await schemas.check(path, document));
    report(danglingLinks(tree, path, document));
    if (document["type"] === "Feature") {
      checked.items += 1;
      report([...itemFindings(path, document), ...relations.item(path, document, collection?.path)]);
    } else if (document["type"] === "Collection") {
      checked.collections += 1;
      report([...collectionFindings(path, document), ...relations.collection(path, document)]);
    } else if (document["type"] === "Catalog") checked.catalogs += 1;
  };
  try {
    await walkTree(tree, check, { deadEnd: (end) => report([deadEnd(tree, end)]), signal }, readWhole);
  } finally {
    relations.close();
  }
  signal?.throwIfAborted();
  report(schemas.unavailable());
  if (uncached !== undefined)
    report([
      finding("SCHEMA_NOT_CACHED", tree.root, "", `needs schemas that could not be kept for next time: ${uncached}`),
    ]);
  return { ...result, valid: result.errors === 0 };
}
