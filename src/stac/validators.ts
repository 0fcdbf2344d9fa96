/** The build replaces this module with the code that ajv makes here, which spares each run compiling the schemas. */
import { _, Ajv } from "ajv";
import { STRING_FORMATS } from "./formats.js";
import { CATALOG_SCHEMA, COLLECTION_SCHEMA, FIELDS_SCHEMA, ITEM_SCHEMA } from "./schemas.js";
import type { Item } from "./types.js";

/** Only for the build. Each schema is known by the name of its export. */
export const schemaCompiler = new Ajv({
  strict: false,
  strictNumbers: true,
  discriminator: true,
  meta: false,
  inlineRefs: false,
  validateSchema: false,
  formats: STRING_FORMATS,
  schemas: {
    validateFields: FIELDS_SCHEMA,
    validateItem: ITEM_SCHEMA,
    validateCollection: COLLECTION_SCHEMA,
    validateCatalog: CATALOG_SCHEMA,
  },
  code: { source: true, esm: true, formats: _`STRING_FORMATS` },
});

export const validateFields = schemaCompiler.compile(FIELDS_SCHEMA);
export const validateItem = schemaCompiler.compile<Item>(ITEM_SCHEMA);
export const validateCollection = schemaCompiler.compile(COLLECTION_SCHEMA);
export const validateCatalog = schemaCompiler.compile(CATALOG_SCHEMA);
