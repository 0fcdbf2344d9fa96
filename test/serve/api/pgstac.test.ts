/** Random searches of a random tree, against real pgSTAC. Whole degrees and days make many of them only touch. */
import fc from "fast-check";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { boxFootprint } from "../../../src/geo/box.js";
import type { Bbox } from "../../../src/geo/types.js";
import { publish } from "../../../src/index.js";
import { HAS_PGSTAC, startPgstac } from "../../support/pgstac.js";
import { catalog, collection, folderOf, item, link } from "../../validate/trees.js";
import { served } from "../serve.js";

const COLLECTIONS = ["north", "south", "west"];
const WORDS = ["fog", "salt", "snow", "wind"];
const whole = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const one = <T>(...values: T[]) => fc.noBias(fc.constantFrom(...values));
const sometimes = <T>(values: fc.Arbitrary<T>, inTen = 3) =>
  fc.tuple(whole(1, 10), values).map(([roll, value]) => (roll <= inTen ? value : undefined));

const moment = (day: number) => new Date(Date.UTC(2000, 0, 1 + day)).toISOString().replace(".000", "");
const day = whole(0, 60);
const position = fc.tuple(whole(-18, 18), whole(-9, 9)).map(([lon, lat]) => [lon * 10, lat * 10]);
const box = fc
  .tuple(whole(-17, 17), whole(-9, 3), whole(1, 12), whole(1, 6))
  .map(
    ([west, south, width, height]) =>
      [west, south, west + width > 18 ? west + width - 36 : west + width, south + height].map(
        (edge) => edge * 10,
      ) as Bbox,
  );
const triangle = fc
  .tuple(position, position, position)
  .filter(([a, b, c]: any) => (b[0] - a[0]) * (c[1] - a[1]) !== (c[0] - a[0]) * (b[1] - a[1]));
const square = ([lon, lat]: number[], half: number) =>
  (boxFootprint([lon! - half, lat! - half, lon! + half, lat! + half]).geometry as any).coordinates[0];
const geometry = fc.oneof(
  box.map((bbox) => boxFootprint(bbox).geometry),
  position.map((coordinates) => ({ type: "Point", coordinates })),
  fc.array(position, { minLength: 2, maxLength: 6 }).map((coordinates) => ({ type: "MultiPoint", coordinates })),
  fc
    .uniqueArray(position, { minLength: 2, maxLength: 4, selector: String })
    .map((coordinates) => ({ type: "LineString", coordinates })),
  triangle.map((corners) => ({ type: "Polygon", coordinates: [[...corners, corners[0]]] })),
  position
    .map(([lon, lat]) => [lon! / 2, lat! / 2])
    .map((centre) => ({ type: "Polygon", coordinates: [square(centre, 40), square(centre, 30).reverse()] })),
);

const words = fc.uniqueArray(one(...WORDS), { minLength: 1, maxLength: 3 }).map((list) => list.sort());
const model = one("CanESM5", "CESM2", "cesm2", "EC_Earth", "EC-Earth");
const level = one(0.5, 10, 500, 850);

const items = fc
  .sample(
    fc.record({
      collection: one(...COLLECTIONS),
      geometry,
      start: day,
      days: whole(0, 8),
      level: sometimes(level, 8),
      model: sometimes(model, 8),
      tags: sometimes(words, 8),
      title: words,
    }),
    { seed: 18, numRuns: 400 },
  )
  .map(({ collection: id, geometry: footprint, start, days, title, ...own }, index) => {
    const range = days > 0 && { start_datetime: moment(start), end_datetime: moment(start + days) };
    // pgSTAC's free text finds nothing in an Item that lacks a description or keywords.
    const texts = { title: title.join(" "), description: "Random", keywords: ["test"] };
    const properties = { datetime: moment(start), ...range, ...texts, ...own };
    return item({
      id: `i${String(index).padStart(3, "0")}`,
      collection: id,
      geometry: footprint,
      bbox: [-180, -90, 180, 90],
      properties,
    });
  });

const about = (op: fc.Arbitrary<string>, property: string, ...values: fc.Arbitrary<unknown>[]) =>
  fc.record({ op, args: fc.tuple(fc.constant({ property }), ...values) });
