import { expect, test } from "vitest";
import { failing, grid, serve, tds2stac } from "../support/index.js";

test("ends with what each service answered, every source of footprint and time, and the result", async () => {
  const attributes = { geospatial_lon_min: 0, geospatial_lon_max: 1, geospatial_lat_min: 2, geospatial_lat_max: 3 };
  const archive = [grid("a.nc", 0, { attributes, services: ["odap", "dap4"] })];
  const server = await serve({ archive, intercept: failing(/dodsC/, 404) });
  const { stdout } = await tds2stac(["describe", `${server.catalog()}?dataset=a.nc`]);
  expect(stdout.slice(stdout.indexOf("\nAsked")).trim().split("\n")).toEqual(
    [
      /^Asked +dap2: http.*\/dodsC\/a.nc$/,
      /^ +absent: .*404/,
      /^ +dap4: http.*\/dap4\/a.nc$/,
      /^ +answered$/,
      /^$/,
      /^Footprint +dap4: .*\[measured\]$/,
      /^ +rejected +dap4: attributes .* gives 0, 2, 1, 3 \(.+\)$/,
      /^ +result +5, 45, 15, 55 \(Polygon\)$/,
      /^Time +dap4: .*\[measured\]$/,
      /^ +result +2020-01-01T00:00:00Z to 2020-01-01T12:00:00Z$/,
      /^Variables +dap4$/,
    ].map((line) => expect.stringMatching(line)),
  );
});
