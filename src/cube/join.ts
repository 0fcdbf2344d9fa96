// Decides which files follow one another along time, and which such sequences share a cube.
import { groupBy, unique } from "../common/lists.js";
import type { Member } from "./candidates.js";
import { fieldNames, isSame, type ArrayLayout, type FileLayout } from "./layout.js";

/** A series whose layout keeps changing would otherwise fill its Collection with cubes. */
export const MOST_CUBES = 50;

/** Why a file is in no sequence. */
export type LeftOut = { file: Member } & (
  { why: "overhangs" | "alone" | "too many" } | { why: "overlaps" | "differs"; other: Member }
);

/** Taking the file that ends soonest, again and again, keeps as many as can be kept. */
function sequenceOf(files: Member[], leftOut: LeftOut[]): Member[] {
  const sorted = files.toSorted((a, b) => a.last - b.last || a.first - b.first);
  const kept: Member[] = [];
  for (const file of sorted) {
    const before = kept.at(-1);
    if (before && file.first <= before.last) leftOut.push({ file, why: "overlaps", other: before });
    else if (file.overhangs && file !== sorted.at(-1)) leftOut.push({ file, why: "overhangs" });
    else kept.push(file);
  }
  return kept;
}

/** The files of one series as sequences, each of two files or more with one layout, in the order of time. */
export function sequencesOf(files: Member[]): { sequences: Member[][]; leftOut: LeftOut[] } {
  const leftOut: LeftOut[] = [];
  const alike = [...groupBy(files, ({ layout }) => layout).values()].sort((a, b) => b.length - a.length);
  const sequences: Member[][] = [];
  for (const group of alike) {
    const sequence = sequenceOf(group, leftOut);
    const other = group.length === 1 ? alike.find((another) => another !== group)?.[0] : undefined;
    const [file, second] = sequence;
    if (!file) continue;
    if (!second) leftOut.push(other ? { file, why: "differs", other } : { file, why: "alone" });
    else if (sequences.length < MOST_CUBES) sequences.push(sequence);
    else for (const one of sequence) leftOut.push({ file: one, why: "too many" });
  }
  return { sequences, leftOut };
}

/** Files of one series that are one array for each variable. */
export interface Sequence {
  /** The same from run to run. */
  key: string;
  /** What the paths of its files have in common. */
  pattern: string;
  files: Member[];
  layout: FileLayout;
  /** With the constants that all its files agree on. A timeline has the digest of all its values as `values`. */
  arrays: ArrayLayout[];
}

const arrayNamed = ({ arrays }: Sequence, wanted: string): ArrayLayout | undefined =>
  arrays.find(({ name }) => name === wanted);

const lengthsOf = ({ arrays }: Sequence): Map<string, number | undefined> =>
  new Map(arrays.flatMap(({ dimensions, shape }) => dimensions.map((name, at) => [name, shape[at]])));

/** The last two dimensions of each field, time aside. */
const gridOf = ({ arrays, layout }: Sequence): string[] =>
  unique(
    arrays
      .filter(({ role }) => role === "field")
      .flatMap(({ dimensions }) => dimensions.filter((name) => name !== layout.dimension).slice(-2)),
  ).sort();

/** Whether each name that both use, of an array or of a dimension, means the same in both. */
function agree(a: Sequence, b: Sequence): boolean {
  const lengths = lengthsOf(b);
  const sharesArray = (array: ArrayLayout): boolean => {
    const other = arrayNamed(b, array.name);
    return !other || (array.role !== "field" && isSame(array, other));
  };
  // A coordinate that only one has would come to place the values of the other.
  const placing = (one: Sequence, other: Map<string, unknown>): string[] =>
    one.arrays
      .filter(
        ({ role, dimensions }) =>
          role === "coordinate" && dimensions.length > 0 && dimensions.every((name) => other.has(name)),
      )
      .map(({ name }) => name);
  return (
    a.arrays.every(sharesArray) &&
    [...lengthsOf(a)].every(([name, length]) => (lengths.get(name) ?? length) === length) &&
    isSame(placing(a, lengths), placing(b, lengthsOf(a)))
  );
}

/** What a sequence's paths say besides its dates, its variables and its version: a member or a scenario, say. */
function labelOf({ pattern, layout }: Sequence): string {
  const names = fieldNames(layout)
    .map((name) => name.toLowerCase())
    .sort((a, b) => b.length - a.length);
  return names.reduce((rest, name) => rest.replaceAll(name, ""), pattern).replace(/\bv[\d.]+/g, "");
}

/** Sequences on the same grid and times share a cube, unless anything shows them to be of different runs. */
export function cubesOf(sequences: Sequence[]): Sequence[][] {
  const alike = groupBy(sequences, (sequence) => {
    const { axis, impliedGrid, variant, protocol } = sequence.layout;
    const numbers = unique(labelOf(sequence).match(/\d+/g) ?? []);
    return JSON.stringify([arrayNamed(sequence, axis), gridOf(sequence), impliedGrid, variant, protocol, numbers]);
  });
  return [...alike.values()].flatMap((group) => {
    // Where a variable comes twice, only the paths say what belongs together.
    const names = group.flatMap(({ layout }) => fieldNames(layout));
    const isAmbiguous = unique(names).length < names.length;
    const cubes: Sequence[][] = [];
    for (const sequence of group) {
      const fits = (other: Sequence): boolean =>
        agree(other, sequence) && (!isAmbiguous || labelOf(other) === labelOf(sequence));
      const cube = cubes.find((members) => members.every(fits));
      if (cube) cube.push(sequence);
      else cubes.push([sequence]);
    }
    return cubes;
  });
}
