import type { ValidateFunction } from "ajv";
import { messageOf } from "../common/errors.js";
import { isText, listOf, own, type JsonObject } from "../common/json.js";
import { uniqueBy } from "../common/lists.js";
import { plural, shorten } from "../common/text.js";
import { maskSecrets } from "../net/secrets.js";
import { schemaFaults } from "../stac/check.js";
import { Explainer, stacAjv } from "./explain.js";
import { finding, type Finding } from "./findings.js";

const SPECS: Record<string, string> = { Feature: "item", Collection: "collection", Catalog: "catalog" };

/** References could otherwise lead from one schema to the next without end. */
const MOST_SCHEMAS = 500;

/** A schema that a document is to be checked against, and the field that says so. */
interface Declared {
  url: string;
  field: string;
}

interface Unavailable {
  first: Finding;
  documents: number;
}

function coreSchema(file: string, { type, stac_version: version }: JsonObject): Declared | Finding {
  const spec = isText(type) ? own(SPECS, type) : undefined;
  if (!spec) return finding("SCHEMA", file, "type", 'must be "Feature", "Collection" or "Catalog"');
  if (!isText(version) || !/^\d+\.\d+\.\d+(-[\w.]+)?$/.test(version))
    return finding("SCHEMA", file, "stac_version", 'must be a version of STAC, such as "1.1.0"');
  return {
    url: `https://schemas.stacspec.org/v${version}/${spec}-spec/json-schema/${spec}.json`,
    field: "stac_version",
  };
}

const extensionSchemas = (document: JsonObject): Declared[] =>
  listOf(document["stac_extensions"]).flatMap((url, index) =>
    isText(url) ? [{ url: url.replace(/#$/, ""), field: `stac_extensions.${index}` }] : [],
  );

const nameOf = (url: string): string =>
  /^https:\/\/stac-extensions\.github\.io\/([^/]+\/[^/]+)\//.exec(url)?.[1]?.replace("/", " ") ?? maskSecrets(url);

/** Checks documents against the schemas that they declare, each of which is loaded once. */
export class SchemaChecks {
  readonly #source: (url: string) => Promise<JsonObject>;
  readonly #ajv = stacAjv({ loadSchema: (url) => this.#load(url) });
  readonly #explainer = new Explainer();
  readonly #loaded = new Map<string, Promise<JsonObject>>();
  readonly #compiled = new Map<string, ValidateFunction | Unavailable>();

  constructor(source: (url: string) => Promise<JsonObject>) {
    this.#source = source;
  }

  #load(url: string): Promise<JsonObject> {
    const loading = this.#loaded.get(url) ?? this.#prepare(url);
    this.#loaded.set(url, loading);
    return loading;
  }

  async #prepare(url: string): Promise<JsonObject> {
    if (this.#loaded.size >= MOST_SCHEMAS) throw new Error(`The tree needs more than ${MOST_SCHEMAS} schemas.`);
    // With `$async` a validator returns a promise, which would read as a pass.
    const { $schema: dialect, $async: _async, ...rest } = await this.#source(url);
    if (isText(dialect) && !/json-schema\.org\/(draft-0[67]\/)?schema#?$/.test(dialect))
      throw new Error(`${url} is written in ${dialect}, and only draft-07 is understood.`);
    // The address counts, not the `$id`: STAC 1.1.0 misspells one of its own.
    const schema = { ...rest, $id: url };
    if (this.#ajv.validateSchema(schema) !== true)
      throw new Error(`${url} is not a valid schema: ${this.#ajv.errorsText(this.#ajv.errors?.slice(0, 1))}.`);
    this.#explainer.add(url, schema);
    return schema;
  }

  async #compile(file: string, { url, field }: Declared): Promise<ValidateFunction | Unavailable> {
    try {
      // Loading comes first, so that ajv never resolves a word such as "eo", or "#", on its own.
      await this.#load(url);
      return await this.#ajv.compileAsync({ $ref: url });
    } catch (error) {
      const reason = messageOf(error).replace(/\.?$/, ".");
      const message = maskSecrets(`needs the schema ${shorten(url, 300)}, which could not be had. ${reason}`);
      return { first: finding("SCHEMA_UNAVAILABLE", file, field, message), documents: 0 };
    }
  }

  #run(file: string, document: JsonObject, { url, field }: Declared, validate: ValidateFunction): Finding[] {
    try {
      if (validate(document)) return [];
      const explained = this.#explainer.faults(url, document);
      const source = field === "stac_version" ? "" : ` (${nameOf(url)})`;
      return (explained.length > 0 ? explained : schemaFaults(validate.errors)).map((fault) =>
        finding("SCHEMA", file, fault.field, fault.message + source),
      );
    } catch (error) {
      const message = `needs the schema ${nameOf(url)}, which could not be applied: ${messageOf(error)}`;
      return [finding("SCHEMA_UNAVAILABLE", file, field, message)];
    }
  }

  async check(file: string, document: JsonObject): Promise<Finding[]> {
    const core = coreSchema(file, document);
    if (!("url" in core)) return [core];
    const found: Finding[][] = [];
    for (const declared of uniqueBy([core, ...extensionSchemas(document)], ({ url }) => url)) {
      const schema = this.#compiled.get(declared.url) ?? (await this.#compile(file, declared));
      this.#compiled.set(declared.url, schema);
      if ("documents" in schema) schema.documents += 1;
      else found.push(this.#run(file, document, declared, schema));
    }
    return uniqueBy(found.flat(), ({ field }) => field);
  }

  /** One finding for each schema that could not be had, at the first document that needed it. */
  unavailable(): Finding[] {
    return [...this.#compiled.values()].flatMap((schema) => {
      if (!("documents" in schema)) return [];
      const { first, documents } = schema;
      return [
        { ...first, message: `${first.message} That leaves ${plural(documents, "document")} unchecked against it` },
      ];
    });
  }
}
