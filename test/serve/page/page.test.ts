import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type Page, type Route } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startSampleServer } from "../../../examples/sample-server/server.js";
import { boxFootprint } from "../../../src/geo/box.js";
import type { Bbox } from "../../../src/geo/types.js";
import { harvest } from "../../../src/index.js";
import { grids, harvested, serve } from "../../support/index.js";
import { needed } from "../../support/peers.js";
import { catalog, collection, item, link, treeOf } from "../../validate/trees.js";
import { filesOf, served } from "../serve.js";

const executablePath = needed(
  "chromium",
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((dir) => join(dir, "chromium"))
    .find(existsSync),
);

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
const count = (page: Page) => soon(() => page.textContent("#count"));
const copied = (page: Page) => soon(() => page.evaluate("navigator.clipboard.readText()"));
const press = (page: Page, name: RegExp) => page.getByRole("button", { name }).first().click();

/** Where a place is on the page while the whole globe is in view. */
async function pointAt(page: Page, lon: number, lat: number) {
  const { x, y, width, height } = (await page.locator("#map").boundingBox())!;
  const scale = Math.min(width / 360, height / 180);
  return [x + width / 2 + lon * scale, y + height / 2 - lat * scale] as const;
}

const station = (lon: number, lat: number, properties = {}) => ({
  bbox: [lon, lat, lon, lat],
  geometry: { type: "Point", coordinates: [lon, lat] },
  properties,
});
const area = (bbox: Bbox, properties = {}) => ({ ...boxFootprint(bbox), properties });
const onDay = (day: number, series = "daily") => ({
  datetime: new Date(Date.UTC(2000, 0, day)).toISOString(),
  "tds2stac:series": series,
});

/** The red, green, blue and opacity that one of the map's canvases has at a place. */
async function colourAt(page: Page, pane: string, lon: number, lat: number) {
  return page.locator(`.leaflet-${pane}-pane canvas`).evaluate(
    (canvas: any, [x, y]) => {
      const { left, top } = canvas.getBoundingClientRect();
      return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data];
    },
    await pointAt(page, lon, lat),
  );
}

