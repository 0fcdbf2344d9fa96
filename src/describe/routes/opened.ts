// What all routes share: a read is checked before it is sent, and its values before they are used.
import type { Variable } from "../../cf/variable.js";
import { HarvestError } from "../../common/errors.js";
import { plural, printable } from "../../common/text.js";
import { Refusal } from "../../net/refusal.js";
import type { Attribute, Declared } from "../../formats/declared.js";
import { headerOf } from "./header.js";
import type { OpenDataset, Slice } from "./route.js";
import { castValues, countsOf, isNumberType, product, bytesPerValue, type Values } from "../../formats/values.js";

const MOST_BYTES_A_READ = 32_000_000;
/** What a string is taken to cost, on the wire or in memory, at the least. */
const STRING_BYTES = 32;

/** One hyperslab to read. */
export interface Read<V extends Declared> {
  variable: V;
  /** One for each declared dimension, so those of a `char` array end with its whole strings. */
  slices: Slice[];
  /** About what the values take. */
  bytes: number;
}

const isWithin = ([start, stride, stop]: Slice, length = 0): boolean =>
  [start, stride, stop].every(Number.isSafeInteger) && start >= 0 && stride >= 1 && start <= stop && stop < length;

/** Servers and libraries differ over a stop between two steps, and over a stride beyond the end. */
function exact([start, stride, stop]: Slice): Slice {
  const last = stop - ((stop - start) % stride);
  return [start, last === start ? 1 : stride, last];
}

/** Makes a dataset of what a route has found, and of its way to read one hyperslab. */
export function opened<V extends Declared>(
  url: string,
  found: { attributes: Attribute[]; variables: V[] },
  fetch: (read: Read<V>) => Promise<Values>,
  close = (): void => undefined,
): OpenDataset {
  const header = headerOf(found.attributes, found.variables);
  const places = new Map(header.variables.map(({ name }, index) => [name, index]));

  async function read({ name }: Variable, asked: Slice[], strings: boolean): Promise<Values> {
    const place = places.get(name) ?? -1;
    const [variable, shown] = [found.variables[place], header.variables[place]];
    const what = `${printable(name)} of ${url}`;
    if (!variable || !shown?.shape || (shown.type === "string") !== strings) {
      throw new Refusal("REFUSED", url, `${what} cannot be read as an array of ${strings ? "strings" : "numbers"}.`);
    }
    const { shape } = shown;
    if (asked.length !== shape.length || !asked.every((slice, index) => isWithin(slice, shape[index]))) {
      throw new HarvestError("INTERNAL", `${what} has no values at ${JSON.stringify(asked)}.`, { url });
    }
    const type = isNumberType(shown.type) ? shown.type : variable.type;
    const count = product(countsOf(asked));
    const letters = type === "char" ? variable.dimensions.at(-1)?.length : undefined;
    const bytes = count * (isNumberType(type) ? bytesPerValue(type) : Math.max(letters ?? 0, STRING_BYTES));
    if (bytes > MOST_BYTES_A_READ) {
      throw new Refusal("TOO_LARGE", url, `${plural(count, "value")} of ${what} are too many to read at once.`);
    }
    if (letters === 0) return Array.from({ length: count }, () => "");
    const slices = asked.map(exact);
    if (letters !== undefined) slices.push([0, 1, letters - 1]);
    const values = await fetch({ variable, slices, bytes });
    if (values.length === count && Array.isArray(values) === strings) return castValues(values, type);
    throw new Refusal("MALFORMED", url, `The values of ${what} are not of the kind or number that it declares.`);
  }

  return {
    header,
    sampler: {
      numbers: (variable, slices) => read(variable, slices, false).then((all) => (Array.isArray(all) ? [] : all)),
      strings: (variable, slices) => read(variable, slices, true).then((all) => (Array.isArray(all) ? all : [])),
    },
    close,
  };
}