const comparison = one("=", "<>", "<", "<=", ">", ">=");
const timestamp = day.map((at) => ({ timestamp: moment(at) }));
const condition = fc.oneof(
  about(comparison, "level", level),
  about(one("between"), "level", one(0.5, 10), one(10, 500)),
  about(one("in"), "level", fc.array(level, { minLength: 1, maxLength: 3 })),
  about(one("=", "<>"), "model", model),
  about(one("like"), "model", one("C%", "%ESM_", "EC_Earth", "EC\\_%", "c%")),
  about(one("in"), "model", fc.array(model, { minLength: 1, maxLength: 3 })),
  about(one("isNull"), "model"),
  about(one("="), "collection", one(...COLLECTIONS)),
  about(comparison, "datetime", timestamp),
  about(comparison, "end_datetime", timestamp),
  about(one("a_contains", "a_overlaps", "a_equals", "a_containedBy"), "tags", words),
);
const joining = (parts: fc.Arbitrary<unknown>) =>
  fc.oneof(
    parts,
    fc.record({ op: one("and", "or"), args: fc.tuple(parts, parts) }),
    fc.record({ op: one("not"), args: fc.tuple(parts) }),
  );

const searches = fc.sample(
  fc.record({
    place: fc.oneof(fc.record({ bbox: box }), fc.record({ intersects: geometry }), fc.constant({})),
    datetime: sometimes(
      fc
        .tuple(day, whole(0, 30), whole(0, 3))
        .map(
          ([from, days, form]) =>
            [moment(from), `${moment(from)}/..`, `../${moment(from)}`, `${moment(from)}/${moment(from + days)}`][form],
        ),
      5,
    ),
    collections: sometimes(fc.uniqueArray(one(...COLLECTIONS), { minLength: 1, maxLength: 2 })),
    ids: sometimes(
      fc.array(
        whole(0, 399).map((index) => items[index]!.id),
        { minLength: 40, maxLength: 80 },
      ),
      1,
    ),
    q: sometimes(one("fog", "salt snow", "wind,fog", "fog AND wind"), 2),
    filter: sometimes(joining(joining(condition)), 6),
    sortby: fc.tuple(one("datetime", "end_datetime", "collection"), one("asc", "desc")).map(([field, direction]) => [
      { field, direction },
      { field: "id", direction: "asc" },
    ]),
  }),
  { seed: 18, numRuns: 400 },
);

/** pgSTAC reads a box across 180° as the other side of the globe, and has a draft's name for one function. */
function forPgstac({ bbox, ...search }: any) {
  const place = bbox && (bbox[0] > bbox[2] ? { intersects: boxFootprint(bbox).geometry } : { bbox });
  const text = JSON.stringify({ ...search, ...place, limit: items.length, fields: { include: ["id"] } });
  return text.replaceAll("a_containedBy", "a_contained_by");
}

test.skipIf(!HAS_PGSTAC)(
  "400 searches give the ids that pgSTAC gives, in its order",
  { timeout: 600_000 },
  async () => {
    const dir = folderOf({
      "catalog.json": catalog(COLLECTIONS.map((id) => link("child", `${id}/collection.json`))),
      ...Object.fromEntries(items.map((own) => [`${own.collection}/${own.id}.json`, own])),
    });
    for (const id of COLLECTIONS) {
      const links = items.filter((own) => own.collection === id).map((own) => link("item", `${own.id}.json`));
      folderOf({ [`${id}/collection.json`]: collection(links, { id }) }, dir);
    }
    const pgstac = await startPgstac();
    onTestFinished(pgstac.stop);
    const database = await pgstac.database();
    expect((await publish(dir, database)).problems).toEqual([]);
    const { ids } = await served(dir);
    const client = new pg.Client({ connectionString: database, options: "-c search_path=pgstac,public -c jit=off" });
    await client.connect();
    onTestFinished(() => client.end());
    let telling = 0;
    for (const { place, ...rest } of searches) {
      const search = { ...place, ...rest };
      const { rows } = await client.query("SELECT search($1) AS found", [forPgstac(search)]);
      const expected = rows[0].found.features.map(({ id }: any) => id);
      expect.soft(await ids({ ...search, limit: 70 }), JSON.stringify(search)).toEqual(expected);
      if (expected.length > 0 && expected.length < items.length) telling += 1;
    }
    expect(telling).toBeGreaterThan(250);
  },
);
