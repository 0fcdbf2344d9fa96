/** A rule's variable may hold one value or several, whatever its reader expects. */
import { isText, listOf } from "../../../common/json.js";
import { tidy } from "../../../common/text.js";

export type RuleWarn = (message: string) => void;

export const valuesOf = (value: unknown): unknown[] => listOf([value ?? []].flat());

/** The first value, as text. */
export function firstText(value: unknown): string | undefined {
  const [first] = valuesOf(value);
  if (typeof first === "number") return String(first);
  return isText(first) ? tidy(first) || undefined : undefined;
}
