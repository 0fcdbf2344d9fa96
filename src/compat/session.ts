/** What surrounds each call of a class: its log, its warnings, and how it makes requests. */
import { messageOf, warning, type Problem } from "../common/errors.js";
import { given } from "../common/json.js";
import { settingsOf, type HarvestOptions, type Settings } from "../harvest/options/index.js";
import type { Call } from "./call.js";
import { strayKeys } from "./keys.js";
import { openLog, type Log } from "./log/logger.js";
import type { CommonProperties, Warn } from "./options.js";

/** What every class has while it works. */
export interface CompatSession {
  log: Log;
  /** For options that are unknown or cannot be followed. */
  warn: Warn;
  warnings: Problem[];
  /** Adds `requests_properties`, the log and the native options, which beat all else, to what a class has translated. */
  settings: (translated?: HarvestOptions) => Settings;
}

/** Logging is off by default, so a warning must also be seen without it. */
export const announce: Warn = (message) => process.emitWarning(message, "TDS2STACWarning");

/** Runs one call of a class, with its log open and its keywords checked. */
export async function withSession<T>(
  call: Call<CommonProperties>,
  work: (session: CompatSession) => Promise<T>,
): Promise<T> {
  const { signature, keywords: properties, native } = call;
  const warnings: Problem[] = [];
  let log: Log | undefined;
  const warn = (message: string): void => {
    warnings.push(warning("UNUSED_OPTION", "", message));
    announce(message);
    log?.write("warn", message);
  };
  const opened = await openLog(properties.logger_properties ?? {}, warn);
  log = opened;
  if (properties.logger_properties?.logger_msg) opened.write("info", properties.logger_properties.logger_msg);
  strayKeys(properties, [...signature.parameters, "logger_properties", "requests_properties"]).forEach(warn);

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
  const settings = (translated: HarvestOptions = {}): Settings => {
    const plugin = [translated.plugin ?? [], options.plugin ?? []].flat();
    return settingsOf({ ...translated, ...given(options), plugin });
  };
  try {
    return await work({ settings, log: opened, warn, warnings });
  } catch (error) {
    opened.write("fatal", messageOf(error));
    throw error;
  } finally {
    log = undefined;
    await opened.close();
  }
}
