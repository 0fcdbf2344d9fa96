import { fileWriter, geojsonToWkb, ParquetWriter } from "hyparquet-writer";
import { warning } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { listOf, objectOf, own, parseOwn, type JsonObject } from "../../common/json.js";
import { Database } from "../../common/sqlite.js";
import { liesInYearZero } from "../documents/portable.js";
import { recordsOf } from "../documents/records.js";
import type { Publication, OpenTarget } from "../job.js";
import { WholeFile } from "../clients/whole-file.js";
import {
  cellOf,
  changesIn,
  elementsOf,
  storable,
  widened,
  type ColumnType,
  type Element,
} from "../clients/parquet-types.js";
import { GLOBE } from "../../geo/box.js";
import { bboxOf } from "../../stac/extent.js";
import { variableNamesOf } from "../../tree/variable-names.js";

interface Row {
  geometry: Parameters<typeof geojsonToWkb>[0] | null;
  bbox?: number[];
  /** Every other column. */
  fields: JsonObject;
}

/** What the first pass learns. */
interface Layout {
  columns: Map<string, ColumnType>;
  collections: Map<string, JsonObject>;
  /** How many numbers the boxes have: 4, 6 or both. */
  boxLengths: Set<number>;
  /** Whether some Item has no box, or one that crosses 180°. */
  needsEnvelope: boolean;
}

const RESERVED = new Set("type stac_version stac_extensions id geometry bbox links assets collection".split(" "));
/** The column that readers filter by, where `bbox` cannot be it: GeoParquet's covering may not cross 180°. */
const ENVELOPE = "tds2stac:envelope";
/** The most that a row group has, which is what is held in memory. */
const GROUP = { characters: 16e6, cells: 2e6 };

const FLAT = ["xmin", "ymin", "xmax", "ymax"];
const SOLID = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"];
/** stac-geoparquet reads no row of a file in which one geometry or one box is null, so those get this and the globe. */
const NO_PLACE: NonNullable<Row["geometry"]> = { type: "MultiPolygon", coordinates: [] };

/** Lifts the properties. One that is named like another column becomes `properties.name`. */
function fieldsOf(item: JsonObject, warn: (message: string) => void): JsonObject {
  const { geometry: _geometry, bbox: _bbox, properties, ...rest } = item;
  for (const name of Object.keys(rest))
    if (!RESERVED.has(name))
      warn(`The top-level field ${name} is a column like any property, and is read back as one.`);
  const top = { stac_extensions: [], ...rest, ...variableNamesOf(objectOf(properties)) };
  const lifted = Object.entries(objectOf(properties)).map(([name, value]): [string, unknown] => {
    if (!RESERVED.has(name) && name !== ENVELOPE && !Object.hasOwn(top, name)) return [name, value];
    warn(`The property ${name} is in the column properties.${name}, since another column has its name.`);
    return [`properties.${name}`, value];
  });
  return { ...top, ...Object.fromEntries(lifted) };
}

function emptyLayout(): Layout {
  const always: Record<string, ColumnType> = {
    type: "text",
    id: "text",
    stac_extensions: { list: "text" },
    links: widened("none", [{ rel: "", href: "" }]),
    assets: widened("none", {}),
    datetime: "time",
    variables: { list: "text" },
    standard_names: { list: "text" },
  };
  const columns = new Map(Object.entries(always));
  return { columns, collections: new Map(), boxLengths: new Set(), needsEnvelope: false };
}

/** Keeps the rows in `spool`, so that the second pass writes exactly what this one measured. */
async function firstPass(job: Publication, spool: Database, url: string): Promise<Layout> {
  const layout = emptyLayout();
  const limits = new Set<string>();
  spool.exec("CREATE TABLE store.rows (json TEXT)");
  for await (const { kind, path, document } of recordsOf(job)) {
    job.counts[kind].sent += 1;
    if (kind === "collections") {
      layout.collections.set(document.id, document);
      continue;
    }
    const { geometry, bbox } = document;
    const fields = fieldsOf(document, (message) => limits.add(message));
    for (const [name, value] of Object.entries(fields)) {
      layout.columns.set(name, widened(layout.columns.get(name) ?? "none", value, name));
    }
    const box = bboxOf(bbox);
    layout.boxLengths.add(box ? listOf(bbox).length : GLOBE.length);
    if (!box || box[0] > box[2]) layout.needsEnvelope = true;
    if (geometry === null) {
      const message = `${document.id} has no geometry, which stac-geoparquet cannot read, so it gets an empty one and the globe as its bbox. --inherit-bbox gives it its Collection's box instead.`;
      job.problem(warning("TARGET_LIMIT", job.tree.file(path), message));
    }
    if (liesInYearZero(document)) {
      const message = `${document.id} has a time in year 0, which Python lacks, so PySTAC cannot read it back.`;
      job.problem(warning("TARGET_LIMIT", job.tree.file(path), message));
    }
    spool.run("INSERT INTO rows VALUES (?)", JSON.stringify({ geometry, bbox, fields }));
  }
  for (const [name, type] of layout.columns) layout.columns.set(name, storable(type, job.counts.items.sent));
  for (const [name, type] of layout.columns) for (const change of changesIn(name, type)) limits.add(change);
  if (layout.boxLengths.size > 1) limits.add("The heights of boxes are left out, since only some Items have them.");
  for (const message of limits) job.problem(warning("TARGET_LIMIT", url, message));
  return layout;
}

