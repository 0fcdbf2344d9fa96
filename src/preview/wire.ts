/** What the server sends to the page. Both sides compile this file, so it holds only types. */
import type { Bbox, Geometry } from "../geo/types.js";

export interface Variable {
  name: string;
  description?: string;
  unit?: string;
  dimensions?: string;
}

/** A line of the index. Groups, shapes and variable lists are numbered from 0, and come before the Items that use them. */
export type Entry =
  | { kind: "root"; path: string; title: string }
  | { kind: "group"; title: string; description: string }
  | { kind: "shape"; bbox: Bbox; geometry?: Geometry }
  | { kind: "variables"; names: string[]; words: string }
  | ItemEntry
  | { kind: "skipped"; message: string }
  | { kind: "end"; skipped: number };

export interface ItemEntry {
  kind: "item";
  path: string;
  id: string;
  title?: string;
  group: number;
  shape?: number;
  variables: number;
  /** Milliseconds since 1970. */
  start?: number;
  end?: number;
}

export interface Reference {
  label: string;
  href: string;
  type?: string;
  isPreview: boolean;
}

export interface ItemDetails {
  description?: string;
  facts: [name: string, value: string][];
  geometry?: Geometry;
  assets: Reference[];
  links: Reference[];
  variables: Variable[];
}

export interface ProblemGroup {
  code: string;
  severity: "error" | "warning";
  count: number;
  hint?: string;
  examples: { message: string; url: string }[];
}
