import { HINTS, type Code } from "./codes.js";

/** Something that went wrong or deserves a look, tied to the address or file it concerns. */
export interface Problem {
  severity: "warning" | "error";
  code: Code;
  url: string;
  message: string;
}

/** The one error that tds2stac throws: `message` says what and where, `hint` what to try. */
export class HarvestError extends Error {
  override readonly name = "HarvestError";
  readonly code: Code;
  readonly url: string;
  readonly hint: string;

  constructor(code: Code, message: string, details: { url?: string; hint?: string; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.url = details.url ?? "";
    this.hint = details.hint ?? HINTS[code];
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of a system, SQLite or harvest error, or "". */
export const codeOf = (error: unknown): string =>
  error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : "";

export const warning = (code: Code, url: string, message: string): Problem => ({
  severity: "warning",
  code,
  url,
  message,
});

export const isError = ({ severity }: Pick<Problem, "severity">): boolean => severity === "error";

export function problemOf(error: unknown, url: string): Problem {
  return error instanceof HarvestError
    ? { severity: "error", code: error.code, url: error.url || url, message: error.message }
    : { severity: "error", code: "INTERNAL", url, message: `${url}: ${messageOf(error)}` };
}

export const errorOf = ({ code, message, url }: Problem): HarvestError => new HarvestError(code, message, { url });
