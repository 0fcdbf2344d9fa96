/** The log of a tree's runs. A run adds one line as it begins and one as it ends, so a run that was killed shows too. */
import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf, isError, problemOf, type Problem } from "../common/errors.js";
import { isText, parseObject, parseOwn } from "../common/json.js";
import { printable, shorten } from "../common/text.js";
import { splitSecrets } from "../net/secrets.js";
import { hasFailures, type Report, type RunOptions } from "../report/report.js";
import { STATE_DIR } from "../tree/files.js";
import type { RunSummary } from "./types.js";

export const RUNS_FILE = join(STATE_DIR, "runs.ndjson");

const MOST_RUNS = 100;
const MOST_ERRORS = 10;

/** With the process that made it, by which a run that is under way is told from one that was killed. */
type LoggedRun = RunSummary & { host: string; pid: number };

/** The earliest first, each as it was last logged. */
function loggedRuns(file: string): LoggedRun[] {
  const runs = new Map<string, LoggedRun>();
  try {
    for (const line of readFileSync(file, "utf8").split("\n")) {
      // A full disk leaves half a line.
      const { started, url, errors, pid } = parseObject(line) ?? {};
      if (isText(started) && isText(url) && Array.isArray(errors)) runs.set([started, pid, url].join(), parseOwn(line));
    }
  } catch (error) {
    if (!["ENOENT", "ENOTDIR"].includes(codeOf(error))) throw error;
  }
  return [...runs.values()];
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** The latest first. */
export function readRuns(dir: string): RunSummary[] {
  let isOver = false;
  return loggedRuns(join(dir, RUNS_FILE))
    .reverse()
    .map(({ host, pid, ...run }) => {
      const wasKilled = run.outcome === "running" && (isOver || (host === hostname() && !isAlive(pid)));
      // Only one run at a time gets as far as a report.
      isOver ||= run.items !== undefined;
      return wasKilled ? { ...run, outcome: "stopped" } : run;
    });
}

/** @returns false if the tree has no state folder yet, or no room. The log never costs a run anything. */
function log(file: string, run: LoggedRun): boolean {
  try {
    appendFileSync(file, `\n${JSON.stringify(run)}`);
    const runs = run.items ? loggedRuns(file) : [];
    if (runs.length > MOST_RUNS) {
      const kept = runs.slice(-MOST_RUNS).map((one) => JSON.stringify(one));
      writeFileSync(`${file}.tmp`, kept.join("\n"));
      renameSync(`${file}.tmp`, file);
    }
    return true;
  } catch {
    return false;
  }
}

/** Runs a harvest with listeners added to its settings, and logs how it went. */
export async function withRunLog<Settings extends RunOptions & { out: string; dryRun?: boolean }>(
  typed: string,
  settings: Settings,
  harvest: (settings: Settings) => Promise<Report>,
): Promise<Report> {
  if (settings.dryRun) return harvest(settings);
  const file = join(settings.out, RUNS_FILE);
  const [{ url }, started, began] = [splitSecrets(typed), new Date().toISOString(), performance.now()];
  const counts = { warningCount: 0, errorCount: 0 };
  const run: LoggedRun = {
    url,
    started,
    outcome: "running",
    ...counts,
    errors: [],
    host: hostname(),
    pid: process.pid,
  };
  const note = (problem: Problem): void => {
    if (!isError(problem)) run.warningCount += 1;
    else if (++run.errorCount <= MOST_ERRORS)
      run.errors.push({ code: problem.code, url: problem.url, message: shorten(printable(problem.message), 500) });
  };
  const end = (result: Partial<RunSummary>): boolean =>
    log(file, { ...run, seconds: Math.round(performance.now() - began) / 1000, ...result });
  let isLogged = log(file, run);
  try {
    const report = await harvest({
      ...settings,
      onProblem(problem) {
        note(problem);
        settings.onProblem?.(problem);
      },
      onItem(change) {
        isLogged ||= log(file, run);
        settings.onItem?.(change);
      },
    });
    const { items, catalogs, requests } = report;
    end({ outcome: hasFailures(report) ? "partial" : "done", items: { ...items }, catalogs, requests });
    return report;
  } catch (error) {
    const wasStopped = settings.signal?.aborted;
    if (!wasStopped) note(problemOf(error, url));
    end({ outcome: wasStopped ? "stopped" : "failed" });
    throw error;
  }
}
