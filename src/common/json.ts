import { hash } from "node:crypto";

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isDefined = <T>(value: T | undefined): value is T => value !== undefined;

export const isText = (value: unknown): value is string => typeof value === "string";

/** The members of `value` if it is an array, else none. */
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Looks up a key that came from outside, which may be `constructor`. */
export const own = <T>(record: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

export const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];

export function uniqueBy<T>(values: readonly T[], key: (value: T) => string): T[] {
  const first = new Map<string, T>();
  for (const value of values) if (!first.has(key(value))) first.set(key(value), value);
  return [...first.values()];
}

export function groupBy<T>(values: Iterable<T>, key: (value: T) => string): Map<string, [T, ...T[]]> {
  const groups = new Map<string, [T, ...T[]]>();
  for (const value of values) {
    const name = key(value);
    if (!groups.get(name)?.push(value)) groups.set(name, [value]);
  }
  return groups;
}

/** The list, or nothing if it is empty: an absent field is left out of JSON. */
export const some = <T>(values: T[]): T[] | undefined => (values.length > 0 ? values : undefined);

/** Orders by code unit, so that the output does not depend on the machine's locale. */
export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const digest = (text: string, length = 20): string => hash("sha256", text).slice(0, length);

/** Sets a key that came from outside, which may be `__proto__`. It is several times quicker than `Object.fromEntries`. */
export function put<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export function recordOf<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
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

/** Remembers the latest answers of a pure function, for work that the files of an archive mostly have in common. */
export function remembering<T>(compute: (key: string) => T): (key: string) => T {
  const answers = new Map<string, { value: T }>();
  return (key) => {
    let answer = answers.get(key);
    if (!answer) {
      if (answers.size >= 200) answers.clear();
      // A copy, because a piece of a document would keep all of it in memory.
      const own = structuredClone(key);
      answers.set(own, (answer = { value: compute(own) }));
    }
    return answer.value;
  };
}

/** The members that are set, to spread over an object without blanking any of its own. */
export const given = <T extends object>(object: T): Partial<T> => compact(object);

/** Parses JSON that this program wrote itself, such as a ledger row or a job, whose type is therefore known. */
// oxlint-disable-next-line typescript/no-unsafe-return
export const parseOwn = <T>(text: string): T => JSON.parse(text);
