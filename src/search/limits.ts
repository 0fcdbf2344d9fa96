/** What one request may ask for. */
export const API_LIMITS = {
  /** Of a body, and of an address with its headers. */
  requestBytes: 1_000_000,
  seconds: 10,
  /** A larger `limit` is lowered to this. */
  pageSize: 1000,
  /** A page ends early once it has so many characters. */
  pageCharacters: 8_000_000,
  positions: 5000,
  sortKeys: 5,
  fields: 100,
  /** Of `q`, and of a pattern. */
  textCharacters: 500,
  filterDepth: 16,
  conditions: 50,
  /** Of one list in a filter. */
  values: 10_000,
};

export const DEFAULT_PAGE_SIZE = 10;
/** Many clients read only the first page of Collections. */
export const DEFAULT_COLLECTIONS_PAGE_SIZE = 1000;
