/** What one request may ask for. The limits of a filter are in `cql2/json.ts`. */
export const API_LIMITS = {
  bodyBytes: 1_000_000,
  /** A larger `limit` is lowered to this. */
  pageSize: 1000,
  /** A page ends early once it has so many characters. */
  pageCharacters: 8_000_000,
  positions: 5000,
  sortKeys: 5,
  fields: 100,
  textCharacters: 500,
};

export const DEFAULT_PAGE_SIZE = 10;
/** Many clients read only the first page of Collections. */
export const DEFAULT_COLLECTIONS_PAGE_SIZE = 1000;
