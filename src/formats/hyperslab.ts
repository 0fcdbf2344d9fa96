// Takes a hyperslab out of an array that lies somewhere in a file.
import { damaged, FormatError, type Bytes } from "./bytes.js";
import { countsOf, product, type Slice } from "./values.js";

/** Values closer than this are asked for in one slice. */
const NEAR = 4096;
const MOST_SLICES = 100_000;

/** Where the values of an array lie. */
export interface Strided {
  /** Where its first value is. */
  begin: number;
  /** The bytes from one index to the next, along each dimension. */
  steps: number[];
  /** The bytes that one value takes. */
  width: number;
}

/** An array with no gaps, whose last dimension varies fastest. */
export const packed = (begin: number, lengths: number[], width: number): Strided => ({
  begin,
  width,
  steps: lengths.map((_, index) => width * product(lengths.slice(index + 1))),
});

/** Visits each unbroken stretch of a hyperslab, in order. */
export function eachStretch(
  { begin, steps, width }: Strided,
  slices: Slice[],
  visit: (at: number, length: number) => void,
): void {
  const descend = (depth: number, at: number): void => {
    const [slice, step = 0] = [slices[depth], steps[depth]];
    if (!slice) return visit(at, width);
    const [start, stride, stop] = slice;
    const isUnbroken = depth === slices.length - 1 && stride === 1 && step === width;
    if (isUnbroken) return visit(at + start * step, (stop - start + 1) * width);
    for (let index = start; index <= stop; index += stride) descend(depth + 1, at + index * step);
  };
  descend(0, begin);
}

const cutShort = (): FormatError => damaged("it ends before the values of a variable");

export const tooScattered = (): FormatError =>
  new FormatError("TOO_LARGE", "has the values of a variable in too many places to read");

/** The bytes of a hyperslab, with no gaps. All that it needs is asked for at once. */
export async function readHyperslab(bytes: Bytes, array: Strided, slices: Slice[]): Promise<Buffer> {
  const spans: { start: number; end: number }[] = [];
  eachStretch(array, slices, (at, length) => {
    if (!(at + length <= bytes.size)) throw cutShort();
    const last = spans.at(-1);
    if (last && at >= last.end && at - last.end < NEAR) last.end = at + length;
    else if (spans.push({ start: at, end: at + length }) > MOST_SLICES) throw tooScattered();
  });
  const parts = await Promise.all(spans.map(({ start, end }) => bytes.slice(start, end)));

  const values = Buffer.alloc(product(countsOf(slices)) * array.width);
  let [filled, index] = [0, 0];
  eachStretch(array, slices, (at, length) => {
    const { start = 0, end = 0 } = spans[index] ?? {};
    filled += parts[index]?.subarray(at - start, at - start + length).copy(values, filled) ?? 0;
    if (at + length === end) index += 1;
  });
  if (filled < values.length) throw cutShort();
  return values;
}
