import { once } from "node:events";
import { styleText } from "node:util";
import type { Logger } from "pino";
import { HINTS, needsAttention } from "../../common/codes.js";
import { HarvestError, messageOf, type Problem } from "../../common/errors.js";
import type { JsonObject } from "../../common/json.js";
import { printable } from "../../common/text.js";

export interface TerminalOptions {
  /** Results are printed as JSON. */
  json: boolean;
  quiet: boolean;
  verbose: boolean;
  jsonLogs: boolean;
}

const COLOURS = { warn: "yellow", error: "red", info: undefined } as const;
type Level = keyof typeof COLOURS;

/** Under cron a line of progress is written this often. */
const PLAIN_PROGRESS_MS = 30_000;

/** JSON leaves C1 controls and the marks that reverse text as they are, and a terminal would act on them. */
const inert = (json: string): string =>
  json.replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** Results go to standard output and all else to standard error. Whatever passes through is made printable. */
export class Terminal {
  readonly options: TerminalOptions;
  readonly #logger: Logger | undefined;
  readonly #live: boolean;
  #showing = false;
  #lastProgress = performance.now();

  constructor(options: TerminalOptions, logger?: Logger) {
    this.options = options;
    this.#logger = logger;
    this.#live = process.stderr.isTTY && process.env["TERM"] !== "dumb" && !logger;
  }

  /** Prints lines of a result. Waiting for it keeps a long result from piling up behind a slow reader. */
  async print(...lines: string[]): Promise<void> {
    this.#clear();
    const text = lines.map((line) => `${line.split("\t").map(printable).join("\t")}\n`).join("");
    if (!process.stdout.write(text)) await once(process.stdout, "drain");
  }

  printJson(value: unknown, indent?: number): Promise<void> {
    return this.print(...inert(JSON.stringify(value, null, indent)).split("\n"));
  }

  /** Writes a message, which may have further lines. `fields` go with it into a JSON log. */
  log(level: Level, lines: string | string[], fields: JsonObject = {}): void {
    if (this.options.quiet && level !== "error" && !needsAttention(fields["code"])) return;
    const [first = "", ...rest] = [lines].flat().map(printable);
    if (this.#logger) return this.#logger[level](fields, [first, ...rest].map((line) => line.trim()).join(" "));
    const colour = this.#live && !process.env["NO_COLOR"] ? COLOURS[level] : undefined;
    this.#clear();
    process.stderr.write(
      `${[colour ? styleText(colour, first, { validateStream: false }) : first, ...rest].join("\n")}\n`,
    );
  }

  note(message: string, fields?: JsonObject): void {
    this.log("info", message, fields);
  }

  problem({ severity, code, url, message }: Problem): void {
    this.log(severity === "error" ? "error" : "warn", `${severity}: ${message}`, { code, url });
  }

  /** The one message for what stopped a command. */
  fatal(error: unknown): void {
    const known = error instanceof HarvestError ? error : undefined;
    const stack =
      !known && this.options.verbose && error instanceof Error ? (error.stack?.split("\n").slice(1) ?? []) : [];
    this.log("error", [`error: ${messageOf(error)} ${known?.hint ?? HINTS.INTERNAL}`, ...stack], {
      code: known?.code ?? "INTERNAL",
      url: known?.url,
    });
  }

  /** One line that rewrites itself on a terminal, and elsewhere a plain line now and then. */
  progress(line: string, fields: JsonObject = {}): void {
    if (this.options.quiet) return;
    if (this.#live) {
      process.stderr.write(`\r\u001b[K${printable(line).slice(0, (process.stderr.columns || 80) - 1)}`);
      this.#showing = true;
    } else if (performance.now() - this.#lastProgress >= PLAIN_PROGRESS_MS) {
      this.#lastProgress = performance.now();
      this.note(line, fields);
    }
  }

  #clear(): void {
    if (this.#showing) process.stderr.write("\r\u001b[K");
    this.#showing = false;
  }
}

export async function openTerminal(options: TerminalOptions): Promise<Terminal> {
  if (!options.jsonLogs) return new Terminal(options);
  const { pino } = await import("pino");
  const settings = {
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return new Terminal(options, pino(settings, process.stderr));
}
