import { createRequire } from "node:module";
import type * as Luxon from "luxon";
import { formatInstant } from "../cf/calendar.js";

const require = createRequire(import.meta.url);

/** Reads a date by a Java `SimpleDateFormat` pattern, which is nearly luxon's. Few catalogs have one. */
export function readJavaDate(text: string, pattern: string): string | undefined {
  // oxlint-disable-next-line typescript/no-unsafe-assignment -- loaded on demand, in code that cannot wait
  const { DateTime }: typeof Luxon = require("luxon");
  const tokens = pattern.replace(/'[^']*'|D+|Z+|X+|z+|E{1,3}(?!E)/g, (token) => {
    if (token.startsWith("D")) return token.length === 3 ? "ooo" : "o";
    if (token.startsWith("X")) return token.length === 2 ? "ZZZ" : "ZZ";
    return token.startsWith("Z") ? "ZZZ" : token.startsWith("z") ? "z" : token.startsWith("E") ? "EEE" : token;
  });
  try {
    const date = DateTime.fromFormat(text, tokens, { zone: "utc", locale: "en-US" });
    return date.isValid ? formatInstant(date.toMillis()) : undefined;
  } catch {
    return undefined;
  }
}