describe.skipIf(!executablePath)("the page, in the chromium on PATH", () => {
  let browser: Browser;
  let sample: string;

  beforeAll(async () => {
    sample = mkdtempSync(join(tmpdir(), "tds2stac-test-"));
    const server = await startSampleServer();
    await harvest(server.catalog(), { out: sample, depth: 1, collectionThumbnail: true }).finally(() => server.close());
    const off = ["gpu", "quic", "background-networking", "component-update", "sync"];
    browser = await chromium.launch({ executablePath, args: off.map((name) => `--disable-${name}`) });
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(sample, { recursive: true, force: true });
  });

  /** Opens a tree. The test fails on any error in the page, a breach of its policy included. */
  async function open(dir: string, { width = 1400, address = "" } = {}) {
    const { url, ask } = await served(dir);
    // While the index is being built the API answers 503, which the browser logs as an error.
    while ((await ask("")).status === 503);
    const page = await browser.newPage({
      viewport: { width, height: 800 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const [errors, outside]: string[][] = [[], []];
    page.on("pageerror", ({ message }) => errors!.push(message));
    page.on("console", (message) => message.type() === "error" && errors!.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || outside!.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(url + address);
    await soon(() => page.textContent("#status")).toMatch(/^\d/);
    await soon(() => page.textContent("#map-note")).toMatch(/in view/);
    await count(page).toMatch(/^\d/);
    return { page, outside, errors: errors! };
  }

  test("opens on cards, names the missing dates, and asks no other host", async () => {
    const { page, outside } = await open(sample);
    expect(await page.textContent("#status")).toBe("18 Items in 4 Collections");
    const row = page.locator(".series", { hasText: "reanalysis" });
    const card = page.locator("#collections li", { hasText: "reanalysis" });
    await soon(() => card.textContent()).toMatch(/2024-01-01 to 2024-06-30.*t2m.*6 Items · 1 gap/);
    await soon(() => card.locator("img").evaluate((image: any) => image.naturalWidth)).toBe(320);
    expect([await page.textContent("#count"), await page.locator("#items li").count()]).toEqual(["4 Collections", 0]);
    await soon(() => row.textContent()).toContain("1 gap: 2024-04-01 00:00 to 2024-04-30 18:00");
    await page.fill("#from", "2024-04-10");
    await soon(() => row.textContent()).toMatch(/1 gap.*2024-04-10/);
    await page.fill("#from", "2024-05-01");
    await soon(() => row.textContent()).toContain("no gaps");
    expect(outside).toEqual([]);
  });

  test("draws land and footprints on the right side of 180° and up to the poles", async () => {
    const { page } = await open(sample);
    const isLand = async (lon: number, lat: number) => (await colourAt(page, "tile", lon, lat))[0] > 240;
    await soon(() => isLand(0, -88)).toBe(true);
    expect([await isLand(-177, 67), await isLand(-20, -17), await isLand(0, 69)]).toEqual([true, false, false]);
    await page.fill("#text", "ocean_");
    const isTinted = async (lon: number, lat: number) => (await colourAt(page, "overlay", lon, lat))[3] > 0;
    await soon(() => isTinted(0, 0)).toBe(false);
    expect([await isTinted(170, 0), await isTinted(-170, 0), await isTinted(0, 86)]).toEqual([true, true, true]);
  });

  test("filters by text, variable, collection and dates", async () => {
    const { page } = await open(sample);
    for (const [text, found] of [
      ["TIDE tromsø", "Tromsø"],
      ["surface_202402.nc", "2024-02-01"],
      ["tromso", "Tromsø"],
    ]) {
      await page.fill("#text", text!);
      await soon(() => new URL(page.url()).searchParams.get("text")).toBe(text);
      await count(page).toBe("1 Item");
      expect(await page.textContent("#items")).toContain(found);
    }
    await page.fill("#text", "salin");
    await soon(() => page.textContent("#items")).toContain("ocean_");
    await count(page).toBe("1 Item");
    await press(page, /Clear/);
    await page.selectOption("#variable", { label: "thetao" });
    await count(page).toBe("3 Items");
    await page.fill("#to", "2013-01-16");
    await count(page).toBe("2 Items");
    await press(page, /Clear/);
    await press(page, /^Sample global reanalysis/);
    await count(page).toBe("6 Items");
    // The aggregation is a series of its own, and so hides no gap.
    await soon(() => page.locator(".series").allTextContents()).toEqual([
      expect.stringMatching(/surface_202401.*1 gap/),
      expect.stringMatching(/surface_all.*no gaps/),
    ]);
    expect(await page.textContent("#about")).toMatch(
      /Licence: CC-BY-4.0.*Six-hourly surface fields.*Series.*PT6H · 1 gap/,
    );
    const { x, y, width } = (await page.locator(".series canvas").first().boundingBox())!;
    await page.mouse.move(x + width * 0.55, y + 5);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.6, y + 5);
    await page.mouse.up();
    await count(page).toBe("1 Item");
    expect(await page.inputValue("#from")).toMatch(/^2024-04/);
  });

  test("filters by a footprint, and by an area across 180°", async () => {
    const { page } = await open(sample);
    await page.mouse.click(...(await pointAt(page, -150, 0)));
    await count(page).toBe("9 Items");
    await press(page, /Clear/);
    await page.fill("#text", "gauge");
    await count(page).toBe("3 Items");
    await page.fill("#bbox", "170, -30, -170, 0");
    await page.keyboard.press("Tab");
    await count(page).toBe("1 Item");
    expect(await page.textContent("#items")).toContain("Suva");
    await press(page, /Map's view/);
    await count(page).toBe("3 Items");
  });

  test("a search and an open Item are in the address, and Back closes the Item", async () => {
    const { page } = await open(sample);
    await page.selectOption("#variable", { label: "air_temperature" });
    await page.fill("#to", "2001-12-31");
    await count(page).toBe("1 Item");
    await page.click("#items button");
    const address = new URL(page.url()).search;
    await page.goBack();
    await soon(() => page.isVisible("#listing")).toBe(true);
    const { page: shared } = await open(sample, { address });
    await soon(() => shared.textContent("#details")).toContain("regional_tas_eur_11_2001");
    await press(shared, /Back to the list/);
    await count(shared).toBe("1 Item");
    expect([await shared.inputValue("#variable"), await shared.inputValue("#to")]).toEqual([
      "standard_name air_temperature",
      "2001-12-31",
    ]);
  });

  test("a bad filter is told, not taken for an empty result", async () => {
    const { page, errors } = await open(sample);
    await page.fill("#bbox", "0 0 360 10");
    await page.keyboard.press("Tab");
    await soon(() => page.textContent("#notice")).toMatch(/^Area .*from -180 to 180/);
    await soon(() => page.textContent("#map-note")).toContain("from -180 to 180");
    expect(errors.splice(0).filter((message) => !message.includes("400"))).toEqual([]);
  });

  test("the URLs and the Python of a result and of an Item are copied", async () => {
    const { page } = await open(sample, { address: "?variable=tas" });
    await press(page, /Copy URLs/);
    await copied(page).toMatch(/^http\S+fileServer\S+2001\.nc\nhttp\S+fileServer\S+2002\.nc\n$/);
    await press(page, /Copy Python/);
    await copied(page).toContain(`filter="A_CONTAINS(variables, ('tas'))"`);
    await page.click("#items button");
    await press(page, /Copy Python/);
    await copied(page).toMatch(/xr\.open_dataset\("http\S+dodsC\S+2001\.nc"\)/);
  });

  test("an Item is opened and closed by keyboard, on a narrow screen", async () => {
    const { page } = await open(sample, { width: 375, address: "?page=1" });
    const overflows = () => page.evaluate("document.documentElement.scrollWidth > 375");
    expect(await overflows()).toBe(false);
    for (const key of ["Tab", "Enter", "Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    await soon(() => page.getByRole("link", { name: "OPeNDAP" }).getAttribute("href")).toContain("/dodsC/regional/pr");
    expect(await page.textContent("#details")).toMatch(/Variablespr /);
    expect(await overflows()).toBe(false);
    const [map, details] = [await page.locator("#map").boundingBox(), await page.locator("#details").boundingBox()];
    expect([map!.y > 0, details!.y > map!.y + map!.height, details!.y < 400]).toEqual([true, true, true]);
    // Whatever gets the focus can be seen, and is not covered.
    for (const key of [...Array(3).fill("Shift+Tab"), ...Array(8).fill("Tab")]) {
      await page.keyboard.press(key);
      const isSeen = await page.locator(":focus").evaluate((focused: any) => {
        const [{ x, y, width, height }] = focused.getClientRects();
        return focused.contains(focused.ownerDocument.elementFromPoint(x + width / 2, y + height / 2));
      });
      expect(isSeen).toBe(true);
    }
    await page.keyboard.press("Escape");
    expect(await page.textContent(":focus")).toMatch(/^Sample regional climate model.*regional_pr/);
  });

  test("pages through Items, malformed ones too, and tells of files that it cannot read", async () => {
    const ids = Array.from({ length: 60 }, (_, index) => `i${index}`);
    const { page } = await open(
      treeOf({
        "c/collection.json": collection([...ids, "gone"].map((id) => link("item", `${id}.json`))),
        ...Object.fromEntries(ids.map((id) => [`c/${id}.json`, item({ id })])),
        "c/i0.json": item({
          id: "odd",
          properties: null,
          assets: [1],
          geometry: { type: "Polygon", coordinates: [1] },
        }),
        "c/i1.json": item({ id: "nowhere", bbox: undefined, geometry: null }),
      }),
    );
    await soon(() => page.textContent("#status")).toContain("1 link not followed");
    expect(await page.textContent("#problems")).toContain("c/gone.json does not exist");
    await press(page, /List all/);
    await press(page, /Next/);
    await soon(() => page.textContent("#range")).toBe("51 to 60");
    await page.reload();
    await count(page).toBe("60 Items");
    expect([await page.textContent("#range"), await page.locator("#items li").count()]).toEqual(["51 to 60", 10]);
    await press(page, /Previous/);
    await soon(() => page.textContent("#range")).toBe("1 to 50");
    await page.goBack();
    await press(page, /no time/);
    await soon(() => page.textContent("#details")).toContain("AssetsNone");
  });

  test("a click takes the marker before any outline and lists its Items, and a small footprint has a marker", async () => {
    const { page } = await open(
      treeOf(
        filesOf({
          globe: area([-180, -90, 180, 90], onDay(1, "globe")),
          edge: area([20, 0, 60, 30], onDay(1, "edge")),
          first: station(20, 10, onDay(1)),
          second: station(20, 10, onDay(2)),
          other: station(20, 10, onDay(3, "other")),
          tiny: area([-60, -30, -59.99, -29.99], onDay(1, "tiny")),
        }),
      ),
    );
    expect((await colourAt(page, "overlay", -60, -30))[3]).toBe(255);
    await page.mouse.click(...(await pointAt(page, -60, -30)));
    await soon(() => page.textContent("#details h2")).toBe("tiny");
    await page.goBack();
    await page.mouse.click(...(await pointAt(page, 20, 10)));
    await count(page).toBe("3 Items");
    expect(await page.textContent("#items")).toMatch(/^first.*second.*other/);
    await press(page, /Any series/);
    await count(page).toBe("5 Items");
  });

  test("an Area that was just typed counts for Copy URLs, and outlasts a slow click on an Item", async () => {
    const { page } = await open(sample, { address: "?text=gauge" });
    await page.fill("#bbox", "170, -30, -170, 0");
    await press(page, /Copy URLs/);
    await copied(page).toMatch(/^http\S+suva\S+\n$/i);
    await count(page).toBe("1 Item");
    await page.fill("#bbox", "100, -40, -170, 0");
    await page.click("#items button", { delay: 400 });
    await soon(() => page.textContent("#details")).toContain("Variables");
    expect(await page.inputValue("#bbox")).toBe("100, -40, -170, 0");
    expect(new URL(page.url()).searchParams.get("bbox")).toBe("100, -40, -170, 0");
  });

  test("Back undoes each step: a word, an Item, its closing and Clear", async () => {
    const { page } = await open(sample);
    await page.locator("#text").pressSequentially("gauge", { delay: 250 });
    await count(page).toBe("3 Items");
    await page.click("#items button");
    await press(page, /Back to the list/);
    await press(page, /Clear/);
    for (const [text, hasItem] of [
      ["gauge", false],
      ["gauge", true],
      ["gauge", false],
      ["", false],
    ]) {
      await page.goBack();
      await soon(async () => [await page.inputValue("#text"), await page.isVisible("#details")]).toEqual([
        text,
        hasItem,
      ]);
    }
    await count(page).toBe("4 Collections");
  });

  test("a slow search shows no old results, and a failed one can be tried again", async () => {
    const { page, errors } = await open(sample, { address: "?text=gauge" });
    const held: Route[] = [];
    await page.route("**/api/search?*", (route) => void held.push(route));
    await page.fill("#text", "ocean_");
    await count(page).toBe("Searching…");
    expect([await page.locator("#items li").count(), await page.textContent("#map-note")]).toEqual([0, "Searching…"]);
    await soon(() => held.length).toBe(2);
    for (const route of held) await route.abort();
    await page.unrouteAll();
    await soon(() => page.textContent("#notice")).toContain("does not answer");
    await press(page, /Try again/);
    await soon(() => page.textContent("#items")).toContain("ocean_");
    await soon(() => page.textContent("#map-note")).toContain("in view");
    expect(errors.splice(0).filter((message) => !message.includes("ERR_FAILED"))).toEqual([]);
  });

  test("tells of Items that an Area cannot find, and gives each faulty file one entry with its date", async () => {
    const nowhere = { bbox: undefined, geometry: null, properties: { updated: "2024-03-05T00:00:00Z" } };
    const sound = station(1, 1, { title: "Sound", license: "MIT" });
    const { page } = await open(treeOf(filesOf({ nowhere, sound })), { address: "?bbox=0,0,2,2" });
    await count(page).toBe("1 Item");
    expect(await page.textContent("#notice")).toBe("The Area leaves out 1 Item with no place.");
    await soon(() => page.locator("#problems li").allTextContents()).toEqual([
      expect.stringMatching(/^nowhere modified 2024-03-05.*where it is.*no title.*no licence/),
    ]);
  });

  test("dates that end inside a gap show it, and those beside it do not, among more Items than the map takes", async () => {
    const days = Array.from({ length: 5020 }, (_, day) => day).filter((day) => day < 10 || day > 19);
    const dir = treeOf(filesOf(Object.fromEntries(days.map((day) => [`d${day}`, { properties: onDay(day) }]))));
    const { page } = await open(dir, { address: "?from=2000-01-01&to=2000-01-12" });
    await soon(() => page.textContent("#timeline")).toContain("1 gap: 2000-01-10 to 2000-01-19");
    await page.fill("#to", "2000-01-09");
    await soon(() => page.textContent("#timeline")).toContain("no gaps");
  });

  test("Copy Python opens a Collection's cube, or else its series", async () => {
    const server = await serve([...grids(3, "a"), ...grids(2, "b")]);
    const collections = [
      { id: "cubed", include: ["a/**"], cubes: true },
      { id: "plain", include: ["b/**"] },
    ];
    const { page } = await open((await harvested(server.catalog(), { collections })).out, {
      address: "?collection=cubed",
    });
    expect(await page.textContent("#about")).toMatch(/Cube of tas.*3 files/);
    await press(page, /Copy Python/);
    await copied(page).toMatch(/open_dataset\(\s+"http\S+\/stac\/cubed\/cubes\/\S+",\s+\*\*\{"engine": "kerchunk"/);
    await page.selectOption("#collection", "plain");
    await press(page, /Copy Python/);
    await copied(page).toMatch(/tds2stac:series.*open_mfdataset.*concat_dim="time"/s);
  });

  test("treats text and links as data, and loads a thumbnail only when asked", async () => {
    const [markup, script] = ['<img src=x onerror="alert(1)">', " JavaScript:alert(1)"];
    const pictures = await serve({
      intercept: (_, response) =>
        response.setHeader("content-type", "image/svg+xml").end('<svg xmlns="http://www.w3.org/2000/svg"/>'),
    });
    const thumbnail = { href: pictures.catalog(), roles: ["thumbnail"] };
    const words = { title: markup, description: markup };
    const { page, outside } = await open(
      treeOf({
        "catalog.json": catalog([link("child", "c/collection.json"), link("child", markup)], words),
        "c/collection.json": collection([link("item", "a.json")], { ...words, assets: { thumbnail } }),
        "c/a.json": item({
          id: markup,
          properties: { ...item().properties, ...words, "cube:variables": { [markup]: { ...words, unit: markup } } },
          assets: { thumbnail, script: { ...thumbnail, href: script, title: markup } },
          links: [link("via", "data:text/html,x")],
        }),
        ".tds2stac/runs.ndjson": { url: script, started: markup, errors: [{ url: script, message: markup }] },
      }),
      { address: "?collection=c" },
    );
    await page.click("#items button");
    await soon(() => page.textContent("#details")).toContain(script);
    await soon(() => page.textContent("#problems")).toContain(markup);
    expect(await page.textContent("h1")).toBe(markup);
    const schemes = await page.locator("a").evaluateAll((links) => links.map((anchor: any) => anchor.protocol));
    expect([[...new Set(schemes)], await page.locator("img").count(), outside]).toEqual([["http:"], 0, []]);
    await press(page, /Load from/);
    await soon(() => page.locator("img").evaluate((image: any) => image.naturalWidth)).toBeGreaterThan(0);
    expect(outside).toEqual([thumbnail.href]);
  });
});
