#!/usr/bin/env node
import { constants } from "node:os";
import { CommanderError } from "commander";
import { codeOf, HarvestError } from "../common/errors.js";
import type { JsonObject } from "../common/json.js";
import { EXIT, type CommandSpec } from "./commands/command.js";
import { tuneV8 } from "./heap.js";
import { buildProgram } from "./program.js";
import { openTerminal } from "./terminal/terminal.js";

const USAGE_CODES = ["BAD_OPTION", "BAD_CONFIG", "BAD_URL", "BAD_TARGET"];

// A reader that has had enough, such as `head`, is no error.
process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? process.exitCode : EXIT.couldNotRun));
process.stderr.on("error", () => undefined);

/** The first signal asks the command to stop and keep what is done; a second one does not wait. */
function stopSignal(): { signal: AbortSignal; status: () => number | undefined } {
  const controller = new AbortController();
  let status: number | undefined;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      if (status !== undefined) process.exit(status);
      status = 128 + constants.signals[name];
      controller.abort();
    });
  }
  return { signal: controller.signal, status: () => status };
}

async function run(
  spec: CommandSpec,
  args: (string | undefined)[],
  { json, quiet, verbose, logFormat, ...flags }: JsonObject,
): Promise<void> {
  const terminal = await openTerminal({
    json: json === true,
    quiet: quiet === true,
    verbose: verbose === true,
    jsonLogs: logFormat === "json",
  });
  const { signal, status } = stopSignal();
  try {
    if (logFormat !== undefined && logFormat !== "json" && logFormat !== "text")
      throw new HarvestError("BAD_OPTION", "--log-format must be text or json.");
    const command = await spec.load();
    // Not sooner: once a flag has changed, Node compiles its own modules anew.
    tuneV8();
    process.exitCode = await command({ args, flags, terminal, signal });
  } catch (error) {
    if (signal.aborted)
      terminal.note(
        `Stopped.${["harvest", "update"].includes(spec.name) ? " What was finished is kept, and the next run goes on from there." : ""}`,
      );
    else terminal.fatal(error);
    process.exitCode = status() ?? (USAGE_CODES.includes(codeOf(error)) ? EXIT.badUsage : EXIT.couldNotRun);
  }
}

try {
  await buildProgram(run).parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badUsage;
}
