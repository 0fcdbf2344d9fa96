/** When each Collection or series has data, and where `status` finds its gaps. */
import { groupBy } from "../../common/lists.js";
import { gapSpan, gapsText, type CollectionStatus, type TimeGap, type SeriesStatus } from "../../status/types.js";
import { make, part } from "./dom.js";
import { dayOf, isDuring, seriesLabel, seriesSpan, type CollectionIndex, type Days, type Span } from "./model.js";

const MOST_ROWS = 40;
const NAMED_GAPS = 3;
const [WIDTH, HEIGHT] = [1200, 18];

type Choose = (from: number, to: number) => void;

interface Line {
  title: string;
  colour: string;
  series: SeriesStatus[];
  gaps: TimeGap[];
}

function paint(canvas: HTMLCanvasElement, { series, gaps, colour }: Line, scale: Span): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const x = (time: number): number =>
    Math.round(Math.max(0, Math.min(1, (time - scale.start) / (scale.end - scale.start || 1))) * WIDTH);
  // However short a span is, it gets a width that can be seen.
  const bars = (spans: Span[], fill: string, top: number, height: number): void => {
    context.fillStyle = fill;
    for (const { start, end } of spans)
      context.fillRect(Math.min(x(start), WIDTH - 6), top, Math.max(6, x(end) - x(start)), height);
  };
  bars(series.map(seriesSpan), colour, 3, 11);
  bars(gaps.map(gapSpan), "#fbe0de", 0, HEIGHT);
  bars(gaps.map(gapSpan), "#c2231b", 15, 3);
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

function lineElement(line: Line, days: Days, choose: Choose): HTMLElement {
  const spans = line.series.map(seriesSpan);
  const scale = {
    start: days.from ?? spans.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: days.to ?? spans.reduce((last, { end }) => Math.max(last, end), -Infinity),
  };
  const canvas = Object.assign(make("canvas", ""), { width: WIDTH, height: HEIGHT, ariaHidden: "true" });
  const redraw = (): void => paint(canvas, line, scale);
  redraw();
  chooseByDragging(canvas, scale, redraw, choose);
  const verdict = make("span", line.gaps.length > 0 ? "error" : "muted", gapsText(line.series, line.gaps, NAMED_GAPS));
  return make(
    "div",
    "series",
    make("div", "heading", Object.assign(make("span", "", line.title), { title: line.title }), verdict),
    make("div", "scale", make("span", "muted", dayOf(scale.start)), canvas, make("span", "muted", dayOf(scale.end))),
  );
}

/** @param shown the series that pass the filters. Those of a lone Collection get a row each. */
export function showTimeline(
  collections: CollectionIndex,
  shown: CollectionStatus[],
  days: Days,
  choose: Choose,
): void {
  const lines = shown.flatMap(({ id, series: all, gaps }): Line[] => {
    const series = all.filter((one) => isDuring(days, seriesSpan(one)));
    const bySeries = groupBy(
      gaps.filter((gap) => isDuring(days, gapSpan(gap))),
      (gap) => gap.series,
    );
    const lineOf = (title: string, own: SeriesStatus[]): Line => ({
      title,
      colour: collections.colourOf(id),
      series: own,
      gaps: own.flatMap((one) => bySeries.get(one.id) ?? []),
    });
    if (shown.length === 1 && series.length > 1) return series.map((one) => lineOf(seriesLabel(one), [one]));
    return series.length > 0 ? [lineOf(collections.titleOf(id), series)] : [];
  });
  // Those with gaps come first, so that they are the last to be left out.
  lines.sort((a, b) => Math.sign(b.gaps.length) - Math.sign(a.gaps.length));
  const hidden = lines.length - MOST_ROWS;
  const note = hidden > 0 ? `${hidden.toLocaleString("en-US")} more: filter to see them.` : "";
  part("timeline").replaceChildren(
    ...lines.slice(0, MOST_ROWS).map((line) => lineElement(line, days, choose)),
    make("p", "muted", lines.length === 0 ? "Nothing to show." : note),
  );
}
