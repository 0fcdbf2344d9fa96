export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isText = (value: unknown): value is string => typeof value === "string";

export const nonEmptyText = (value: unknown): string | undefined => (isText(value) && value !== "" ? value : undefined);

/** The members of `value` if it is an array, else none. */
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** `value` if it is an object, else an empty one. */
export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** Nothing if the text is not a JSON object. */
export function parseObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Looks up a key that came from outside, which may be `constructor`. */
export const own = <T>(record: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

/** Sets a key that came from outside, which may be `__proto__`. It is several times quicker than `Object.fromEntries`. */
export function put<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export function recordOf<T>(entries: Iterable<readonly [string, T, ...unknown[]]>): Record<string, T> {
  const record: Record<string, T> = {};
  for (const entry of entries) put(record, entry[0], entry[1]);
  return record;
}

/** A copy without the members that are `undefined`. Deleting them instead would make every later use slow. */
export function compact<T extends object>(object: T): T;
export function compact(object: JsonObject): JsonObject {
  const copy: JsonObject = {};
  for (const key in object) if (object[key] !== undefined) put<unknown>(copy, key, object[key]);
  return copy;
}

/** The members that are set, to spread over an object without blanking any of its own. */
export const given = <T extends object>(object: T): Partial<T> => compact(object);

/** Parses JSON that this program wrote itself, such as a ledger row or a job, whose type is therefore known. */
// oxlint-disable-next-line typescript/no-unsafe-return
export const parseOwn = <T>(text: string): T => JSON.parse(text);
