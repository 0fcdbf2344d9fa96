/** `JSON.parse` takes any depth, but `JSON.stringify` and SQLite do not. No real document comes near this. */
export const MOST_NESTING = 100;

export function isTooDeep(value: unknown, levelsLeft = MOST_NESTING): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levelsLeft === 0 || Object.values(value).some((member) => isTooDeep(member, levelsLeft - 1));
}
