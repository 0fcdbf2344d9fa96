/** Stands on loopback in front of a server, so that any client's requests can be counted, delayed and repeated. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { setTimeout } from "node:timers/promises";
import { Pool } from "undici";

export interface Relayed {
  method: string;
  path: string;
  /** Those that change the answer. */
  headers: Record<string, string>;
  status: number;
  /** Of the answer's body, as it was sent. */
  bytes: number;
}

export interface Relay {
  /** The same address, by way of the relay. */
  url: string;
  /** The requests since this was last called, in the order in which they came. */
  take: () => Relayed[];
  close: () => Promise<void>;
}

export const bytesOf = (requests: Relayed[]): number => requests.reduce((sum, { bytes }) => sum + bytes, 0);

const PASSED_ON = ["range", "if-range", "accept", "accept-encoding"];

/** @param latency milliseconds to add to each answer */
export async function startRelay(url: string, latency: number): Promise<Relay> {
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin);
  const relayed: Relayed[] = [];

  async function relay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = "GET", url: path = "/" } = request;
    const given = PASSED_ON.filter((name) => name in request.headers);
    const headers = Object.fromEntries(given.map((name) => [name, String(request.headers[name])]));
    const record: Relayed = { method, path, headers, status: 0, bytes: 0 };
    relayed.push(record);
    if (latency > 0) await setTimeout(latency);
    const answer = await pool.request({ method, path, headers });
    const body = Buffer.from(await answer.body.arrayBuffer());
    record.status = answer.statusCode;
    record.bytes = body.length;
    // These belong to the connection with the server, which the relay keeps by itself.
    const { connection: _, "keep-alive": __, ...others } = answer.headers;
    response.writeHead(answer.statusCode, others).end(body);
  }

  const server = createServer((request, response) => {
    relay(request, response).catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  return {
    url: `http://127.0.0.1:${typeof address === "object" ? address?.port : address}${pathname}${search}`,
    take: () => relayed.splice(0),
    async close() {
      server.close().closeAllConnections();
      await pool.destroy();
    },
  };
}
