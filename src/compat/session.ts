import { messageOf, warning, type Problem } from "../common/errors.js";
import { given } from "../common/json.js";
import type { HarvestOptions } from "../harvest/options/index.js";
import { openLog, type Log } from "./logger.js";
import { strayKeys, type CommonProperties } from "./options.js";

/** What every class has while it works. */
export interface Session {
  /** The native options that `requests_properties` and the logger come to. */
  options: HarvestOptions;
  log: Log;
  /** For options that are unknown or cannot be followed. */
  warn: (message: string) => void;
  warnings: Problem[];
}

/**
 * Runs one call of a class, with its log open and its options checked.
 *
 * @param native options that TDS2STAC has no name for; they beat the translated ones
 */
export async function withSession<T>(
  properties: CommonProperties,
  known: string[],
  native: HarvestOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const warnings: Problem[] = [];
  let log: Log | undefined;
  const warn = (message: string): void => {
    warnings.push(warning("UNUSED_OPTION", "", message));
    // Logging is off by default, so the warning must also be seen without it.
    process.emitWarning(message, "TDS2STACWarning");
    log?.write("warn", message);
  };
  const opened = (log = await openLog(properties.logger_properties ?? {}, warn));
  if (properties.logger_properties?.logger_msg) opened.write("info", properties.logger_properties.logger_msg);
  strayKeys(properties, known).forEach(warn);

  const { verify, timeout, auth } = properties.requests_properties ?? {};
  const options: HarvestOptions = {
    ...given({
      insecure: verify === false || undefined,
      ca: typeof verify === "string" ? verify : undefined,
      timeout: timeout ?? undefined,
      auth: auth ? { user: auth[0], password: auth[1] } : undefined,
    }),
    ...native,
    onProblem(problem) {
      opened.write(problem.severity === "error" ? "error" : "warn", problem.message, {
        code: problem.code,
        url: problem.url,
      });
      native.onProblem?.(problem);
    },
    onItem(change) {
      opened.write("debug", `${change.change} ${change.collection}/${change.id}`);
      native.onItem?.(change);
    },
  };
  try {
    return await work({ options, log: opened, warn, warnings });
  } catch (error) {
    opened.write("fatal", messageOf(error));
    throw error;
  } finally {
    log = undefined;
    await opened.close();
  }
}
