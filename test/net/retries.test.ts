import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { Intercept } from "../../examples/sample-server/server.js";
import { failing, grid, harvested, serve } from "../support/index.js";

/** Applies a fault to the first request for NcML. */
function firstNcml(fault: Intercept): Intercept {
  let done = false;
  return (request, response, proceed, usual) =>
    request.url!.includes("/ncml/") && !done ? ((done = true), fault(request, response, proceed, usual)) : proceed();
}

describe("is retried", () => {
  test.each<[string, Intercept]>([
    ["a 503", (_, response) => void response.writeHead(503).end()],
    ["a reset", (request) => void request.socket.destroy()],
    ["headers that never come", () => undefined],
    ["a stalled body", (_, response) => void response.writeHead(200).write("<netcdf")],
    [
      "a body that drips for ever",
      (_, response) =>
        void response.on(
          "close",
          clearInterval.bind(
            null,
            setInterval(() => response.write(" "), 20),
          ),
        ),
    ],
    [
      "a body shorter than its length",
      (request, response) =>
        void response.writeHead(200, { "content-length": 999 }).write("<netcdf/>", () => request.socket.destroy()),
    ],
    [
      "a document cut between elements",
      (_, response, __, usual) => void response.end(usual().body.replace(/<variable[^]*/, "")),
    ],
    [
      "a cut gzip body",
      (_, response, __, usual) =>
        void response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(usual().body).subarray(0, 200)),
    ],
    ["an empty body", (_, response) => void response.end()],
  ])("%s", async (_, fault) => {
    const server = await serve({ archive: [grid("f.nc")], intercept: firstNcml(fault) });
    const { codes, items } = await harvested(server.catalog(), { sources: "ncml", timeout: 0.5, totalTimeout: 1 });
    expect([
      codes,
      server.requests.filter((url) => url.includes("ncml")).length,
      Object.keys(items[0].properties["cube:variables"]),
    ]).toEqual([[], 2, ["tas"]]);
  });
});

test.each([400, 403, 404])("a service that answers %d is not asked again", async (status) => {
  const server = await serve({ archive: [grid("f.nc")], intercept: failing(/ncml/, status) });
  const { codes } = await harvested(server.catalog(), { sources: ["ncml", "dap2"] });
  expect([codes, server.requests.length]).toEqual([[], 4]);
});

test("a login page in place of metadata fails the dataset", async () => {
  const server = await serve({
    archive: [grid("f.nc")],
    intercept: (request, response, proceed) =>
      request.url!.includes("f.nc") ? response.end("<html>Log in</html>") : proceed(),
  });
  expect(await harvested(server.catalog())).toMatchObject({
    codes: ["WRONG_DOCUMENT"],
    report: { items: { failed: 1 } },
  });
});
