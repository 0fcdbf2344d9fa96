// A server's NcML changes what its services show, and never the download. Where they differ, the download is the wrong one.
import { numbersIn, sizeOf, type AttributeValue, type Variable } from "../cf/variable.js";
import { own } from "../common/json.js";
import { oneLine } from "../common/text.js";
import type { DatasetClient } from "../describe/documents.js";
import { dap2 } from "../describe/routes/dap2/index.js";
import { dap4 } from "../describe/routes/dap4/index.js";
import type { Slice } from "../describe/routes/route.js";
import { outcomeOf } from "../net/refusal.js";
import type { CandidateFile } from "./candidates.js";
import { openCdmremote, type Shown } from "./cdmremote.js";
import { Unfit } from "./layout.js";
import type { PlannedVariable } from "./roles.js";
import { DECODING, type OpenFile } from "./scan.js";

/** Of a longer axis, evenly spaced values are compared. */
const MOST_VALUES = 500;

/** Some servers print six digits, and some give an unsigned number the sign that its bits would have. */
const isClose = (a: number, b: number): boolean =>
  Object.is(a, b) ||
  Math.abs(a - b) <= 1e-5 * Math.abs(a) ||
  (a * b < 0 && [8, 16, 32].includes(Math.log2(Math.abs(a - b))));

function isSameAttribute(stored: AttributeValue = "", served: AttributeValue = ""): boolean {
  const [a, b] = [numbersIn(stored), numbersIn(served)];
  if (a.length === 0 || a.length !== b.length) return oneLine(String(stored)) === oneLine(String(served));
  return a.every((number, at) => isClose(number, b[at] ?? NaN));
}

const isLong = ({ type }: Variable): boolean => type.endsWith("int64");

function changeInHeader(variable: Variable, served: Variable | undefined): string | undefined {
  // DAP2 has no 64-bit integers.
  if (!served) return isLong(variable) ? undefined : `the name of ${variable.name}`;
  if (variable.type !== "string" && String(variable.shape) !== String(served.shape))
    return `the shape of ${variable.name}`;
  // DAP2's bytes have no sign anyway.
  if (variable.type !== "byte" && served.type === `u${variable.type}`) return `the sign of ${variable.name}`;
  const isMapping = "grid_mapping_name" in variable.attributes;
  const isParameter = (name: string): boolean => isMapping && typeof own(variable.attributes, name) === "number";
  const changed = Object.keys({ ...variable.attributes, ...served.attributes })
    .filter((name) => DECODING.test(name) || isParameter(name))
    .find((name) => !isSameAttribute(own(variable.attributes, name), own(served.attributes, name)));
  return changed && `the ${changed} of ${variable.name}`;
}

function sampleOf({ shape = [] }: Variable): Slice[] {
  const most = shape.length > 1 ? 2 : MOST_VALUES;
  return shape.map((length) => [0, Math.max(1, Math.ceil((length - 1) / (most - 1))), length - 1]);
}

const named = ({ variables }: Shown["header"], { name }: Variable): Variable | undefined =>
  variables.find((one) => one.name === name);

/** The first thing that the server shows otherwise, as in "the units of time". */
async function changeIn(file: OpenFile, served: Shown, planned: PlannedVariable[]): Promise<string | undefined> {
  // A convention may have amended a coordinate, or made it up.
  const storedOf = (list: PlannedVariable[]): Variable[] =>
    list.flatMap(({ variable }) => named(file.header, variable) ?? []);
  const inHeader = storedOf(planned)
    .map((variable) => changeInHeader(variable, named(served.header, variable)))
    .find(Boolean);
  if (inHeader) return inHeader;
  const coordinates = storedOf(planned.filter(({ isNeeded, role }) => isNeeded && role !== "field")).filter(
    (variable) => variable.type !== "string" && sizeOf(variable) > 0 && !("grid_mapping_name" in variable.attributes),
  );
  const changes = coordinates.map(async (variable) => {
    const other = named(served.header, variable);
    if (!other) return undefined;
    const slices = sampleOf(variable);
    const [a, b] = await Promise.all([file.sampler.numbers(variable, slices), served.sampler.numbers(other, slices)]);
    return Array.from(a).every((value, at) => Object.is(value, b[at])) ? undefined : `the values of ${variable.name}`;
  });
  return (await Promise.all(changes)).find(Boolean);
}

/**
 * Compares the variables that a cube takes of a file with those that a service shows.
 *
 * @returns false if the file has services, and none of them can show NcML
 * @throws {Unfit} if they differ
 */
export async function checkAsServed(
  file: OpenFile,
  planned: PlannedVariable[],
  candidate: CandidateFile,
  client: DatasetClient,
): Promise<boolean> {
  const byDap2 = { address: candidate.opendap, open: (url: string) => dap2.open(url, client) };
  const rest = [
    { address: candidate.cdmremote, open: (url: string) => openCdmremote(url, client) },
    { address: candidate.dap4, open: (url: string) => dap4.open(url, client) },
  ];
  let isFallback = false;
  for (const { address, open } of file.header.variables.some(isLong) ? [...rest, byDap2] : [byDap2, ...rest]) {
    if (!address) continue;
    let change: string | undefined;
    try {
      change = await changeIn(file, await open(address), planned);
    } catch (error) {
      if (outcomeOf(error, isFallback) === "failed") throw error;
      isFallback = true;
      continue;
    }
    if (change) throw new Unfit(`is changed by its server, as NcML does, in ${change}`);
    // The DAP4 of a TDS 5.8 ignores NcML, which is why it comes after cdmremote.
    return address !== candidate.dap4 || !address.includes("/dap4/");
  }
  return !isFallback;
}
