import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Intercept } from "../examples/sample-server/server.js";
import { harvest, inspect } from "../src/index.js";
import {
  catalogXml,
  documents,
  failing,
  grid,
  grids,
  harvested,
  readTree,
  scratch,
  scratchFile,
  serve,
  tds2stac,
} from "./support/index.js";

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
    const { codes, items } = await harvested(server.catalog(), { timeout: 0.5, totalTimeout: 1 });
    expect([
      codes,
      server.requests.filter((url) => url.includes("ncml")).length,
      Object.keys(items[0].properties["cube:variables"]),
    ]).toEqual([[], 2, ["tas"]]);
  });
});

test.each([400, 403, 404])("a service that answers %d is absent, and is not asked again", async (status) => {
  const server = await serve({ archive: [grid("f.nc")], intercept: failing(/ncml/, status) });
  expect([(await harvested(server.catalog())).codes, server.requests.length]).toEqual([[], 5]);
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

describe("politeness", () => {
  const arrivals =
    (times: number[], inner?: Intercept): Intercept =>
    (request, response, proceed, usual) => {
      times.push(performance.now());
      return inner ? inner(request, response, proceed, usual) : proceed();
    };

  test("Retry-After holds back every request to the host", async () => {
    const times: number[] = [];
    const server = await serve({
      archive: grids(3),
      intercept: arrivals(times, failing(/ncml/, 429, 1, { "retry-after": "1" })),
    });
    await harvested(server.catalog("data"), { concurrency: 1 });
    expect(times[2] - times[1]).toBeGreaterThan(990);
  });

  test("--rate spaces requests", async () => {
    const [server, began] = [await serve(grids(10)), performance.now()];
    await harvest(server.catalog("data"), { out: scratch(), rate: 20 });
    expect(performance.now() - began).toBeGreaterThanOrEqual(500);
  });

  test("a struggling host gets fewer requests at a time, and more again as it recovers", async () => {
    const active: number[] = [];
    const strain = failing(/ncml/, 503, 6);
    const server = await serve({
      archive: grids(80),
      intercept: (...args) => void (active.push(server.load.active), setTimeout(strain, 10, ...args)),
    });
    expect((await harvested(server.catalog("data"))).codes).toEqual([]);
    expect([Math.max(...active.slice(7, 11)), Math.max(...active.slice(-20))]).toEqual([1, 4]);
  });

  test.each<[string, Intercept]>([
    ["hangs", () => undefined],
    ["answers 502", (_, response) => void response.writeHead(502).end()],
  ])("a host that %s ends the run early", async (_, fault) => {
    const server = await serve({
      archive: grids(300),
      intercept: (request, response, proceed, usual) =>
        server.requests.length > 10 ? fault(request, response, proceed, usual) : proceed(),
    });
    const { report } = await harvested(server.catalog("data"), { timeout: 0.3 });
    expect([
      report.items.added,
      report.items.failed,
      report.problemCounts.HOST_DOWN! > 250,
      server.requests.length < 40,
    ]).toEqual([9, 291, true, true]);
  });

  test("a run of broken files is not taken for a dead host, and a failing service loses its retries", async () => {
    const server = await serve({ archive: grids(60), intercept: failing(/ncml/, 500) });
    expect((await harvested(server.catalog("data"))).report).toMatchObject({
      items: { added: 60 },
      problemCounts: { SOURCE_FAILED: 60 },
    });
    expect(server.requests.filter((url) => url.includes("ncml")).length).toBeLessThan(60 * 3);
  });
});

const basic = (login: string) => `Basic ${Buffer.from(login).toString("base64")}`;
const everythingIn = (dir: string) =>
  readdirSync(dir, { recursive: true, encoding: "utf8" })
    .map((path) => join(dir, path))
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, "latin1"))
    .join();

