import { isError, type Problem } from "../../common/errors.js";
import type { JsonObject } from "../../common/json.js";
import type { Table } from "../../options/kinds.js";
import type { Terminal } from "../terminal/terminal.js";

/** The exit statuses. */
export const EXIT = { done: 0, couldNotRun: 1, badUsage: 2, someFailed: 3 } as const;

export const statusOf = (problems: Problem[]): number => (problems.some(isError) ? EXIT.someFailed : EXIT.done);

export interface Invocation {
  /** The positional arguments. */
  args: (string | undefined)[];
  /** The flags that were given, under their option names and not yet checked. */
  flags: JsonObject;
  terminal: Terminal;
  /** Aborts on Ctrl-C or SIGTERM. */
  signal: AbortSignal;
}

/** A command as `--help` needs it. What it does is loaded only when it runs. */
export interface CommandSpec {
  name: string;
  arguments: [syntax: string, help: string][];
  summary: string;
  /** Its options, by heading. */
  groups: Record<string, Table>;
  /** The options that `--help` shows, where all would be too many. `--help-all` shows the rest. */
  common?: string[];
  examples: string[];
  /** @returns a function that gives the exit status */
  load: () => Promise<(invocation: Invocation) => Promise<number>>;
}
