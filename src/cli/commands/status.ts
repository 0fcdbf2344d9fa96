import { HarvestError } from "../../common/errors.js";
import { groupBy } from "../../common/lists.js";
import { oneLine, plural } from "../../common/text.js";
import { checkOptions } from "../../options/check.js";
import { readAge } from "../../options/moments.js";
import { STATUS_OPTIONS } from "../../status/options.js";
import { statusOfTree } from "../../status/status.js";
import {
  faultsText,
  gapsText,
  minuteOf,
  type CollectionStatus,
  type FaultyFile,
  type RunSummary,
  type Status,
} from "../../status/types.js";
import { countsLine, duration } from "../terminal/summary.js";
import { EXIT, type Invocation } from "./command.js";

/** How much is shown without `--verbose`. */
const SHOWN = { runs: 5, errors: 3, series: 10, gaps: 8 };

const CSV_HEADER = "collection,file,fault,attribute,message,contact,email,url";

/** A spreadsheet would run a formula, and make a number or a date of digits, unless an apostrophe comes first. */
function csvCell(value = ""): string {
  const text = oneLine(value);
  return `"${/^[=+\-@＝＋－＠]|^\d[\d\s.,:/e+-]*$/i.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

const csvRows = ({ collection, name, contact, email, url, faults }: FaultyFile): string[] =>
  faults.map(({ fault, attribute, message }) =>
    [collection, name, fault, attribute, message, contact, email, url].map((cell) => csvCell(cell)).join(),
  );

function runLines(run: RunSummary, shown: typeof SHOWN, namesUrl: boolean): string[] {
  const { started, outcome, seconds, items, errors, errorCount, warningCount, url } = run;
  const facts = [
    seconds !== undefined && duration(seconds),
    items && `Items: ${countsLine(items)}`,
    seconds !== undefined && `${plural(errorCount, "error")}, ${plural(warningCount, "warning")}`,
    namesUrl && url,
  ];
  return [
    `  ${minuteOf(started)}  ${outcome.padEnd(7)}  ${facts.filter(Boolean).join("; ")}`.trimEnd(),
    ...errors.slice(0, shown.errors).map(({ code, message }) => `      ${code}: ${message}`),
  ];
}

function collectionLines(collection: CollectionStatus, shown: typeof SHOWN): string[] {
  const { id, title, items, newestData, newestFile, series, gaps, faults } = collection;
  const bySeries = groupBy(gaps, (gap) => gap.series);
  const gapped = series.filter((one) => bySeries.has(one.id));
  const whole = series.filter((one) => !bySeries.has(one.id));
  const [data, file] = [newestData, newestFile].map((time) => (time ? minuteOf(time) : "none"));
  const gapLines = gapped
    .slice(0, shown.series)
    .map((one) => `${gapsText([one], bySeries.get(one.id) ?? [], shown.gaps)} (${one.frequency}, as ${one.example})`);
  const lines = [
    `${plural(items, "Item")}; newest data ${data}; newest file ${file}`,
    ...gapLines,
    gapped.length > shown.series && `${gapped.length - shown.series} more series with gaps; --verbose names them`,
    whole.length > 0 && `${whole.length}${gapped.length > 0 ? " other" : ""} series: ${gapsText(whole, [], 0)}`,
    faultsText(faults),
  ];
  const heading = title === id ? id || "In no Collection" : `${id}: ${title}`;
  return ["", heading, ...lines.filter(Boolean).map((line) => `  ${line}`)];
}

function statusLines({ runs, collections }: Status, verbose: boolean): string[] {
  const shown = verbose ? { runs: Infinity, errors: Infinity, series: Infinity, gaps: Infinity } : SHOWN;
  // The last run of every start URL is shown, however many runs the others have had since.
  const urls = groupBy(runs, ({ url }) => url);
  const latest = runs.filter((run, index) => index < shown.runs || urls.get(run.url)?.[0] === run);
  return [
    runs.length > 0 ? "Last runs" : "No run is recorded.",
    ...latest.flatMap((run) => runLines(run, shown, urls.size > 1)),
    ...collections.flatMap((collection) => collectionLines(collection, shown)),
  ];
}

/** Why a Collection is stale, if it is. Its own age goes before the one that is given. */
function staleness({ id, newestFile, staleAfter }: CollectionStatus, given: string): string | undefined {
  const age = staleAfter ?? given;
  if (age === "none") return undefined;
  const limit = Date.now() - readAge(age, `The tds2stac:stale of ${id}`);
  if (newestFile !== null && Date.parse(newestFile) >= limit) return undefined;
  return `${id} has no file newer than ${age}${newestFile ? `: its newest is of ${minuteOf(newestFile)}` : ""}.`;
}

export async function statusCommand({ args: [dir = "stac"], flags, terminal, signal }: Invocation): Promise<number> {
  const { csv, stale } = checkOptions(STATUS_OPTIONS, flags);
  const { json, quiet, verbose } = terminal.options;
  if (csv && json) throw new HarvestError("BAD_OPTION", "--csv and --json would both write to standard output.");
  if (stale !== undefined && stale !== "none") readAge(stale, "--stale");
  // The header waits until the folder has proved to be a tree.
  const header = csv ? [CSV_HEADER] : [];
  const onFaultyFile = (file: FaultyFile): Promise<void> => terminal.print(...header.splice(0), ...csvRows(file));
  const status = await statusOfTree(dir, { signal, onFaultyFile: csv ? onFaultyFile : undefined });
  const reasons = status.collections.map((collection) => stale && staleness(collection, stale));
  if (stale && reasons.length === 0) reasons.push(`${dir} has no Collection.`);
  if (json) {
    const collections = status.collections.map((one, index) => ({ ...one, stale: stale && Boolean(reasons[index]) }));
    await terminal.printJson({ ...status, collections }, 2);
  } else if (csv) await terminal.print(...header);
  else if (!quiet) for (const line of statusLines(status, verbose)) await terminal.print(line);
  const { count, examples } = status.unreadable;
  if (count > 0) terminal.log("warn", `warning: This leaves out ${plural(count, "file")} of the tree. ${examples[0]}`);
  for (const reason of reasons) if (reason) terminal.log("error", `stale: ${reason}`);
  return reasons.some(Boolean) ? EXIT.someFailed : EXIT.done;
}
