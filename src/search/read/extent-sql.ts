/** The conditions of place and time. Envelopes decide what they can, and geometry the rest. */
import { parseOwn } from "../../common/json.js";
import type { Database } from "../../common/sqlite.js";
import { boxFootprint, halves } from "../../geo/box.js";
import type { Bbox, Geometry } from "../../geo/types.js";
import { envelopeOf, meeting, partsOf, type SimpleGeometry } from "../geometry.js";
import type { Interval, Query } from "../query.js";
import { keysOf, type Searching } from "./batches.js";
import { allOf, anyOf, joined, members, sql, type Sql } from "./sql.js";
import { EXTENT_MILLISECONDS } from "../tables.js";

export interface SearchArea {
  parts: SimpleGeometry[];
  /** None crosses the antimeridian. */
  envelopes: Bbox[];
  /** Whether the area is all of its envelopes. */
  isBox: boolean;
}

/** Beyond this share of the records, it is quicker to go through them all than to look each up. */
const SELECTIVE_SHARE = 0.1;
const MOST_ENVELOPES = 4;
const FOOTPRINTS_AT_ONCE = 500;

export function areaOf({ bbox, intersects = [] }: Pick<Query, "bbox" | "intersects">): SearchArea {
  if (bbox) return { parts: partsOf(boxFootprint(bbox).geometry), envelopes: halves(bbox), isBox: true };
  const parts = intersects.flatMap(partsOf);
  const envelopes = parts.length <= MOST_ENVELOPES ? parts.map(({ box }) => box) : [envelopeOf(parts)];
  return { parts, envelopes, isBox: false };
}

const overlaps = ([west, south, east, north]: Bbox): Sql =>
  sql`(west <= ${east} AND east >= ${west} AND south <= ${north} AND north >= ${south})`;

export const isNear = ({ envelopes }: SearchArea): Sql => anyOf(envelopes.map(overlaps));

const liesWithin = ([west, south, east, north]: Bbox): Sql =>
  sql`(west >= ${west} AND east <= ${east} AND south >= ${south} AND north <= ${north})`;

function during({ start, end }: Interval, unit = 1): Sql[] {
  const conditions: Sql[] = [];
  if (start !== undefined) conditions.push(sql`last >= ${start / unit}`);
  if (end !== undefined) conditions.push(sql`first <= ${end / unit}`);
  return conditions;
}

/** Exact in time. In place, it lets through whatever has an envelope that meets the area's. */
export function roughConditions(area: SearchArea | undefined, interval: Interval = {}): Sql[] {
  return area ? [...during(interval), isNear(area)] : during(interval);
}

/** The keys of the Items that the R-tree finds, if they are few enough to be worth it. */
export function fewCandidates(db: Database, area: SearchArea | undefined, interval: Interval = {}): Sql | undefined {
  const times = during(interval, EXTENT_MILLISECONDS);
  if (!area && times.length === 0) return undefined;
  const searches = area ? area.envelopes.map((box) => [overlaps(box), ...times]) : [times];
  const keys = joined(
    searches.map((conditions) => sql`SELECT key FROM extents WHERE ${allOf(conditions)}`),
    " UNION ALL ",
  );
  const most = sql`(SELECT 100 + CAST(ifnull(max(key), 0) * ${SELECTIVE_SHARE} AS INTEGER) FROM records)`;
  const beyond = sql`SELECT 1 FROM (${keys}) LIMIT 1 OFFSET ${most}`;
  return db.get(beyond.text, ...beyond.values) ? undefined : keys;
}

/**
 * Leaves out the records whose envelope meets the area although their footprint does not.
 *
 * @param candidates the FROM and WHERE of the records that are left so far
 */
export async function exactCondition({ db, pause }: Searching, area: SearchArea, candidates: Sql): Promise<Sql> {
  const isSure = area.isBox ? anyOf([sql`fills_envelope`, ...area.envelopes.map(liesWithin)]) : sql`0`;
  const unsure = keysOf(db, sql`SELECT DISTINCT footprint AS key ${candidates} AND NOT ${isSure}`);
  const meets = meeting(area.parts);
  const misses: number[] = [];
  for (let from = 0; from < unsure.length; from += FOOTPRINTS_AT_ONCE) {
    const batch = unsure.slice(from, from + FOOTPRINTS_AT_ONCE);
    const { text, values } = sql`SELECT key, json FROM footprints WHERE key IN ${members(batch)}`;
    for (const { key, json } of db.all<{ key: number; json: string }>(text, ...values)) {
      if (!meets(parseOwn<Geometry[]>(json).flatMap(partsOf))) misses.push(key);
      await pause();
    }
  }
  return misses.length > 0 ? sql`r.footprint NOT IN ${members(misses)}` : sql`1`;
}
