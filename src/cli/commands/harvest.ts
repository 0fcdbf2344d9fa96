import { join } from "node:path";
import { addAbortSignal } from "node:stream";
import { text } from "node:stream/consumers";
import { harvestWith } from "../../wiring.js";
import { HarvestError, problemOf } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import { PROBLEMS_FILE } from "../../tree/files.js";
import type { Settings } from "../../harvest/options/index.js";
import { addReports, hasFailures, type ItemChange, type Report } from "../../report/report.js";
import { EXIT, type Invocation } from "./command.js";
import { choiceLines } from "../terminal/choices.js";
import { inBatches, requestsOf, type HarvestRequest } from "./requests.js";
import {
  countsLine,
  duration,
  progressLine,
  publishedLine,
  shellWord,
  rateMeter,
  summariseProblems,
} from "../terminal/summary.js";
import type { Terminal } from "../terminal/terminal.js";

const VERBS = { added: "add", updated: "update", removed: "remove" };

async function summarise(
  report: Report,
  { out, dryRun = false, publish, isRepeat }: Settings,
  seconds: number,
  terminal: Terminal,
): Promise<void> {
  const { items, catalogs, collections, requests, problems, problemCounts } = report;
  summariseProblems(terminal, problems, problemCounts);
  if (problems.length > 0 && !dryRun) terminal.note(`Every problem is listed in ${join(out, PROBLEMS_FILE)}.`);
  const effort = `${plural(catalogs.read, "catalog")} read${catalogs.failed > 0 ? ` and ${catalogs.failed} failed` : ""}, ${plural(requests, "request")}, ${duration(seconds)}`;
  const outcome = dryRun
    ? `Dry run, nothing was changed. Items: ${countsLine(items)}.`
    : `Items: ${countsLine(items)}, in ${plural(collections, "collection")} under ${join(out, "catalog.json")}.`;
  const { published, choices, mixedCollections: mixed } = report;
  const chosen = (choices ?? []).flatMap((choice) => choiceLines(choice, terminal.options.verbose));
  const cubes = report.cubes === undefined ? [] : [`Cubes: ${report.cubes}.`];
  const lines = [
    ...chosen,
    outcome,
    ...cubes,
    `${effort}.`,
    ...(published ?? []).map((counts) => publishedLine(counts, dryRun)),
  ];
  if (terminal.options.jsonLogs) terminal.note(outcome, { items, catalogs, requests, published, choices });
  else if (publish?.includes("-")) terminal.log("info", lines);
  else if (!terminal.options.json && !terminal.options.quiet) await terminal.print(...lines);
  if (mixed) {
    const subject =
      mixed.length > 1 ? `${mixed.length} Collections, such as ${mixed[0]}, hold` : `The Collection ${mixed[0]} holds`;
    terminal.note(`${subject} unlike things. --auto makes one for each product, and assets of checksums and READMEs.`);
  }
  const troubled = problems.find(
    ({ code, url }) => /^NO_(TIME|FOOTPRINT|COVERAGE)$/.test(code) && url.includes("dataset="),
  );
  if (!dryRun && (!isRepeat || troubled))
    terminal.note(
      `Next: tds2stac serve ${shellWord(out)}${troubled ? `, or tds2stac describe ${shellWord(troubled.url)}` : ""}`,
    );
}

async function harvestOne(url: string, settings: Settings, terminal: Terminal): Promise<Report> {
  const { verbose, json, jsonLogs } = terminal.options;
  if (json && settings.publish?.includes("-")) {
    throw new HarvestError("BAD_OPTION", "--json and --publish - would both write to standard output.");
  }
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;
  const rate = rateMeter();
  const onItem = ({ change, collection, id }: ItemChange): void => {
    if (settings.dryRun && !json) void terminal.print(`would ${VERBS[change]} ${collection}/${id}`);
    else if (verbose) terminal.note(`${change} ${collection}/${id}`, { change, collection, id });
  };
  const report = await harvestWith(url, {
    ...settings,
    onItem,
    // A wait for workers would otherwise look like a hang.
    onProblem: (problem) =>
      verbose || jsonLogs || problem.code === "NO_WORKER" ? terminal.problem(problem) : undefined,
    onProgress: (progress) =>
      terminal.progress(progressLine(progress, rate(progress.done, elapsed())), { ...progress }),
  });
  await summarise(report, settings, elapsed(), terminal);
  return report;
}

export const harvestCommand = async (invocation: Invocation): Promise<number> =>
  harvestAll(await requestsOf(invocation), invocation);

/** Runs harvests one after another, and gives the exit status of them all. */
export async function harvestAll(requests: HarvestRequest[], { terminal, signal }: Invocation): Promise<number> {
  const reports: Report[] = [];
  const failures: HarvestError[] = [];
  const piped = requests.some(({ settings }) => settings.only?.includes("-"))
    ? await text(addAbortSignal(signal, process.stdin))
    : "";
  const lines = piped.split(/\r?\n/).filter((line) => line.trim() !== "");
  for (const { url, settings } of inBatches(requests)) {
    const only = settings.only?.flatMap((path) => (path === "-" ? lines : path));
    try {
      reports.push(await harvestOne(url, { ...settings, only }, terminal));
    } catch (error) {
      // One catalog that cannot be read does not cost the others their night.
      if (requests.length === 1 || signal.aborted) throw error;
      if (!(error instanceof HarvestError) || error.code.startsWith("BAD_")) throw error;
      terminal.fatal(error);
      failures.push(error);
    }
  }
  if (reports.length === 0) return EXIT.couldNotRun;
  const report = reports.reduce(addReports);
  report.catalogs.failed += failures.length;
  report.problems.push(...failures.map((error) => problemOf(error, "")));
  if (terminal.options.json) await terminal.printJson(report, 2);
  return hasFailures(report) ? EXIT.someFailed : EXIT.done;
}
