// Tells an answer that will come again for this file from an outage, by the reason that the server gives.
import { STATUS_CODES } from "node:http";
import type { Code } from "../common/codes.js";
import { codeOf, HarvestError } from "../common/errors.js";
import { oneLine, shorten } from "../common/text.js";
import { maskSecrets } from "./secrets.js";
import { isAbsent, isTransientStatus, statusError, StatusError, type Outcome } from "./status.js";
import { header, type Answer } from "./transport.js";

/** This file cannot be had this way, and asking again will not change that. */
export class Refusal extends HarvestError {
  constructor(code: Code, url: string, message: string) {
    super(code, message, { url });
  }
}

/** A service's own error 500, whose reason does not tell whether the file or the server is at fault. */
export class UnclearError extends StatusError {}

/** Whether the server or the way to it is at fault, whatever was asked. */
function isOutage(error: unknown): boolean {
  if (error instanceof StatusError && isTransientStatus(error.status)) return error.status !== 500;
  return ["TIMEOUT", "UNREACHABLE", "HOST_DOWN", "CERTIFICATE", "UNAUTHORIZED"].includes(codeOf(error));
}

/** Lets through only what a server or a file caused. A fault of ours, or an interruption, is not a source's. */
export function throwIfOurs(error: unknown): undefined {
  if (!(error instanceof HarvestError) || error.code === "INTERNAL") throw error;
  return undefined;
}

/**
 * `refused` will come again for this file, `absent` is not there or not for us, and `failed` may pass.
 *
 * @param isFallback whether a better service has already read or refused the dataset. A fall-back often has no proper
 *   way to say that it cannot help, so anything but an outage is then taken to mean that.
 * @throws the error itself, if it is a fault of ours
 */
export function outcomeOf(error: unknown, isFallback = false): Outcome {
  throwIfOurs(error);
  if (error instanceof Refusal || (isFallback && !isOutage(error))) return "refused";
  return isAbsent(error) ? "absent" : "failed";
}

/** What Java and the operating system say when the machine is in trouble. A TDS passes it on like any other reason. */
const SERVER_TROUBLE =
  /OutOfMemory|heap space|GC overhead|(allocate|out of) memory|too many open files|no space left|quota exceeded|stale (NFS )?file handle|input\/output error|transport endpoint|timed out|timeout ?exception|connection (refused|reset|to)|permission denied|temporar(il)?y |try again|NoClassDefFound/i;

/** What netCDF-Java, netCDF-C and the DAP servers say of a file that they cannot open, or cannot express. */
const FILE_TROUBLE =
  /not a valid|(can'?t|cannot|could not|unable to) (be )?(read|open)|unknown file (format|type)|data type|unsupported|not supported|truncated|corrupt|EOFException|NetCDF: /i;

/** The first line of a reason and the root cause of a stack trace, fit to be shown. */
function gist(reason: string): string {
  const [first = "", ...rest] = reason.trim().split("\n");
  const cause = rest.findLast((line) => line.startsWith("Caused by:")) ?? "";
  return shorten(maskSecrets(oneLine(`${first.slice(0, 1000)} ${cause.slice(0, 1000)}`)), 200);
}

/** The error for a status and a reason that a service gave in its own words, whatever the status of the reply. */
export function serviceError(status: number, reason: string, url: string): HarvestError {
  const said = gist(reason);
  const error = statusError(status, url, said);
  const refusal = new Refusal("REFUSED", url, error.message);
  const aboutFile = FILE_TROUBLE.test(said);
  if (status === 403) return aboutFile ? refusal : error;
  if (status !== 500 && codeOf(error) !== "REFUSED") return error;
  if (SERVER_TROUBLE.test(reason)) return new StatusError("SERVER_ERROR", status, url, said);
  return status !== 500 || aboutFile ? refusal : new UnclearError("SERVER_ERROR", status, url, said);
}

/** DAP2 has codes of its own, of which 1003 and 1004 mean "no such". */
function statusOfDapCode(code: number): number {
  if (code >= 400 && code < 600) return code;
  return code === 1003 || code === 1004 ? 404 : 500;
}

/** The code and the message of a DAP2 or DAP4 error document; nothing for any other text. */
export function readErrorDocument(text: string): { status: number; reason: string } | undefined {
  const start = text.slice(0, 20_000).trimStart();
  // All that the DAP4 of TDS 4.6 ever says.
  if (start.startsWith("Capabilities page not supported")) return { status: 501, reason: start };
  const isDap2 = /^Error\s*\{/.test(start);
  if (!isDap2 && !/^(<\?xml[^>]*>\s*)?<(\w+:)?Error[\s>]/.test(start)) return undefined;
  const code = /code\s*=\s*["']?(\d+)/.exec(start)?.[1];
  // A TDS does not escape the quotes in a message.
  const message = isDap2 ? /message\s*=\s*"([^]*?)(?:";\s*(?:\}|program)|$)/ : /<(?:\w+:)?Message>([^<]*)/;
  return { status: statusOfDapCode(Number(code)), reason: message.exec(start)?.[1] ?? "" };
}

/**
 * The error for a reply of a dataset's service whose status is not a success.
 *
 * A TDS explains itself in a DAP error document or in plain text. Proxies and Tomcat send HTML, or no reason at all.
 */
export function replyError(reply: Answer, url: string): HarvestError {
  const { status } = reply;
  const text = reply.body.toString("utf8", 0, 20_000).trim();
  const document = readErrorDocument(text);
  if (document) return serviceError(status, document.reason, url);
  const isPlain = (header(reply, "content-type") ?? "").startsWith("text/plain") && !text.startsWith("<");
  // A TDS sends this for the values of a file that has a dimension of length 0.
  const isMuteDapError = text === "" && header(reply, "content-description") === "dods-error";
  if (status === 400 || (status === 500 && isMuteDapError)) {
    return new Refusal("REFUSED", url, statusError(status, url, isPlain ? gist(text) : "").message);
  }
  const isStock = text === "" || text.toLowerCase().endsWith(STATUS_CODES[status]?.toLowerCase() ?? "");
  return isPlain && !isStock ? serviceError(status, text, url) : statusError(status, url);
}
