import { expect, test } from "vitest";
import { checkedLicense, spdxIn } from "../../src/stac/license.js";
import { grids, harvested, scratch, serve, tds2stac } from "../support/index.js";

test.each([
  "CC-BY-4.0",
  "etalab-2.0",
  "other",
  "proprietary",
  "various",
  "GPL-3.0",
  "GPL-2.0+",
  "EUPL-1.1+",
  "LicenseRef-Copernicus",
])("%s is taken as it is", (license) => expect(checkedLicense(license)).toBe(license));

test("an id gets SPDX's own case", () => {
  expect(["cc-by-4.0", "ODBL-1.0", "Other"].map(checkedLicense)).toEqual(["CC-BY-4.0", "ODbL-1.0", "other"]);
});

test.each([
  ["CC-BY", "CC-BY-4.0"],
  ["CC-BY-4", "CC-BY-4.0"],
  ["CCBY4.0", "CC-BY-4.0"],
  ["CC BY-NC 4.0", "CC-BY-NC-4.0"],
  ["https://creativecommons.org/licenses/by-sa/4.0/", "CC-BY-SA-4.0"],
  ["CC0", "CC0-1.0"],
  ["Apache2", "Apache-2.0"],
  ["Apahce-2.0", "Apache-2.0"],
  ["GPLv3", "GPL-3.0-only"],
  ["propietary", "proprietary"],
])("%s is refused, and %s offered", (given, meant) => {
  expect(() => checkedLicense(given)).toThrow(`not "${given}". Did you mean "${meant}"?`);
});

test("nothing is offered for what is like no licence, or is several", () => {
  expect(() => checkedLicense("ask-the-institute")).toThrow(/not "ask-the-institute"\.$/);
  expect(() => checkedLicense("MIT OR CC0-1.0")).toThrow("take only one licence");
});

test("a harvest writes the proper id, and refuses another before any request", async () => {
  const server = await serve(grids(1));
  const run = await tds2stac(["harvest", server.catalog(), "--out", scratch(), "--license", "CC BY 4.0"]);
  expect([run.status, run.stderr, server.requests]).toEqual([2, expect.stringContaining('mean "CC-BY-4.0"?'), []]);
  expect((await harvested(server.catalog(), { license: "cc0-1.0" })).collections[0].license).toBe("CC0-1.0");
});

test.each([
  ['Attribution "NonCommercial Share Alike" (https://creativecommons.org/licenses/by/4.0/)', undefined],
  ["CC BY-NC 4.0. No derivatives may be shared.", undefined],
  ["CC BY-NC-SA, see https://creativecommons.org/licenses/by/4.0/", undefined],
  ["CC-BY-4.0. Not for commercial use.", undefined],
  ["Under CC BY 4.0. Commercial use is prohibited.", undefined],
  ["CC BY 4.0. For research purposes only.", undefined],
  ['Attribution "Share Alike" (https://creativecommons.org/licenses/by-sa/4.0/)', "CC-BY-SA-4.0"],
  ["CC BY 4.0, free for commercial and non-commercial use", "CC-BY-4.0"],
])("no condition of %s is dropped", (rights, id) => expect(spdxIn(rights)).toBe(id));
