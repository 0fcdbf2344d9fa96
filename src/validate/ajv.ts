import { Ajv, type Options } from "ajv";
import formats from "ajv-formats";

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
