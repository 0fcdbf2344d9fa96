/** The classes that look at a catalog or a folder, and make nothing. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { HarvestError } from "../../common/errors.js";
import { isText } from "../../common/json.js";
import { inspectCatalog, readStart } from "../../harvest/inspect.js";
import { pythonSlug, pythonTitle } from "../../stac/ids.js";
import type { Scenario } from "../../thredds/dataset.js";
import { asWritten, collectionsAt } from "../../thredds/inspector.js";
import { ROOT_PATH } from "../../tree/layout.js";
import { callOf, keywordsOf, type Arguments } from "../call.js";
import { strayKeys, words } from "../keys.js";
import type { CommonProperties } from "../options.js";
import { announce, withSession } from "../session.js";

const RECOGNIZER = {
  name: "new Recognizer",
  parameters: words("main_catalog_url nested_check logger_properties requests_properties"),
};

/** Tells which of the nine scenarios a catalog is. */
export class Recognizer {
  /** @returns the scenario's name, and the depth of the tree if `nested_check` is set, else 0 */
  readonly run: () => Promise<[Scenario, number]>;
  #result: [Scenario, number] | undefined;

  constructor(...values: Arguments<"main_catalog_url", CommonProperties & { nested_check?: boolean | null }>) {
    const call = callOf(RECOGNIZER, "main_catalog_url", values);
    this.run = () =>
      withSession(call, async ({ settings }) => {
        const found = call.keywords.nested_check
          ? await inspectCatalog(call.first, settings())
          : { ...(await readStart(call.first, settings())), depth: 0 };
        this.#result = [found.scenario, found.depth];
        return this.#result;
      });
  }

  get status(): Scenario {
    return this.#known()[0];
  }

  get nested_num(): number {
    return this.#known()[1];
  }

  #known(): [Scenario, number] {
    if (this.#result) return this.#result;
    throw new HarvestError("BAD_OPTION", "This Recognizer has not run yet.", { hint: "Await its run() first." });
  }
}

const INSPECTOR = {
  name: "new NestedCollectionInspector",
  parameters: words("main_catalog_url nested_number logger_properties requests_properties"),
};

export type CollectionDetails = [url: string, id: string, title: string, sources: string[]];

/** Tells which collections a catalog is cut into at the depth `nested_number`. */
export class NestedCollectionInspector {
  readonly aslist: () => Promise<CollectionDetails[]>;

  constructor(...values: Arguments<"main_catalog_url", CommonProperties & { nested_number?: number | null }>) {
    const call = callOf(INSPECTOR, "main_catalog_url", values);
    this.aslist = () =>
      withSession(call, async (session) => {
        const settings = session.settings({ depth: call.keywords.nested_number ?? 0 });
        const { tree } = await inspectCatalog(call.first, settings);
        return collectionsAt(tree, settings.depth).map(({ node, url, sources }) => {
          const written = asWritten(node, url);
          return [url, pythonSlug(written), pythonTitle(written), sources];
        });
      });
  }
}

const VALIDATOR = { name: "new ExistenceValidator", parameters: words("stac_dir logger_properties") };

type ValidatorKeywords = CommonProperties & { stac_dir?: string | null };

/** Tells whether there is a STAC catalog in `stac_dir`, or in its folder `stac`, where a harvest puts it. */
export class ExistenceValidator {
  readonly existence: boolean;

  constructor(first: string | ValidatorKeywords = {}, more: CommonProperties = {}) {
    const keywords = isText(first) ? { ...keywordsOf(VALIDATOR, [more], []), stac_dir: first } : first;
    strayKeys(keywords, VALIDATOR.parameters).forEach(announce);
    const dir = keywords.stac_dir ?? ".";
    this.existence = existsSync(join(dir, "stac", ROOT_PATH)) || existsSync(join(dir, ROOT_PATH));
  }
}
