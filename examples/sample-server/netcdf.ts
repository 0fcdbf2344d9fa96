/** A sample file as netCDF-3: in the 64-bit offset format, or in CDF-5 if it has 64-bit integers. */
import type { Attributes, Content, SampleFile, SampleVariable } from "./model.js";
import { bigEndian, lengthsOf, padded, product, TYPES, valueReader } from "./values.js";

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];

const lettersOf = ({ strings = [] }: SampleVariable): number =>
  Math.max(1, ...strings.map((text) => Buffer.byteLength(text)));

/** Strings become arrays of characters, along a dimension of their own. */
function withCharacters(file: SampleFile): SampleFile {
  const dimensions = { ...file.dimensions };
  const variables = file.variables.map((variable) => {
    if (variable.type !== "string") return variable;
    const letters = lettersOf(variable);
    dimensions[`string${letters}`] = letters;
    const values = variable.strings?.flatMap((text) => Array.from(Buffer.concat([Buffer.from(text)], letters)));
    return { ...variable, dimensions: [...variable.dimensions, `string${letters}`], values };
  });
  return { ...file, dimensions, variables };
}

const hasRecords = ({ dimensions }: SampleVariable, { unlimited }: SampleFile): boolean =>
  unlimited !== undefined && dimensions[0] === unlimited;

const recordsOf = ({ dimensions, unlimited }: SampleFile): number => dimensions[unlimited ?? ""] ?? 0;

/** How many values lie side by side: those of one record, or else all. */
const runOf = (variable: SampleVariable, file: SampleFile): number =>
  product(lengthsOf(variable, file).slice(hasRecords(variable, file) ? 1 : 0));

const sizeOf = (variable: SampleVariable, file: SampleFile): number =>
  4 * Math.ceil((runOf(variable, file) * TYPES[variable.type].width) / 4);

function header(file: SampleFile, begins: Map<SampleVariable, number>): Buffer {
  const cdf5 = file.variables.some(({ type }) => type === "int64");
  const int = (value: number): Buffer => bigEndian("int", [value]);
  const count = (value: number): Buffer => bigEndian(cdf5 ? "int64" : "int", [value]);
  const text = (value: string): Buffer[] => [count(Buffer.byteLength(value)), padded(Buffer.from(value))];
  const list = (kind: number, entries: Buffer[][]): Buffer[] => [
    int(entries.length > 0 ? kind : 0),
    count(entries.length),
    ...entries.flat(),
  ];
  const attribute = (value: Attributes[string]): Buffer[] =>
    typeof value === "string"
      ? [int(TYPES.string.code), ...text(value)]
      : [int(TYPES.double.code), count([value].flat().length), bigEndian("double", [value].flat())];
  const attributes = (all: Attributes): Buffer[] =>
    list(
      ATTRIBUTES,
      Object.entries(all).map(([name, value]) => [...text(name), ...attribute(value)]),
    );
  const variables = file.variables.map((variable) => [
    ...text(variable.name),
    count(variable.dimensions.length),
    ...variable.dimensions.map((name) => count(Object.keys(file.dimensions).indexOf(name))),
    ...attributes(variable.attributes),
    int(TYPES[variable.type].code),
    count(Math.min(sizeOf(variable, file), 2 ** 31 - 4)),
    bigEndian("int64", [begins.get(variable) ?? 0]),
  ]);
  return Buffer.concat([
    Buffer.from(cdf5 ? "CDF\u0005" : "CDF\u0002"),
    count(recordsOf(file)),
    ...list(
      DIMENSIONS,
      Object.entries(file.dimensions).map(([name, length]) => [
        ...text(name),
        count(name === file.unlimited ? 0 : length),
      ]),
    ),
    ...attributes(file.attributes),
    ...list(VARIABLES, variables),
  ]);
}

/** Where each variable begins, how far apart the records are, and where the file ends. */
function layoutOf(file: SampleFile): { begins: Map<SampleVariable, number>; recordSize: number; size: number } {
  const begins = new Map<SampleVariable, number>();
  let end = header(file, begins).length;
  const place = (variable: SampleVariable): void => {
    begins.set(variable, end);
    end += sizeOf(variable, file);
  };
  file.variables.filter((variable) => !hasRecords(variable, file)).forEach(place);
  const firstRecord = end;
  const recorded = file.variables.filter((variable) => hasRecords(variable, file));
  recorded.forEach(place);
  // The records of a lone record variable are not padded.
  const lone = recorded.length === 1 ? recorded[0] : undefined;
  const recordSize = lone ? runOf(lone, file) * TYPES[lone.type].width : end - firstRecord;
  return { begins, recordSize, size: firstRecord + recordsOf(file) * recordSize };
}

/** Values are made only when their bytes are asked for, so a file can be of any size. */
export function netcdf(sample: SampleFile): Content {
  const file = withCharacters(sample);
  const { begins, recordSize, size } = layoutOf(file);
  const bytes = (start: number, end: number): Buffer => {
    const range = Buffer.alloc(end - start);
    const put = (part: Buffer, at: number): void => {
      if (at + part.length > start) part.copy(range, Math.max(at - start, 0), Math.max(start - at, 0));
    };
    put(header(file, begins), 0);
    for (const [variable, begin] of begins) {
      if (!variable.values && !variable.formula) continue;
      const { width } = TYPES[variable.type];
      const run = runOf(variable, file);
      const valueAt = valueReader(variable, file);
      const runs = hasRecords(variable, file) ? recordsOf(file) : 1;
      for (let record = 0; record < runs; record++) {
        const at = begin + record * recordSize;
        const first = Math.max(0, Math.floor((start - at) / width));
        const length = Math.min(run, Math.ceil((end - at) / width)) - first;
        if (length <= 0) continue;
        const values = Array.from({ length }, (_, index) => valueAt(record * run + first + index));
        put(bigEndian(variable.type, values), at + first * width);
      }
    }
    return range;
  };
  return { size, bytes };
}
