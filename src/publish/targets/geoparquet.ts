import { fileWriter, geojsonToWkb, ParquetWriter } from "hyparquet-writer";
import { warning } from "../../common/errors.js";
import { yieldIfBusy } from "../../common/event-loop.js";
import { objectOf, own, parseOwn, type JsonObject } from "../../common/json.js";
import { Database } from "../../common/sqlite.js";
import { recordsOf } from "../documents/records.js";
import type { Publication, OpenTarget } from "../job.js";
import { WholeFile } from "../clients/whole-file.js";
import { cellOf, elementsOf, storable, widened, type Element, type ColumnType } from "../clients/parquet-types.js";

interface Row {
  geometry: Parameters<typeof geojsonToWkb>[0] | null;
  bbox?: number[];
  /** Every other column. */
  fields: JsonObject;
}

/** What the first pass learns. */
interface Layout {
  columns: Map<string, ColumnType>;
  hasHeights: boolean;
  collections: Map<string, JsonObject>;
  /** The last row of each row group. */
  ends: number[];
}

const RESERVED = new Set("type stac_version stac_extensions id geometry bbox links assets collection".split(" "));
/** Characters of JSON in a row group, which is what is held in memory. */
const GROUP_SIZE = 16e6;

/** Lifts the properties. One that is named like a top-level field becomes `properties.name`. */
function fieldsOf(item: JsonObject, onRenamed: (name: string) => void): JsonObject {
  const { type: _type, geometry: _geometry, bbox: _bbox, properties, ...top } = item;
  const lifted = Object.entries(objectOf(properties)).map(([name, value]): [string, unknown] => {
    if (!RESERVED.has(name) && !Object.hasOwn(top, name)) return [name, value];
    onRenamed(name);
    return [`properties.${name}`, value];
  });
  return { stac_extensions: [], ...top, ...Object.fromEntries(lifted) };
}

/** Keeps the rows in `spool`, so that the second pass writes exactly what this one measured. */
async function firstPass(job: Publication, spool: Database, url: string): Promise<Layout> {
  const link = widened("none", [{ rel: "", href: "" }]);
  const always: Record<string, ColumnType> = {
    id: "text",
    stac_extensions: { list: "text" },
    links: link,
    assets: "none",
    datetime: "time",
  };
  const layout: Layout = {
    columns: new Map(Object.entries(always)),
    hasHeights: false,
    collections: new Map(),
    ends: [],
  };
  const renamed = new Set<string>();
  let size = 0;
  spool.exec("CREATE TABLE store.rows (json TEXT)");
  for await (const { kind, document } of recordsOf(job)) {
    const count = (job.counts[kind].sent += 1);
    if (kind === "collections") {
      layout.collections.set(document.id, document);
      continue;
    }
    const { geometry, bbox } = document;
    const fields = fieldsOf(document, (name) => renamed.add(name));
    for (const [name, value] of Object.entries(fields)) {
      layout.columns.set(name, widened(layout.columns.get(name) ?? "none", value, name));
    }
    layout.hasHeights ||= Array.isArray(bbox) && bbox.length === 6;
    const json = JSON.stringify({ geometry, bbox, fields });
    spool.run("INSERT INTO rows VALUES (?)", json);
    if (size === 0) layout.ends.push(count);
    layout.ends[layout.ends.length - 1] = count;
    size = size + json.length < GROUP_SIZE ? size + json.length : 0;
  }
  for (const name of renamed) {
    const message = `The property ${name} is in the column properties.${name}, since a top-level field has its name.`;
    job.problem(warning("TARGET_LIMIT", url, message));
  }
  return layout;
}

function metadataOf({ collections }: Layout, edges: string[]): { key: string; value: string }[] {
  const covering = { bbox: Object.fromEntries(edges.map((edge) => [edge, ["bbox", edge]])) };
  const geometry = { encoding: "WKB", geometry_types: [], covering };
  return Object.entries({
    geo: { version: "1.1.0", primary_column: "geometry", columns: { geometry } },
    "stac-geoparquet": { version: "1.0.0", collections: Object.fromEntries(collections) },
  }).map(([key, value]) => ({ key, value: JSON.stringify(value) }));
}

const FLAT = ["xmin", "ymin", "xmax", "ymax"];
const SOLID = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"];
const boxCell = (bbox: number[]): JsonObject =>
  Object.fromEntries((bbox.length === 6 ? SOLID : FLAT).map((edge, index) => [edge, bbox[index]]));

async function secondPass(job: Publication, spool: Database, layout: Layout, file: WholeFile): Promise<void> {
  const columns = [...layout.columns].map(([name, type]) => ({ name, type: storable(type) }));
  const edges = layout.hasHeights ? SOLID : FLAT;
  const schema: Element[] = [
    { name: "root", num_children: columns.length + 2 },
    ...columns.flatMap(({ name, type }) => elementsOf(name, type)),
    { name: "geometry", type: "BYTE_ARRAY", repetition_type: "OPTIONAL" },
    ...elementsOf("bbox", { members: new Map(edges.map((edge) => [edge, "double"])) }),
  ];
  const kvMetadata = metadataOf(layout, edges);
  const writer = file.guarded(() => new ParquetWriter({ writer: fileWriter(file.temporary), schema, kvMetadata }));
  for (const [index, end] of layout.ends.entries()) {
    await yieldIfBusy(job.settings.signal);
    const rows = spool
      .all<{ json: string }>("SELECT json FROM rows WHERE rowid > ? AND rowid <= ?", layout.ends[index - 1] ?? 0, end)
      .map(({ json }) => parseOwn<Row>(json));
    const columnData = [
      ...columns.map(({ name, type }) => ({ name, data: rows.map(({ fields }) => cellOf(type, own(fields, name))) })),
      { name: "geometry", data: rows.map(({ geometry }) => geometry && geojsonToWkb(geometry)) },
      { name: "bbox", data: rows.map(({ bbox }) => (bbox ? boxCell(bbox) : null)) },
    ];
    await file.guarded(() => writer.write({ columnData, rowGroupSize: rows.length }));
  }
  await yieldIfBusy(job.settings.signal);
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
