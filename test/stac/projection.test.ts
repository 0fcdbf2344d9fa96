import { join } from "node:path";
import { expect, test } from "vitest";
import { axis, field, steps } from "../../examples/sample-server/model.js";
import { described, file, lonLat, on, time } from "../support/described.js";
import { peer } from "../support/peers.js";
import { run } from "../support/process.js";

const bin = peer("odc");

const utm = () =>
  file([
    time([0]),
    axis("y", steps(5002, -1, 3), { standard_name: "projection_y_coordinate", units: "km" }),
    axis("x", steps(500, 2, 4), { standard_name: "projection_x_coordinate", units: "km" }),
    on([], "crs", [0], { epsg_code: "EPSG:32633" }, "int"),
    field("v", ["time", "y", "x"], { grid_mapping: "crs" }),
  ]);

test("projected axes are spatial, and in the units of their reference system", async () => {
  const { x } = (await described(utm())).item.properties["cube:dimensions"];
  expect(x).toMatchObject({ type: "spatial", extent: [500_000, 506_000], step: 2000, reference_system: 32633 });
  expect(x).not.toHaveProperty("unit");
});

const GRIDS = `
import json, sys, odc.stac, pystac
for text in sys.argv[1:]:
    (grid,) = odc.stac.parse_item(pystac.Item.from_dict(json.loads(text))).geoboxes()
    print(json.dumps([grid.crs.epsg, *[axis.values.tolist() for axis in grid.coordinates.values()]]))
`;

test.skipIf(!bin)("odc-stac finds the grid, with the file's own coordinates in stored order", async () => {
  const items = [(await described(lonLat([350, 355, 360]))).item, (await described(utm())).item];
  const { stdout } = await run(join(bin!, "python"), ["-c", GRIDS, ...items.map((item) => JSON.stringify(item))]);
  const grids = stdout.trim().split("\n");
  expect(grids.map((line) => JSON.parse(line))).toEqual([
    [4326, [0, 5, 10], [350, 355, 360]],
    [32633, [5_002_000, 5_001_000, 5_000_000], [500_000, 502_000, 504_000, 506_000]],
  ]);
});
