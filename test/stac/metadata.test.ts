import { describe, expect, test } from "vitest";
import { attributeText } from "../../src/stac/metadata.js";
import { spdxIn } from "../../src/stac/license.js";
import { grid, grids, harvested, serve } from "../support/index.js";

describe("metadata", () => {
  const attributes = {
    title: " Sea\nlevel ",
    summary: "Gauges.",
    keywords: "tide, sea level",
    platform: "Buoy 7",
    instrument: "radar, float",
    license: "Ask first: see https://terms.example/use.",
    creator_name: "Ocean Group",
    creator_email: "ocean at example.org",
    creator_url: "www.ocean.example",
    doi: "doi:10.5555/a<b>",
    citation: "Ocean Group (2024).",
  };

  test("ACDD becomes common metadata, and a malformed field costs only itself", async () => {
    const server = await serve([
      grid("a.nc", 0, { attributes }),
      grid("b.nc", 1, { attributes: { ...attributes, keywords: "tide", platform: "Buoy 8", doi: "pending" } }),
    ]);
    const {
      items: [a, b],
      collections: [collection],
    } = await harvested(server.catalog());
    expect(a.properties).toMatchObject({
      title: "Sea level – tas a",
      description: "Gauges.",
      keywords: ["tide", "sea level"],
      instruments: ["radar", "float"],
      license: "other",
      "tds2stac:rights": attributes.license,
      "sci:doi": "10.5555/a<b>",
      "sci:citation": "Ocean Group (2024).",
      providers: [
        { name: "Ocean Group", roles: ["producer"], url: "https://www.ocean.example/" },
        { name: "Sample Data Centre", roles: ["host"] },
      ],
    });
    expect(a.properties.contacts[0]).not.toHaveProperty("emails");
    expect(a.links).toEqual(
      expect.arrayContaining([
        { rel: "license", href: "https://terms.example/use" },
        { rel: "cite-as", href: "https://doi.org/10.5555/a%3Cb%3E" },
      ]),
    );
    expect(b.properties).not.toHaveProperty("sci:doi");
    expect(collection).toMatchObject({
      description: "Gauges.",
      keywords: ["tide"],
      license: "other",
      "sci:citation": "Ocean Group (2024).",
      summaries: { platform: ["Buoy 7", "Buoy 8"], "cf:parameter": [{ name: "air_temperature", unit: "K" }] },
      item_assets: { http: { type: "application/netcdf", roles: ["data"] } },
      "cube:variables": { tas: { unit: "K" } },
    });
    expect(collection).not.toHaveProperty("sci:doi");
  });

  test("only extensions in use are declared, and no field is empty", async () => {
    const {
      items: [item],
    } = await harvested(
      (await serve([grid("a.nc", 0, { services: ["ncml"], attributes: { title: "", summary: "N/A" } })])).catalog(),
    );
    expect(item.stac_extensions.map((url: string) => url.split("/")[3])).toEqual(["cf", "contacts", "datacube"]);
    expect(JSON.stringify(item)).not.toMatch(/""|\[\]|\{\}|null|N\/A/);
  });

  test("a summary of too many values is left out", async () => {
    const server = await serve(
      grids(105).map((file, index) => ({ ...file, attributes: { platform: `buoy ${index}` } })),
    );
    expect(Object.keys((await harvested(server.catalog())).collections[0].summaries)).toEqual([
      "cf:parameter",
      "proj:code",
      "tds2stac:feature_type",
      "tds2stac:frequency",
      "tds2stac:series",
    ]);
  });

  test.each([
    ["https://creativecommons.org/licenses/by-nc-sa/4.0/legalcode", "CC-BY-NC-SA-4.0"],
    [
      "Data is licensed under a Creative Commons Attribution ShareAlike 4.0 International License (https://creativecommons.org/licenses). No warranty, including but not limited to fitness.",
      "CC-BY-SA-4.0",
    ],
    ["CC BY 4.0", "CC-BY-4.0"],
    ["CC0", "CC0-1.0"],
    ["MIT", "MIT"],
    ["Not under CC-BY-4.0", undefined],
    ["CC-BY-4.0 or CC0-1.0", undefined],
    ["CC BY", undefined],
    ["https://creativecommons.org/licenses/by/3.0/au/", undefined],
    ["No limitations; please submit a citation to MIT", undefined],
  ])("the licence of %j is %s", (text, want) => expect(spdxIn(text)).toBe(want));
});

test("an attribute that a hook adds after a first look-up is found, whatever its case", () => {
  const attributes: Record<string, string> = { Summary: "First" };
  expect(attributeText(attributes)("title")).toBeUndefined();
  attributes.TITLE = "From a hook";
  expect(attributeText(attributes)("title")).toBe("From a hook");
});
