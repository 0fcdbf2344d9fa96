import { Ajv, type ErrorObject, type Options, type SchemaValidateFunction } from "ajv";
import formats from "ajv-formats";
import { isObject, listOf, type JsonObject } from "../common/json.js";
import { uniqueBy } from "../common/lists.js";
import type { Fault } from "../stac/check.js";
import { nearest } from "./alternatives.js";
import { complaintOf, faultOf, lacking, errorPathOf, type Complaint } from "./wording.js";

/** A validator for the dialect that STAC's schemas are written in. */
export function stacAjv(options: Options): Ajv {
  const ajv = formats.default(new Ajv({ strict: false, logger: false, validateSchema: false, ...options }));
  // ajv-formats has no IRIs. An IRI is a URI once its other characters are escaped.
  for (const suffix of ["", "-reference"]) {
    const isUri = ajv.compile({ type: "string", format: `uri${suffix}` });
    // The test for a reference lets a quotation mark through.
    ajv.addFormat(`iri${suffix}`, (text) => !text.includes('"') && isUri(text.replace(/[\u00a0-\uffff]/g, "%20")));
  }
  return ajv;
}

/**
 * Says why a document failed. It never decides whether one did.
 *
 * ajv lists the errors of every alternative of a `oneOf`, dozens for one wrong field. Here the keywords that have
 * alternatives are replaced by ones that try each on its own and pass on the complaints of the nearest.
 */
export class Explainer {
  readonly #ajv = stacAjv({ allErrors: true, verbose: true });
  /** The address of each part of a schema, by which ajv can run that part alone. */
  readonly #addresses = new WeakMap<object, string>();

  constructor() {
    for (const keyword of ["oneOf", "anyOf"]) {
      this.#replace(keyword, (rule, value) => {
        const alternatives = listOf(rule).map((part) => this.#against(part, value));
        const fitting = alternatives.filter((complaints) => complaints.length === 0).length;
        if (fitting === 0) return nearest(alternatives);
        return keyword === "oneOf" && fitting > 1 ? "fits several forms of which only one may apply" : [];
      });
    }
    this.#replace("contains", (rule, value) => {
      const members = listOf(value).map((member) => this.#against(rule, member));
      return !Array.isArray(value) || members.some(({ length }) => length === 0) ? [] : lacking(members.flat());
    });
  }

  #replace(keyword: string, check: (rule: unknown, value: unknown) => Complaint[] | string): void {
    const validate: SchemaValidateFunction = (rule: unknown, value: unknown) => {
      const result = check(rule, value);
      validate.errors = [
        typeof result === "string" ? { keyword, message: result, params: {} } : { params: { result } },
      ];
      return result.length === 0;
    };
    this.#ajv.removeKeyword(keyword).addKeyword({ keyword, validate, errors: true });
  }

  #index(part: unknown, address: string): void {
    if (typeof part !== "object" || part === null) return;
    this.#addresses.set(part, address);
    for (const [key, member] of Object.entries(part))
      this.#index(member, `${address}/${encodeURIComponent(key.replaceAll("~", "~0").replaceAll("/", "~1"))}`);
  }

  #against(part: unknown, value: unknown): Complaint[] {
    if (part === false) return [{ path: [], keyword: "false schema", wanted: [], rule: part, value, fallback: "" }];
    const address = isObject(part) ? this.#addresses.get(part) : undefined;
    return address === undefined ? [] : this.#complaints(address, value);
  }

  #complaints(address: string, value: unknown): Complaint[] {
    const validate = this.#ajv.getSchema(address);
    if (!validate || validate(value) === true) return [];
    return (validate.errors ?? []).flatMap((error: ErrorObject<string, { result?: Complaint[] }>) => {
      // An `if` error only repeats that the errors beside it were found.
      if (error.keyword === "if") return [];
      const nested = error.params.result?.map((inner) => ({ ...inner, path: [...errorPathOf(error), ...inner.path] }));
      return nested ?? [complaintOf(error)];
    });
  }

  add(url: string, schema: JsonObject): void {
    this.#index(schema, `${url}#`);
    this.#ajv.addSchema(schema, url);
  }

  /** At most one fault a field. A value of the wrong type breaks other rules too, so that fault comes first. */
  faults(url: string, document: JsonObject): Fault[] {
    const complaints = this.#complaints(url, document);
    const ordered = [...complaints.filter(({ keyword }) => keyword === "type"), ...complaints];
    return uniqueBy(ordered.map(faultOf), ({ field }) => field);
  }
}
