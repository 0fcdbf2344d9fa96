import { expect, test } from "vitest";
import { grid, harvested, readTree, scratch, serve, tds2stac } from "../../support/index.js";

test("images show a data layer in the server's own range, and every link works", async () => {
  const server = await serve();
  const options = {
    thumbnail: true,
    overview: true,
    colorRange: "minmax",
    palette: "seq-Heat",
    collectionThumbnail: "wms",
    collectionOverview: "https://x.example/a b.jpg",
    verifyViewer: true,
    notebook: true,
    limit: 1,
  };
  const {
    items: [{ assets }],
    collections: [collection],
  } = await harvested(server.catalog("ocean/pacific"), options);
  expect(Object.fromEntries(new URL(assets.thumbnail.href).searchParams)).toMatchObject({
    REQUEST: "GetMap",
    LAYERS: "thetao",
    BBOX: "120,-30,290,30",
    WIDTH: "400",
    HEIGHT: "141",
    STYLES: "default-scalar/seq-Heat",
    COLORSCALERANGE: "271.3,303.9",
  });
  expect((await fetch(assets.rendered_preview.href)).headers.get("content-type")).toBe("image/png");
  expect(collection.assets).toEqual({
    thumbnail: assets.thumbnail,
    rendered_preview: { href: "https://x.example/a%20b.jpg", type: "image/jpeg", roles: ["overview"] },
  });
  expect(assets.explore_data.href).toBe(
    `${server.origin}/thredds/Godiva.html?server=${encodeURIComponent(`${server.origin}/thredds/wms/ocean/pacific/thetao_2012.nc`)}`,
  );
  expect(assets.jupyter_notebook.href).toBe(
    `${server.origin}/thredds/notebook/ocean/pacific/thetao_2012.nc?catalog=ocean/pacific/catalog.xml&filename=default_viewer.ipynb`,
  );
});

test("services are chosen, assets added, and an aggregation gets its download link", async () => {
  const server = await serve([
    grid("agg", 0, { modified: undefined, bytes: undefined, services: ["ncml"] }),
    grid("f.nc"),
  ]);
  const out = scratch();
  const flags = [
    "--services",
    "HTTPServer,odap,wms",
    "--exclude-services",
    "wms",
    "--aggregation-url",
    "https://x.example/all",
    "--item-assets",
    '{"key":"docs","href":"https://x.example/d"}',
  ];
  await tds2stac(["harvest", server.catalog(), "--out", out, ...flags]);
  const {
    items: [aggregation, file],
  } = readTree(out);
  expect([Object.keys(file.assets), file.assets.http.href.endsWith("/f.nc"), aggregation.assets.http.href]).toEqual([
    ["opendap", "http", "docs"],
    true,
    "https://x.example/all",
  ]);
});
