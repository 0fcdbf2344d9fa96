/** The tree as the page holds it, and the filters over it. */
import { halves } from "../../geo/box.js";
import type { Bbox, Geometry } from "../../geo/types.js";
import type { Entry, ItemEntry } from "../wire.js";

export interface Shape {
  bbox: Bbox;
  geometry?: Geometry;
}

export interface Row extends ItemEntry {
  /** The id and the title, in lower case. */
  words: string;
}

export interface Model {
  root?: { path: string; title: string };
  groups: { title: string; description: string }[];
  shapes: Shape[];
  variableLists: { names: string[]; words: string }[];
  variableNames: Set<string>;
  rows: Row[];
  skipped: string[];
  /** Set once the whole tree has arrived. */
  end?: { skipped: number };
}

export interface Filter {
  text: string;
  variable?: string;
  /** Milliseconds since 1970, both inclusive. */
  from?: number;
  to?: number;
  area?: Bbox;
  shape?: number;
}

/** None is red, which marks gaps. */
const COLOURS = ["#1769c2", "#0f8a6a", "#c77700", "#8a4fc7", "#0a8fa8", "#b8478f", "#6b7f12", "#7a5a44"];

export const colourOf = (group: number): string => COLOURS[group % COLOURS.length] ?? "black";

export const emptyModel = (): Model => ({
  groups: [],
  shapes: [],
  variableLists: [],
  variableNames: new Set(),
  rows: [],
  skipped: [],
});

export function addEntry(model: Model, entry: Entry): void {
  if (entry.kind === "item") model.rows.push({ ...entry, words: `${entry.id} ${entry.title ?? ""}`.toLowerCase() });
  else if (entry.kind === "shape") model.shapes.push(entry);
  else if (entry.kind === "group") model.groups.push(entry);
  else if (entry.kind === "variables") {
    model.variableLists.push({ names: entry.names, words: entry.words.toLowerCase() });
    for (const name of entry.names) model.variableNames.add(name);
  } else if (entry.kind === "skipped") model.skipped.push(entry.message);
  else if (entry.kind === "root") model.root = entry;
  else model.end = entry;
}

/** Earliest first, and those with no time last. */
export const byStart = (a: Row, b: Row): number => (a.start ?? Number.MAX_VALUE) - (b.start ?? Number.MAX_VALUE);

const meet = (a: Bbox, b: Bbox): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/** Whether two boxes have a point in common. Either may cross the antimeridian. */
export const overlap = (a: Bbox, b: Bbox): boolean =>
  a[0] <= a[2] && b[0] <= b[2] ? meet(a, b) : halves(a).some((x) => halves(b).some((y) => meet(x, y)));

export const isDuring = ({ from, to }: Filter, { start, end }: { start?: number; end?: number }): boolean =>
  (from === undefined || (end ?? -Infinity) >= from) && (to === undefined || (start ?? Infinity) <= to);

/** Applies every filter but the dates. Shapes and variable lists are shared by many Items, and are judged once each. */
export function matching({ rows, shapes, variableLists }: Model, filter: Filter): Row[] {
  const { variable, area, shape } = filter;
  const terms = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  const inArea = area && shapes.map(({ bbox }) => overlap(area, bbox));
  const termsLeft = variableLists.map(({ names, words }) =>
    variable === undefined || names.includes(variable) ? terms.filter((term) => !words.includes(term)) : undefined,
  );
  return rows.filter(
    (row) =>
      (shape === undefined || row.shape === shape) &&
      (!inArea || (row.shape !== undefined && inArea[row.shape])) &&
      termsLeft[row.variables]?.every((term) => row.words.includes(term)),
  );
}

export const dayOf = (time: number): string => new Date(time).toISOString().replace(/T.*/, "");

export const spanText = (start: number, end: number): string =>
  dayOf(start) === dayOf(end) ? dayOf(start) : `${dayOf(start)} to ${dayOf(end)}`;
