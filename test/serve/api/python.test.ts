/** From a search to values in xarray, with the real clients, against the sample server. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parametersOf } from "../../../src/serve/page/choice.js";
import { itemPython, searchPython } from "../../../src/serve/page/panels/exports.js";
import { grid, harvested, ROOT, scratch, scratchFile, serve } from "../../support/index.js";
import { peer } from "../../support/peers.js";
import { run } from "../../support/process.js";
import { served } from "../serve.js";

const XARRAY = peer("xarray");

/** @returns the lines that it prints */
async function python(code: string) {
  const dir = scratch();
  scratchFile("example.py", code, dir);
  const args = [join(import.meta.dirname, "offline.py"), dir, "example"];
  const { stdout } = await run(join(XARRAY!, "python"), args, { env: { PYTHONPATH: dir } });
  return stdout.trim().split("\n");
}

function blocksOf(language: string) {
  const page = readFileSync(join(ROOT, "docs/how-to/open-data.md"), "utf8");
  return [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map((match) => match[1]!);
}

/** Files of one day each, whose first value tells them apart. The last has only a download. */
async function threeFiles() {
  const files = [0, 1, 2].map((day) =>
    grid(`data/day_${day}.nc`, day, day === 2 ? { services: ["http", "ncml"] } : {}),
  );
  files.forEach((file, day) => (file.variables.at(-1)!.values = [280 + day]));
  return served((await harvested((await serve(files)).catalog())).out);
}

describe.skipIf(!XARRAY)("pystac-client and xarray", { timeout: 300_000 }, () => {
  test("the manual's examples run as written, and find the Item that they show", async () => {
    const server = await serve();
    const { api, ask } = await served((await harvested(server.catalog(), { depth: 1 })).out);
    const shown = blocksOf("json").filter((block) => block.includes('"Feature"'));
    const items = shown.map((block) => JSON.parse(block.replaceAll("https://your.server", server.origin)));
    for (const item of items) expect((await ask(`/search?ids=${item.id}`)).json.features).toMatchObject([item]);
    const code = blocksOf("python").join("").replace("http://127.0.0.1:8080/api", api);
    const printed = await python(`${code}print(item.id, ds.t2m[0].values.shape, str(ds.time.values[0])[:10])
print(*sorted({str(time)[:7] for time in whole.time.values}))`);
    expect(printed).toEqual([`${items[0].id} (181, 360) 2024-02-01`, "2024-01 2024-02 2024-03 2024-05 2024-06"]);
  });

  test("OPeNDAP, DAP4 and the download open, by their hrefs and through xpystac", async () => {
    const { api } = await threeFiles();
    const printed = await python(`
import pystac_client, xarray
api = pystac_client.Client.open("${api}")
first, _, last = api.search(sortby="datetime", limit=1).items()
for asset in first.assets["opendap"], first.assets["dap4"], last.assets["netcdf"]:
    print(*(float(xarray.open_dataset(source).tas[0, 0, 0]) for source in (asset.href, asset)))
print(float(xarray.open_dataset(first.assets["http"].href + "#mode=bytes").tas[0, 0, 0]))
print("netcdf" in first.assets, api.collection_search(q="temperature", bbox=[0, 40, 10, 50]).matched())`);
    expect(printed).toEqual(["280.0 280.0", "280.0 280.0", "282.0 282.0", "280.0", "False 1"]);
  });

  test("the Python that the page copies runs", async () => {
    const { api, ask } = await threeFiles();
    const [first, second, third] = (await ask("/search?sortby=datetime")).json.features;
    const filters = {
      standard_name: "air_temperature",
      bbox: "0 40 10 50",
      from: "2020-01-02",
      collection: first.collection,
    };
    const snippets = [
      searchPython(api, parametersOf(filters), second),
      searchPython(api, parametersOf({ ...filters, text: "day 2" }), third),
      itemPython(first),
      itemPython(third),
    ];
    const printed = await python(
      snippets.map((code) => `${code}\nprint(len(items), float(ds.tas[0, 0, 0]))`).join("\n"),
    );
    expect(printed).toEqual(["2 281.0", "1 282.0", "1 280.0", "1 282.0"]);
    const series = { collection: first.collection, series: first.properties["tds2stac:series"], to: "2020-01-02" };
    const joined = searchPython(api, parametersOf(series), first, true);
    expect(await python(`${joined}\nprint(ds.tas[::2, 0, 0].values)`)).toEqual(["[280. 281.]"]);
  });
});
