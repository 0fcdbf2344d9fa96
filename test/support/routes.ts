import { onTestFinished } from "vitest";
import type { Intercept } from "../../examples/sample-server/server.js";
import { DatasetClient } from "../../src/describe/documents.js";
import { ROUTES } from "../../src/describe/routes/index.js";
import type { OpenDataset, Route, Slice } from "../../src/describe/routes/route.js";
import { HttpClient, type Home, type HttpOptions } from "../../src/net/client.js";
import { outcomeOf } from "../../src/net/refusal.js";
import { serve } from "./index.js";

const LIMITS = { maxXmlDepth: 100, maxEntityExpansion: 10_000 };
export const BASES = { dap2: "/thredds/dodsC/", dap4: "/thredds/dap4/", file: "/thredds/fileServer/" };

/** A client with quick retries, closed when the test ends. */
export function client(home: string | Home, options: Partial<HttpOptions> = {}) {
  const defaults = {
    timeout: 20,
    maxResponseSize: 100,
    concurrency: 4,
    retries: 2,
    retryDelay: 0.002,
    maxRedirects: 10,
  };
  const http = new HttpClient(
    { netrc: false, ...(typeof home === "string" ? { url: home } : home) },
    { ...defaults, ...options },
  );
  onTestFinished(() => http.close());
  return http;
}

export const documentsOf = (http: HttpClient) => new DatasetClient(http, LIMITS);

export const open = (source: Route["source"], url: string, documents = documentsOf(client(url))) =>
  ROUTES.find((route) => route.source === source)!.open(url, documents);

/** The values of a variable, all of them unless slices are given. */
export async function read({ header, sampler }: OpenDataset, name: string, slices?: Slice[]) {
  const variable = header.variables.find((candidate) => candidate.name === name)!;
  const wanted = slices ?? variable.shape!.map((length): Slice => [0, 1, length - 1]);
  return variable.type === "string"
    ? sampler.strings(variable, wanted)
    : Array.from(await sampler.numbers(variable, wanted));
}

/** How something failed. */
export const failure = (attempt: Promise<unknown>) =>
  attempt.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => ({ outcome: outcomeOf(error), code: error.code, message: error.message }),
  );

/** Answers a request for a range of some bytes, or at most `longest` of them. */
export const ranges =
  (bytes: Buffer, headers = {}, longest = Infinity): Intercept =>
  (request, response) => {
    const [start, last] = request.headers.range!.match(/\d+/g)!.map(Number);
    const part = bytes.subarray(start, Math.min(last + 1, start + longest));
    if (part.length === 0) return void response.writeHead(416).end();
    const range = `bytes ${start}-${start + part.length - 1}/${bytes.length}`;
    response.writeHead(206, { "content-range": range, ...headers }).end(part);
  };

/** Opens some bytes by the file route. */
export async function openBytes(bytes: Buffer) {
  const server = await serve({ intercept: ranges(bytes) });
  return { server, ...(await open("file", `${server.origin}/f.nc`)) };
}
