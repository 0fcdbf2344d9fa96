import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startSampleServer } from "../../../examples/sample-server/server.js";
import { harvest } from "../../../src/index.js";
import { serve } from "../../support/index.js";
import { needed } from "../../support/peers.js";
import { catalog, collection, item, link, treeOf } from "../../validate/trees.js";
import { preview } from "../serve.js";

const executablePath = needed(
  "chromium",
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((dir) => join(dir, "chromium"))
    .find(existsSync),
);

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
const count = (page: Page) => soon(() => page.textContent("#count"));
const press = (page: Page, name: RegExp) => page.getByRole("button", { name }).first().click();

/** Where a place is on the page while the whole globe is in view. */
async function pointAt(page: Page, lon: number, lat: number) {
  const { x, y, width, height } = (await page.locator("#map").boundingBox())!;
  const scale = Math.min(width / 360, height / 180);
  return [x + width / 2 + lon * scale, y + height / 2 - lat * scale] as const;
}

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
    await harvest(server.catalog(), { out: sample, depth: 1 }).finally(() => server.close());
    const off = ["gpu", "quic", "background-networking", "component-update", "sync"];
    browser = await chromium.launch({ executablePath, args: off.map((name) => `--disable-${name}`) });
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(sample, { recursive: true, force: true });
  });

  /** Opens a tree. The test fails on any error in the page, a breach of its policy included. */
  async function open(dir: string, { width = 1400, address = "" } = {}) {
    const { url } = await preview(dir);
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

  test("shows the collections and the gap, and asks no other host", async () => {
    const { page, outside } = await open(sample);
    expect(await page.textContent("#status")).toBe("18 Items in 4 Collections");
    const row = page.locator(".series", { hasText: "reanalysis" });
    expect(await row.textContent()).toContain("1 gap: 2024-03-31 to 2024-05-01");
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
    await page.fill("#text", "TIDE tromsø");
    await count(page).toBe("1 Item");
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
    await soon(() => page.locator(".series").count()).toBe(1);
    expect(await page.textContent("#about")).toMatch(/Six-hourly surface fields.*Licence: CC-BY-4.0/);
    const { x, y, width } = (await page.locator(".series canvas").boundingBox())!;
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
    await count(page).toBe("3 Items");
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
    await soon(() => page.textContent("#export")).toContain("from -180 to 180");
    await soon(() => page.textContent("#map-note")).toContain("from -180 to 180");
    expect(errors.splice(0).filter((message) => !message.includes("400"))).toEqual([]);
  });

  test("the URLs and the Python of a result and of an Item are copied", async () => {
    const { page } = await open(sample, { address: "?variable=tas" });
    const copied = () => soon(() => page.evaluate("navigator.clipboard.readText()"));
    await press(page, /Copy URLs/);
    await copied().toMatch(/^http\S+fileServer\S+2001\.nc\nhttp\S+fileServer\S+2002\.nc\n$/);
    await press(page, /Copy Python/);
    await copied().toContain(`filter="A_CONTAINS(variables, ('tas'))"`);
    await page.click("#items button");
    await press(page, /Copy Python/);
    await copied().toMatch(/xr\.open_dataset\("http\S+dodsC\S+2001\.nc"\)/);
  });

  test("an Item is opened and closed by keyboard, on a narrow screen", async () => {
    const { page } = await open(sample, { width: 375 });
    const overflows = () => page.evaluate("document.documentElement.scrollWidth > 375");
    expect(await overflows()).toBe(false);
    for (const key of ["Tab", "Enter", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    await soon(() => page.getByRole("link", { name: "OPeNDAP" }).getAttribute("href")).toContain("/dodsC/regional/pr");
    expect(await page.textContent("#details")).toMatch(/Variablespr /);
    expect(await overflows()).toBe(false);
    expect(await page.locator("#details").boundingBox()).toEqual({ x: 0, y: 0, width: 375, height: 800 });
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
    expect(await page.textContent("#status")).toContain("1 link not followed");
    expect(await page.textContent("#problems")).toContain("c/gone.json does not exist");
    await press(page, /Next/);
    await soon(() => page.locator("#items li").count()).toBe(10);
    await press(page, /no time/);
    await soon(() => page.textContent("#details")).toContain("AssetsNone");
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
        "c/collection.json": collection([link("item", "a.json")], words),
        "c/a.json": item({
          id: markup,
          properties: { ...item().properties, ...words, "cube:variables": { [markup]: { ...words, unit: markup } } },
          assets: { thumbnail, script: { ...thumbnail, href: script, title: markup } },
          links: [link("via", "data:text/html,x")],
        }),
        ".tds2stac/problems.ndjson": JSON.stringify({ severity: "error", code: markup, url: script, message: markup }),
      }),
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
