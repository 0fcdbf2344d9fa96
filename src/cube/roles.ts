// Says what each variable of a file becomes in a cube, from its header alone.
import { readCalendar, type Calendar } from "../cf/calendar.js";
import { interpret, type CfFile } from "../cf/coordinates/coordinates.js";
import type { Coordinate } from "../cf/coordinates/types.js";
import { readTimeUnits, type TimeUnits } from "../cf/time-units.js";
import { isCoordinateVariable, sizeOf, textOf, unitsOf, type Header, type Variable } from "../cf/variable.js";
import { product } from "../formats/values.js";
import { Unfit, type ArrayLayout } from "./layout.js";

/** A variable with no more values than this for each time, and no place, is inline. */
const FEW_VALUES = 64;

export interface PlannedVariable {
  variable: Coordinate;
  /** Its name in the cube. */
  name: string;
  role: ArrayLayout["role"];
  /** Whether the file is of no use without it. */
  isNeeded: boolean;
  /** Whether its values stay in the file. */
  isReferenced: boolean;
  /** Whether it gets the time dimension, which it lacks in its file. */
  gainsTime: boolean;
  /** How to read it, if it is a timeline of times. */
  time?: { units: TimeUnits; calendar: Calendar };
}

export interface FilePlan {
  dimension: string;
  steps: number;
  axis: PlannedVariable;
  others: PlannedVariable[];
  /** The axes and the grid mapping that a convention makes of attributes, as IOAPI's does. */
  implied: Coordinate[];
}

function timeAxis({ times }: CfFile): Coordinate {
  const atRoot = times.valid.filter(({ name }) => !name.includes("/"));
  const axis = atRoot.find(isCoordinateVariable) ?? atRoot[0];
  if (!axis) throw new Unfit("has no time variable outside a group");
  if (times.offset || axis.dimensions.length > 1) throw new Unfit("has times that are not those of one axis");
  if (sizeOf(axis) === 0) throw new Unfit("has no times");
  // An axis that is made from dates in digits has bounds, but no attribute that names them.
  const { bounds, attributes } = axis;
  return bounds && axis.compute ? { ...axis, attributes: { ...attributes, bounds: bounds.name } } : axis;
}

/** Bounds have the units and the calendar of their variable, unless they state their own. */
function timeOf(variable: Variable, parent: Variable = variable): PlannedVariable["time"] {
  const units = readTimeUnits(unitsOf(variable) ?? "") ?? readTimeUnits(unitsOf(parent) ?? "");
  const calendar = readCalendar(textOf(variable.attributes, "calendar") ?? textOf(parent.attributes, "calendar"));
  return units && calendar && { units, calendar };
}

const positionsOf = ({ positions, projected }: CfFile): Coordinate[] => [
  ...positions.flatMap(({ lon, lat }) => [lon, lat]),
  ...(projected ? [projected.x, projected.y] : []),
];

function impliedBy(file: CfFile): Coordinate[] {
  const axes = positionsOf(file).filter((one) => one.compute && isCoordinateVariable(one));
  const { mapping, origin = [] } = file.projected ?? {};
  if (!mapping || file.structure.variables.includes(mapping)) return axes;
  return [...axes, { ...mapping, attributes: { ...mapping.attributes, origin: String(origin) } }];
}

export function planFile(header: Header): FilePlan {
  const file = interpret(header);
  const { structure } = file;
  const axis = timeAxis(file);
  const time = timeOf(axis);
  if (!time) throw new Unfit(`has units or a calendar for ${axis.name} that cannot be read`);
  const [dimension = axis.name] = axis.dimensions;
  const variables = structure.variables
    .filter(({ name }) => name !== axis.name)
    .map((variable) => (variable.name === axis.bounds?.name ? axis.bounds : variable));
  const positions = positionsOf(file);
  const place = new Set(positions.flatMap(({ dimensions }) => dimensions));
  const parents = new Map<string | undefined, Variable>(
    variables.map((one) => [structure.coordinate(one).bounds?.name, one]),
  );
  parents.set(axis.bounds?.name, axis);
  const terms = new Set(variables.flatMap((variable) => structure.referenced(variable, "formula_terms")));

  const hasTime = ({ dimensions }: Variable): boolean => dimensions.includes(dimension);
  const isLarge = ({ dimensions, shape = [] }: Variable): boolean => {
    const others = dimensions.filter((name) => name !== dimension);
    const size = product(shape.filter((_, at) => dimensions[at] !== dimension));
    return others.length > 1 || size > FEW_VALUES || others.some((name) => place.has(name));
  };
  const places = (variable: Variable): boolean =>
    variable === axis.bounds ||
    isCoordinateVariable(variable) ||
    [structure.auxiliary, structure.support, terms].some((named) => named.has(variable)) ||
    positions.some(({ name }) => name === variable.name) ||
    (structure.kindOf(variable) !== undefined && !isLarge(variable));
  // Where no data runs along the one time of a file, all of it holds at that time.
  const isSnapshot = sizeOf(axis) === 1 && !variables.some((one) => hasTime(one) && isLarge(one) && !places(one));
  const isClock = (variable: Variable): boolean =>
    variable.name === axis.name ||
    (variable.dimensions.length === 0 && (timeOf(variable) !== undefined || structure.kindOf(variable) === "lead"));

  function plan(variable: Variable): PlannedVariable {
    const parent = parents.get(variable.name) ?? variable;
    const isNeeded = places(variable) && !variable.name.includes("/");
    const isData = isLarge(variable) && !places(variable);
    const gainsTime = !hasTime(variable) && (isClock(parent) || (isSnapshot && isData));
    const common = { variable, name: variable.name, isNeeded, gainsTime };
    if (!gainsTime && !hasTime(variable)) {
      return { ...common, role: isNeeded ? "coordinate" : "constant", isReferenced: isData };
    }
    const isInline = !isLarge(variable) && (gainsTime || variable.dimensions[0] === dimension);
    if (isInline) return { ...common, role: "timeline", isReferenced: false, time: timeOf(variable, parent) };
    // A cube of other times than the file's own bounds say would be wrong.
    if (parent === axis) throw new Unfit(`has bounds for ${axis.name} that do not run along it`);
    return { ...common, role: "field", isReferenced: true };
  }

  // xarray selects along a variable only if it has the name of its dimension.
  const name = variables.some((variable) => variable.name === dimension) ? axis.name : dimension;
  return {
    dimension,
    steps: sizeOf(axis),
    axis: {
      variable: axis,
      name,
      role: "timeline",
      isNeeded: true,
      isReferenced: false,
      gainsTime: !hasTime(axis),
      time,
    },
    others: variables.map(plan),
    implied: impliedBy(file),
  };
}
