/** Every kind of finding, with what to try. Programs may rely on the codes; the wording may change. */
export const ADVICE = {
  UNREADABLE: "Repair the file, or write it again.",
  NOT_UTF8: "Save the file as UTF-8, with no byte-order mark.",
  SCHEMA: "Correct the field, or the plugin, rule or extra metadata that sets it.",
  SCHEMA_UNAVAILABLE: "Check the address. With no network, put the schema in a folder as host/path and give --schemas.",
  SCHEMA_NOT_CACHED: "Give a folder that you may write to with --cache.",
  BROKEN_LINK: "Correct the link, or restore the file.",
  NOT_FOLLOWED: "Validate that part in its own folder.",
  DOUBLED_ID: "Rename one of the two: an API or a database would keep only one.",
  COORDINATES: "Give longitudes from -180 to 180 and latitudes from -90 to 90, longitude first.",
  TIME_ORDER: "Correct the start or the end.",
  OUTSIDE_EXTENT: "Widen the Collection's extent, or correct the Item.",
} as const;

export interface Finding {
  /** Only an error makes a tree invalid. */
  severity: "error" | "warning";
  code: keyof typeof ADVICE;
  /** Relative to the tree's folder. */
  file: string;
  /** A dotted path such as `links.3.href`, or "" for the file as a whole. */
  field: string;
  /** Continues a sentence that starts with the field. */
  message: string;
}

export interface Validation {
  valid: boolean;
  checked: { catalogs: number; collections: number; items: number };
  errors: number;
  warnings: number;
  /** The first `maxFindings` of each code. */
  findings: Finding[];
  /** How many there were of each code in all. */
  findingCounts: Partial<Record<Finding["code"], number>>;
}

const WARNINGS: Finding["code"][] = ["NOT_UTF8", "NOT_FOLLOWED", "SCHEMA_NOT_CACHED"];

export const finding = (code: Finding["code"], file: string, field: string, message: string): Finding => ({
  severity: WARNINGS.includes(code) ? "warning" : "error",
  code,
  file,
  field,
  message,
});
