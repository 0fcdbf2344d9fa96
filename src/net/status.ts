import { STATUS_CODES } from "node:http";
import type { Code } from "../common/codes.js";
import { codeOf, HarvestError } from "../common/errors.js";

export const isTransientStatus = (status: number): boolean =>
  status === 408 || status === 429 || (status >= 500 && status !== 501);

/** A 500 is usually one broken file; these are the server as a whole. */
export const isStrainStatus = (status: number): boolean => [429, 502, 503, 504].includes(status);

/** An error that a status caused, for callers to whom some statuses mean more. */
export class StatusError extends HarvestError {
  readonly status: number;

  constructor(code: Code, status: number, url: string, reason = "") {
    const said = reason && `: "${reason}"`;
    super(code, `${url} answered ${status} ${STATUS_CODES[status] ?? "with an error"}${said}.`, { url });
    this.status = status;
  }
}

/** The error for a status, whether HTTP gave it or an error document did. */
export function statusError(status: number, url: string, reason?: string): HarvestError {
  if (isTransientStatus(status)) return new StatusError("SERVER_ERROR", status, url, reason);
  if (status === 401 || status === 407) return new StatusError("UNAUTHORIZED", status, url, reason);
  return new StatusError(status === 404 || status === 410 ? "NOT_FOUND" : "REFUSED", status, url, reason);
}

/** What became of a request that gave nothing. It is public, so it stands apart from the types that need Node's own. */
export type Outcome = "refused" | "absent" | "failed";

/** Whether an error means that there is no such thing to be had, as opposed to a failure to get it. */
export const isAbsent = (error: unknown): boolean =>
  ["NOT_FOUND", "REFUSED", "HOST_NOT_ALLOWED"].includes(codeOf(error));

export const isTransient = (error: unknown): boolean =>
  ["SERVER_ERROR", "TIMEOUT", "CUT_OFF", "UNREACHABLE"].includes(codeOf(error));

/** The wait that a `Retry-After` header asks for, in milliseconds. */
export function retryAfter(value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  const ms = /^\s*[\d.]+\s*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}
