import { HINTS } from "../../common/codes.js";
import { isError, type Problem } from "../../common/errors.js";
import { groupBy } from "../../common/lists.js";
import { plural, withCommas } from "../../common/text.js";
import type { ItemCounts, Progress, Published } from "../../report/report.js";
import type { Terminal } from "./terminal.js";

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds < 10 ? seconds.toFixed(1) : Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The rate is that of so many recent seconds, since unchanged datasets pass a thousand times faster than new ones. */
const RECENT_SECONDS = 10;

/** Gives the datasets done in a second lately, each time that it is told how many are done and when. */
export function rateMeter(): (done: number, seconds: number) => number {
  const marks = [{ done: 0, seconds: 0 }];
  return (done, seconds) => {
    while (seconds - (marks[1]?.seconds ?? seconds) >= RECENT_SECONDS) marks.shift();
    const [oldest = { done, seconds }] = marks;
    marks.push({ done, seconds });
    return seconds > oldest.seconds ? (done - oldest.done) / (seconds - oldest.seconds) : 0;
  };
}

/** While catalogs are still being read, nothing tells how many datasets are to come, so no time left is given. */
export function progressLine({ catalogs, found, done, failed, walking }: Progress, rate: number): string {
  const left = !walking && rate > 0 && found > done ? [`${duration((found - done) / rate)} left`] : [];
  const parts = [
    plural(catalogs, "catalog"),
    `${withCommas(done)}/${withCommas(found)}${walking ? "+" : ""} datasets`,
    `${rate.toFixed(rate < 10 ? 1 : 0)}/s`,
  ];
  return [...parts, ...left, `${withCommas(failed)} failed`].join(", ");
}

/** `3 added, 12 unchanged`: the counts that are not zero. */
export const countsLine = (counts: ItemCounts | Record<string, number>): string =>
  Object.entries<number>({ ...counts })
    .flatMap(([name, value]) => (value > 0 ? [`${withCommas(value)} ${name}`] : []))
    .join(", ") || "none";

export function publishedLine({ target, items, collections, others }: Published, dryRun: boolean): string {
  const rest = Object.values(others).some(Boolean) ? ` Other files: ${countsLine({ ...others })}.` : "";
  const outcome = dryRun ? `Dry run, nothing was sent to ${target}` : `Published to ${target}`;
  return `${outcome}. Items: ${countsLine({ ...items })}. Collections: ${countsLine({ ...collections })}.${rest}`;
}

/** One entry for each cause: how often, an example, and what to do. Errors come last, where they are seen. */
export function summariseProblems(
  terminal: Terminal,
  problems: Problem[],
  totals: Partial<Record<string, number>> = {},
): void {
  const causes = [...groupBy(problems, ({ code }) => code).values()].map((group) => ({
    group,
    error: group.find(isError),
  }));
  for (const { group, error } of causes.sort((a, b) => Number(Boolean(a.error)) - Number(Boolean(b.error)))) {
    const { code, message, url, severity } = error ?? group[0];
    const total = totals[code] ?? group.length;
    const lines = [`${plural(total, severity)} ${code}${total > 1 ? ", such as" : ""}: ${message}`, `  ${HINTS[code]}`];
    terminal.log(error ? "error" : "warn", lines, { code, url, count: total });
  }
}

/** A word of a command that is suggested for pasting into a shell. */
export const shellWord = (word: string): string =>
  /^[\w./:@%+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
