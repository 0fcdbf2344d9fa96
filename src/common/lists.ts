export const isDefined = <T>(value: T | undefined): value is T => value !== undefined;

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
