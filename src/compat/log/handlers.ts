import { once } from "node:events";
import { appendFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { finished } from "node:stream/promises";
import { settingsOf } from "../../harvest/options/index.js";
import { HttpClient } from "../../net/client.js";
import type { LoggerProperties } from "../options.js";

/** A record under the names that Python's logging gives its fields. */
export type LogRecord = Record<string, string | number>;

/** Where records go. `close` waits until they are there, and throws if any could not be delivered. */
export interface Handler {
  write: (line: string, record: LogRecord) => void;
  close: () => Promise<void>;
}

/** So many records may wait for a slow destination; further ones are dropped, with a warning. */
const BACKLOG = 1000;

const timeoutOf = (properties: LoggerProperties): number => properties.logger_handler_timeout ?? 10;
const done = (): Promise<void> => Promise.resolve();

/** The file is opened for each record, so it may be rotated at any time, as Python's watched handler allows. */
function file({
  logger_handler_filename: path,
  logger_handler_mode: mode,
  logger_handler_encoding: name,
  logger_handler_delay: delay,
}: LoggerProperties): Handler {
  const encoding = /^(latin|iso.?8859)/i.test(name ?? "") ? "latin1" : /16/.test(name ?? "") ? "utf16le" : "utf8";
  const flag = mode?.startsWith("x") ? "wx" : mode?.startsWith("w") ? "w" : "a";
  let opened = false;
  const open = (): void => {
    if (!opened) writeFileSync(path ?? "", "", { flag });
    opened = true;
  };
  if (!delay) open();
  return {
    write(line) {
      open();
      appendFileSync(path ?? "", `${line}\n`, encoding);
    },
    close: done,
  };
}

async function socket(properties: LoggerProperties): Promise<Handler> {
  const connection = connect({
    host: properties.logger_handler_host ?? "",
    port: Number(properties.logger_handler_port),
  });
  await once(connection, "connect", { signal: AbortSignal.timeout(timeoutOf(properties) * 1000) }).catch(
    (error: unknown) => {
      connection.destroy();
      throw error;
    },
  );
  const sent = finished(connection, { readable: false });
  sent.catch(() => undefined);
  return {
    write(line) {
      if (connection.writableLength > BACKLOG * 1000) throw new Error("it fell behind, and records were dropped");
      connection.write(`${line}\n`);
    },
    close: () => {
      connection
        .end()
        .setTimeout(timeoutOf(properties) * 1000, () => connection.destroy(new Error("it stopped reading")));
      return sent.finally(() => connection.destroy());
    },
  };
}

/** One request for each record, with its fields form-encoded, as Python sends them. */
function http(properties: LoggerProperties): Handler {
  const {
    logger_handler_host: host,
    logger_handler_port: port,
    logger_handler_url: path,
    logger_handler_credentials: login,
  } = properties;
  const url = new URL(path ?? "/", `${properties.logger_handler_secure ? "https" : "http"}://${host}:${port}`).href;
  const settings = settingsOf({
    concurrency: 1,
    retries: 1,
    timeout: timeoutOf(properties),
    ...properties.logger_handler_context,
  });
  const client = new HttpClient({ url, credentials: [{ user: login?.[0], password: login?.[1] }] }, settings);
  const pending = new Set<Promise<unknown>>();
  let failure: unknown;
  return {
    write(_, record) {
      if (pending.size >= BACKLOG) failure ??= new Error("it fell behind, and records were dropped");
      if (failure) return;
      const form = new URLSearchParams(
        Object.entries(record).map(([name, value]): [string, string] => [name, String(value)]),
      ).toString();
      const post = {
        method: "POST",
        body: form,
        headers: { "content-type": "application/x-www-form-urlencoded" },
      } as const;
      const sent =
        properties.logger_handler_method === "POST"
          ? client.get(url, () => true, post)
          : client.get(`${url}${url.includes("?") ? "&" : "?"}${form}`, () => true);
      const settled: Promise<unknown> = sent
        .catch((error: unknown) => (failure ??= error))
        .finally(() => pending.delete(settled));
      pending.add(settled);
    },
    async close() {
      await Promise.all(pending);
      await client.close();
      if (failure) throw failure;
    },
  };
}

/** One mail for the whole run, where Python sends one for each record. */
function mail(properties: LoggerProperties): Handler {
  const lines: string[] = [];
  let dropped = 0;
  return {
    write(line) {
      // The last record, which is the summary, is always kept.
      if (lines.length >= BACKLOG) {
        lines.pop();
        dropped += 1;
      }
      lines.push(line);
    },
    async close() {
      if (lines.length === 0) return;
      const { createTransport } = await import("nodemailer");
      const {
        logger_handler_mailhost: mailhost,
        logger_handler_credentials: login,
        logger_handler_secure: secure,
      } = properties;
      const [host, port] =
        typeof mailhost === "string" ? [mailhost, Number(properties.logger_handler_port ?? 25)] : (mailhost ?? []);
      const timeout = timeoutOf(properties) * 1000;
      const auth = login ? { user: login[0], pass: login[1] } : undefined;
      await createTransport({
        host,
        port,
        auth,
        requireTLS: Boolean(secure),
        ignoreTLS: !secure,
        connectionTimeout: timeout,
        socketTimeout: timeout,
      }).sendMail({
        from: properties.logger_handler_fromaddr ?? "",
        to: [properties.logger_handler_toaddrs ?? []].flat(),
        subject: properties.logger_handler_subject ?? "tds2stac",
        text: [...lines, ...(dropped > 0 ? [`(${dropped} more records were left out.)`] : [])].join("\n"),
      });
    },
  };
}

interface HandlerKind {
  required: string[];
  open: (properties: LoggerProperties) => Handler | Promise<Handler>;
}

export const HANDLERS = new Map<string, HandlerKind>([
  [
    "StreamHandler",
    { required: [], open: () => ({ write: (line) => void process.stderr.write(`${line}\n`), close: done }) },
  ],
  ["FileHandler", { required: ["filename"], open: file }],
  ["WatchedFileHandler", { required: ["filename"], open: file }],
  ["SocketHandler", { required: ["host", "port"], open: socket }],
  ["HTTPHandler", { required: ["host", "port", "url"], open: http }],
  ["SMTPHandler", { required: ["mailhost", "fromaddr", "toaddrs"], open: mail }],
]);