interface Column {
  name: string;
  elements: Element[];
  cell: (row: Row) => unknown;
}

function boxColumn(name: string, edges: string[], boxOf: (row: Row) => number[] | undefined): Column {
  const cell = (row: Row): JsonObject | null => {
    const box = boxOf(row);
    return box ? Object.fromEntries(edges.map((edge, index) => [edge, box[index]])) : null;
  };
  return { name, elements: elementsOf(name, { members: new Map(edges.map((edge) => [edge, "double"])) }), cell };
}

function envelopeOfRow({ bbox }: Row): number[] | undefined {
  const box = bboxOf(bbox);
  return box && box[0] > box[2] ? [-180, box[1], 180, box[3]] : box;
}

function columnsOf({ columns, boxLengths, needsEnvelope }: Layout): Column[] {
  const hasHeights = boxLengths.has(6) && !boxLengths.has(4);
  return [
    ...[...columns].map(([name, type]): Column => ({
      name,
      elements: elementsOf(name, type),
      cell: ({ fields }) => cellOf(type, own(fields, name)),
    })),
    {
      name: "geometry",
      elements: [{ name: "geometry", type: "BYTE_ARRAY", repetition_type: "OPTIONAL" }],
      cell: ({ geometry }) => geojsonToWkb(geometry ?? NO_PLACE),
    },
    hasHeights
      ? boxColumn("bbox", SOLID, ({ bbox }) => bbox)
      : boxColumn("bbox", FLAT, ({ bbox }) => bboxOf(bbox) ?? GLOBE),
    ...(needsEnvelope ? [boxColumn(ENVELOPE, FLAT, envelopeOfRow)] : []),
  ];
}

function metadataOf({ collections, needsEnvelope }: Layout): { key: string; value: string }[] {
  const covering = { bbox: Object.fromEntries(FLAT.map((edge) => [edge, [needsEnvelope ? ENVELOPE : "bbox", edge]])) };
  const geometry = { encoding: "WKB", geometry_types: [], covering };
  return Object.entries({
    geo: { version: "1.1.0", primary_column: "geometry", columns: { geometry } },
    "stac-geoparquet": { version: "1.0.0", collections: Object.fromEntries(collections) },
  }).map(([key, value]) => ({ key, value: JSON.stringify(value) }));
}

function* rowGroups(spool: Database, mostRows: number): Generator<Row[]> {
  let rows: Row[] = [];
  let characters = 0;
  const sql = "SELECT rowid, json FROM rows WHERE rowid > ? ORDER BY rowid";
  for (const { json } of spool.paged<{ rowid: number; json: string }>(sql, (last) => [last?.rowid ?? 0], 50)) {
    rows.push(parseOwn<Row>(json));
    characters += json.length;
    if (rows.length < mostRows && characters < GROUP.characters) continue;
    yield rows;
    rows = [];
    characters = 0;
  }
  if (rows.length > 0) yield rows;
}

async function secondPass({ settings }: Publication, spool: Database, layout: Layout, file: WholeFile): Promise<void> {
  const columns = columnsOf(layout);
  const schema = [{ name: "root", num_children: columns.length }, ...columns.flatMap(({ elements }) => elements)];
  const kvMetadata = metadataOf(layout);
  const writer = file.guarded(() => new ParquetWriter({ writer: fileWriter(file.temporary), schema, kvMetadata }));
  for (const rows of rowGroups(spool, GROUP.cells / schema.length)) {
    await yieldIfBusy(settings.signal);
    const columnData = columns.map(({ name, cell }) => ({ name, data: rows.map(cell) }));
    await file.guarded(() => writer.write({ columnData, rowGroupSize: rows.length }));
  }
  await yieldIfBusy(settings.signal);
  await file.guarded(() => writer.finish());
}

/** stac-geoparquet: a row for each Item, with the Collections in the file's metadata. */
export const openGeoparquet: OpenTarget = async (address, { dryRun }) => {
  const file = new WholeFile(address);
  if (!dryRun) file.check();
  return {
    name: file.path,
    async publish(job) {
      const spool = new Database("");
      try {
        const layout = await firstPass(job, spool, file.path);
        file.assertNoLoss(job.tree);
        if (dryRun) return;
        await secondPass(job, spool, layout, file);
        file.finish();
      } finally {
        spool.close();
        if (!dryRun) file.discard();
      }
    },
  };
};
