import { groupBy } from "../../../common/lists.js";
import { plural } from "../../../common/text.js";
import { coverageOf, type Coverage, type Span } from "./coverage.js";
import { make, part } from "../dom.js";
import { dayOf, isDuring, spanText, type CollectionIndex, type Days, type Row } from "../model.js";

const MOST_ROWS = 40;
const [WIDTH, HEIGHT] = [1200, 18];

type Choose = (from: number, to: number) => void;

function paint(canvas: HTMLCanvasElement, { runs, gaps, aggregations }: Coverage, scale: Span, colour: string): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const x = (time: number): number =>
    Math.round(Math.max(0, Math.min(1, (time - scale.start) / (scale.end - scale.start || 1))) * WIDTH);
  // However short a span is, it gets a width that can be seen.
  const bars = (spans: Span[], fill: string, top: number, height: number): void => {
    context.fillStyle = fill;
    for (const { start, end } of spans)
      context.fillRect(Math.min(x(start), WIDTH - 4), top, Math.max(4, x(end) - x(start)), height);
  };
  bars(gaps, "#fbe0de", 0, HEIGHT);
  bars(runs, colour, 3, 11);
  bars(aggregations, colour, 0, 2);
  bars(gaps, "#c2231b", 15, 3);
}

function chooseByDragging(canvas: HTMLCanvasElement, scale: Span, redraw: () => void, choose: Choose): void {
  const share = ({ offsetX }: PointerEvent): number => Math.max(0, Math.min(1, offsetX / canvas.clientWidth));
  const time = (fraction: number): number => scale.start + fraction * (scale.end - scale.start);
  let anchor: number | undefined;
  const mark = (from: number, to: number): void => {
    const context = canvas.getContext("2d");
    if (!context) return;
    context.clearRect(0, 0, WIDTH, HEIGHT);
    redraw();
    context.fillStyle = "#1c273355";
    context.fillRect(from * WIDTH, 0, (to - from) * WIDTH, HEIGHT);
  };
  canvas.addEventListener("pointerdown", (event) => {
    anchor = share(event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => anchor !== undefined && mark(anchor, share(event)));
  canvas.addEventListener("pointerup", (event) => {
    const ends = [anchor ?? share(event), share(event)];
    const [from, to] = [Math.min(...ends), Math.max(...ends)];
    if (to - from > 0.005) choose(time(from), time(to));
  });
  canvas.addEventListener("lostpointercapture", () => {
    anchor = undefined;
    mark(0, 0);
  });
}

const extentOf = (spans: Span[]): Span => ({
  start: spans[0]?.start ?? 0,
  end: spans.reduce((latest, { end }) => Math.max(latest, end), -Infinity),
});

function gapText(gaps: Span[]): string {
  const [first] = gaps;
  if (!first) return "no gaps";
  const longest = gaps.reduce((a, b) => (b.end - b.start > a.end - a.start ? b : a), first);
  return `${plural(gaps.length, "gap")}${gaps.length > 1 ? ", the longest" : ":"} ${spanText(longest.start, longest.end)}`;
}

function timelineRow(title: string, colour: string, spans: Span[], days: Days, choose: Choose): HTMLElement {
  const { runs, gaps, aggregations } = coverageOf(spans);
  const shown = (all: Span[]): Span[] => all.filter((span) => isDuring(days, span));
  // The ends of a gap are moments that have data.
  const open = gaps.filter(({ start, end }) => isDuring(days, { start: start + 1, end: end - 1 }));
  const coverage = { runs: shown(runs), gaps: open, aggregations: shown(aggregations) };
  const { start, end } = extentOf(spans);
  const scale = { start: days.from ?? start, end: days.to ?? end };
  const canvas = Object.assign(make("canvas", ""), { width: WIDTH, height: HEIGHT, ariaHidden: "true" });
  const redraw = (): void => paint(canvas, coverage, scale, colour);
  redraw();
  chooseByDragging(canvas, scale, redraw, choose);
  const verdict = make("span", coverage.gaps.length > 0 ? "error" : "muted", gapText(coverage.gaps));
  return make(
    "div",
    "series",
    make("div", "heading", make("span", "", title), verdict),
    make("div", "scale", make("span", "muted", dayOf(scale.start)), canvas, make("span", "muted", dayOf(scale.end))),
  );
}

/**
 * One row for each Collection that reaches into the chosen dates.
 *
 * @param rows best not filtered by date: a gap at the edge shows only with the files beyond it
 */
export function showTimeline(collections: CollectionIndex, rows: Row[], days: Days, choose: Choose): void {
  const series = [...groupBy(rows, ({ collection }) => collection)]
    .map(([id, own]) => ({ id, spans: own.flatMap(({ span }) => span ?? []).sort((a, b) => a.start - b.start) }))
    .filter(({ spans }) => spans.length > 0 && isDuring(days, extentOf(spans)))
    .sort((a, b) => a.id.localeCompare(b.id));
  const shown = series
    .slice(0, MOST_ROWS)
    .map(({ id, spans }) => timelineRow(collections.titleOf(id), collections.colourOf(id), spans, days, choose));
  const hidden = series.length - shown.length;
  const note = hidden > 0 ? `${plural(hidden, "more Collection")}: choose one to see it.` : "";
  part("timeline").replaceChildren(...shown, make("p", "muted", series.length === 0 ? "Nothing to show." : note));
}
