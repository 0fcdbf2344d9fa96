import { distanceToSegment } from "./segments.js";
import type { Position } from "./types.js";

function extremes(path: readonly Position[]): number[] {
  const measures = [([x]: Position) => x, ([x]: Position) => -x, ([, y]: Position) => y, ([, y]: Position) => -y];
  return measures.map((measure) => {
    const values = path.map(measure);
    return values.reduce((best, value, index) => (value > (values[best] ?? value) ? index : best), 0);
  });
}

/** Douglas-Peucker simplification that keeps the outermost points, so that the bounding box stays the same. */
export function simplify(path: readonly Position[], tolerance: number): Position[] {
  const kept = new Set([0, path.length - 1, ...extremes(path)]);
  const anchors = [...kept].sort((a, b) => a - b);
  const spans = anchors.slice(1).map((to, index): [number, number] => [anchors[index] ?? 0, to]);
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [from, to] = span;
    const [a, b] = [path[from], path[to]];
    let [farthest, distance] = [-1, tolerance];
    for (let index = from + 1; a && b && index < to; index++) {
      const off = distanceToSegment(path[index] ?? a, a, b);
      if (off > distance) [farthest, distance] = [index, off];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([from, farthest], [farthest, to]);
  }
  return path.filter((_, index) => kept.has(index));
}