describe("credentials", () => {
  test.each<[string, (url: string) => { args: string[]; env?: Record<string, string> }, (request: any) => boolean]>([
    [
      "from the environment",
      (url) => ({ args: [url], env: { TDS2STAC_USER: "me", TDS2STAC_PASSWORD: "s3cret" } }),
      ({ headers }) => headers.authorization === basic("me:s3cret"),
    ],
    [
      "as a token",
      (url) => ({ args: [url], env: { TDS2STAC_TOKEN: "s3cret" } }),
      ({ headers }) => headers.authorization === "Bearer s3cret",
    ],
    [
      "from .netrc",
      (url) => ({
        args: [url],
        env: {
          NETRC: scratchFile(
            "netrc",
            '# mine\nmachine other login a password b\r\nmachine 127.0.0.1\n login me\n password "s3cret x"',
          ),
        },
      }),
      ({ headers }) => headers.authorization === basic("me:s3cret x"),
    ],
    [
      "in the URL",
      (url) => ({ args: [url.replace("//", "//me:s3cret%40@")] }),
      ({ headers }) => headers.authorization === basic("me:s3cret@"),
    ],
    [
      "in the query",
      (url) => ({ args: [`${url}?access_token=s3cret`] }),
      ({ url }) => url.endsWith("access_token=s3cret"),
    ],
    [
      "in a header",
      (url) => ({ args: [url, "--header", "X-Key: s3cret", "--contact", "me@example.org"] }),
      ({ headers }) =>
        headers["x-key"] === "s3cret" && /^tds2stac\/\S+ \(me@example.org\)$/.test(headers["user-agent"]),
    ],
  ])("%s are sent, and stored or shown nowhere", async (_, invoke, admits) => {
    const server = await serve({
      archive: grids(2),
      intercept: (request, response, proceed) =>
        !admits(request)
          ? response.writeHead(401).end()
          : request.url!.includes("f001")
            ? response.writeHead(500).end(request.url)
            : proceed(),
    });
    const [{ args, env }, out] = [invoke(server.catalog()), scratch()];
    const { status, stdout, stderr } = await tds2stac(
      ["harvest", ...args, "--out", out, "--retries", "0", "--json", "--verbose"],
      { env },
    );
    expect([status, readTree(out).ids]).toEqual([3, ["data_f000"]]);
    expect(stdout + stderr + everythingIn(out)).not.toContain("s3cret");
  });

  test("that are wrong, or typed into a broken URL, are not echoed", async () => {
    const server = await serve({ intercept: failing(/./, 401) });
    const [wrong, broken] = [
      await tds2stac(["list", server.catalog().replace("//", "//me:s3cret@")]),
      await tds2stac(["list", "http://me:s3/cret@host:port/?token=s3cret"]),
    ];
    expect([wrong.stderr, wrong.stderr + broken.stderr]).toEqual([
      expect.stringContaining("answered 401 Unauthorized. Set TDS2STAC_USER"),
      expect.not.stringContaining("cret"),
    ]);
  });

  test("a login on another host keeps its cookies, and gets only its own credentials", async () => {
    const seen: unknown[] = [];
    const login = await serve({
      host: "127.0.0.2",
      intercept: (request, response) => {
        seen.push([request.headers.authorization, request.headers.cookie, request.headers["x-key"]]);
        response.writeHead(302, { location: `${server.origin}/back` }).end();
      },
    });
    const server = await serve({
      archive: grids(1),
      intercept: ({ url, headers: { cookie = "" } }, response, proceed) => {
        if (url === "/back")
          response
            .writeHead(307, {
              location: decodeURIComponent(/saved=([^;]*)/.exec(cookie)![1]),
              "set-cookie": "session=ok; Path=/",
            })
            .end();
        else if (cookie.includes("session=ok")) proceed();
        else
          response
            .writeHead(307, {
              location: `${login.origin}/login`,
              "set-cookie": `saved=${encodeURIComponent(url!)}; Path=/`,
            })
            .end();
      },
    });
    const auth = {
      token: "home",
      headers: { "X-Key": "home" },
      hosts: { "127.0.0.2": { user: "me", password: "there" } },
    };
    await expect(harvested(server.catalog(), { auth })).rejects.toThrow("allow it with --allow-host 127.0.0.2");
    expect([(await harvested(server.catalog(), { auth, allowHost: "127.0.0.2" })).ids, seen]).toEqual([
      ["data_f000"],
      [[basic("me:there"), undefined, undefined]],
    ]);
  });

  test("references and services on other hosts are warnings until the host is allowed", async () => {
    const authorizations: unknown[] = [];
    const other = await serve({
      host: "127.0.0.2",
      archive: [grid("far/f.nc"), grid("g.nc")],
      intercept: (request, _, proceed) => (authorizations.push(request.headers.authorization), proceed()),
    });
    const content = `<service name="n" serviceType="NCML" base="${other.origin}/thredds/ncml/"/><catalogRef xlink:href="${other.catalog("far")}"/><dataset name="g" urlPath="g.nc" serviceName="n"><date type="modified">2020-01-01</date></dataset>`;
    const url = `${(await serve({ intercept: documents({ "/c.xml": catalogXml(content) }) })).origin}/c.xml`;
    const closed = await harvested(url);
    expect([closed.report.problemCounts.HOST_NOT_ALLOWED, closed.report.catalogs.failed, other.requests]).toEqual([
      2,
      0,
      [],
    ]);
    const open = await harvested(url, { out: closed.out, allowHost: "127.0.0.2", auth: { token: "home" } });
    expect([open.items.map(({ bbox }) => bbox), new Set(authorizations)]).toEqual([
      [
        [5, 45, 15, 55],
        [5, 45, 15, 55],
      ],
      new Set([undefined]),
    ]);
  });
});

test("certificates are checked, --ca and --insecure get past, and a client can show its own", async () => {
  const dir = scratch();
  const [key, cert] = [join(dir, "key.pem"), join(dir, "cert.pem")];
  execFileSync(
    "openssl",
    [
      "req",
      "-x509",
      "-newkey",
      "rsa:2048",
      "-nodes",
      "-days",
      "1",
      "-subj",
      "/CN=sample",
      "-addext",
      "subjectAltName=IP:127.0.0.1",
      "-keyout",
      key,
      "-out",
      cert,
    ],
    { stdio: "ignore" },
  );
  const tls = { key: readFileSync(key), cert: readFileSync(cert), ca: readFileSync(cert) };
  const url = (await serve({ archive: grids(1), server: createSecureServer(tls) })).catalog();
  await expect(inspect(url)).rejects.toMatchObject({ code: "CERTIFICATE" });
  expect([(await inspect(url, { ca: cert })).depth, (await inspect(url, { insecure: true })).depth]).toEqual([1, 1]);
  const strict = (
    await serve({ archive: grids(1), server: createSecureServer({ ...tls, requestCert: true }) })
  ).catalog();
  await expect(inspect(strict, { ca: cert, retries: 0 })).rejects.toMatchObject({ name: "HarvestError" });
  expect((await inspect(strict, { ca: cert, cert, key })).depth).toBe(1);
});

test("a proxy is taken from the environment", async () => {
  const [server, relayed] = [await serve(grids(1)), [] as string[]];
  const proxy = createServer((request, response) => {
    relayed.push(request.url!);
    forward(server.origin + new URL(request.url!).pathname, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
    ).end();
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void (proxy.close(), vi.unstubAllEnvs()));
  vi.stubEnv("http_proxy", `http://127.0.0.1:${(proxy.address() as any).port}`).stubEnv("no_proxy", "");
  expect([(await harvested(server.catalog())).ids, relayed.length]).toEqual([["data_f000"], 3]);
});
