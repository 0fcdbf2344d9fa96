/** Finds the gaps in a series of files. */

export interface Span {
  start: number;
  end: number;
}

export interface Coverage {
  /** Stretches in which files follow one another at their usual pace. */
  runs: Span[];
  gaps: Span[];
  /** Items that span many others. They would hide the gaps between those, and are kept apart. */
  aggregations: Span[];
}

/** The lower of the two middle values, so that one gap among three files is not taken for the rule. */
const median = (values: number[]): number => Float64Array.from(values).sort()[(values.length - 1) >> 1] ?? 0;

/** Joins each span to the run before it, if the hole between them is no longer than `tolerance`. */
function joined(spans: Span[], tolerance: number): Span[] {
  const runs: Span[] = [];
  for (const { start, end } of spans) {
    const last = runs.at(-1);
    if (last && start - last.end <= tolerance) last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs;
}

const between = (spans: Span[]): Span[] =>
  spans.slice(1).map(({ start }, index) => ({ start: spans[index]?.end ?? start, end: start }));

function distinctStarts(spans: Span[]): number[] {
  return spans.map(({ start }) => start).filter((start, index, all) => start !== all[index - 1]);
}

/**
 * Files state their first and last time step, so even a complete series has a hole after each file. A gap is a hole
 * that exceeds the usual one by more than half the usual step from one file to the next.
 *
 * @param spans sorted by start
 */
export function coverageOf(spans: Span[]): Coverage {
  const usualLength = median(spans.map(({ start, end }) => end - start));
  const allStarts = distinctStarts(spans);
  const [files, aggregations]: [Span[], Span[]] = [[], []];
  let rank = 0;
  for (const span of spans) {
    if (span.start !== allStarts[rank]) rank += 1;
    const spansOthers = (allStarts[rank + 2] ?? Infinity) <= span.end;
    (spansOthers && span.end - span.start > 2 * usualLength ? aggregations : files).push(span);
  }
  const steps: number[] = [];
  const holes: number[] = [];
  let [previous, covered] = [files[0]?.start ?? 0, -Infinity];
  for (const { start, end } of files) {
    if (start > previous) {
      steps.push(start - previous);
      holes.push(Math.max(0, start - covered));
    }
    [previous, covered] = [start, Math.max(covered, end)];
  }
  // One hole alone sets no rule, so it is measured against the length of the files.
  const tolerance = holes.length === 1 && usualLength > 0 ? usualLength : median(holes) + median(steps) / 2;
  const runs = joined(files, tolerance);
  return { runs, gaps: between(runs), aggregations: joined(aggregations, 0) };
}
