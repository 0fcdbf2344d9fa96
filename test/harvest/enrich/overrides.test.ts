import { expect, test } from "vitest";
import { grids, harvested, serve } from "../../support/index.js";

test.each([
  [{ bbox: [170, 0, -170, 5] }, { bbox: [170, 0, -170, 5], geometry: { type: "MultiPolygon" } }],
  [{ bbox: [8, 49] }, { bbox: [8, 49, 8, 49], geometry: { type: "Point", coordinates: [8, 49] } }],
  [
    { lineString: true },
    {
      bbox: [5, 45, 15, 55],
      geometry: {
        type: "LineString",
        coordinates: [
          [5, 45],
          [15, 55],
        ],
      },
    },
  ],
])("the option %j sets the geometry", async (options, want) =>
  expect((await harvested((await serve(grids(1))).catalog(), options)).items[0]).toMatchObject(want),
);
