import { posix } from "node:path";
import { byText } from "../../common/lists.js";
import { groupOf, isCoordinateVariable, textOf, type Attributes, type Header, type Variable } from "../variable.js";
import { axisKind, type AxisKind } from "./axis-kind.js";
import type { Coordinate } from "./types.js";

const MAPPING_MARKS = ["grid_mapping_name", "crs_wkt", "spatial_ref"];
/** The attributes in which a geometry container or a mesh topology names the variables that give its shape. */
const SHAPING = /^(node_count|part_node_count|interior_ring|\w+_connectivity)$/;

/** How the variables of a file refer to one another (CF chapters 2.7, 5 and 7). */
export class Structure implements Header {
  readonly attributes: Attributes;
  /** By name, because routes list them in different orders. */
  readonly variables: Variable[];
  /** The variables that hold the data itself, as far as the references tell. */
  readonly data: Variable[];
  /** Those that some variable names in its `coordinates`. */
  readonly auxiliary = new Set<Variable>();
  /** Bounds, grid mappings, geometries and topologies: neither data nor coordinates. */
  readonly support = new Set<Variable>();
  readonly mappings: Variable[];
  readonly #kinds = new Map<Variable, AxisKind>();
  readonly #byName: Map<string, Variable>;

  constructor({ attributes, variables }: Header) {
    this.attributes = attributes;
    this.variables = variables.toSorted((a, b) => byText(a.name, b.name));
    this.#byName = new Map(variables.map((variable) => [variable.name, variable]));
    this.mappings = this.variables.filter(
      (variable) =>
        MAPPING_MARKS.some((mark) => mark in variable.attributes) && !("grid_mapping" in variable.attributes),
    );
    for (const variable of this.variables) {
      for (const coordinate of this.namedCoordinates(variable)) this.auxiliary.add(coordinate);
      const bounds = this.#boundsOf(variable);
      if (bounds) this.support.add(bounds);
      for (const part of this.#shapeOf(variable)) this.support.add(part);
    }
    for (const mapping of this.mappings) if (mapping.dimensions.length < 2) this.support.add(mapping);
    for (const variable of this.variables) {
      const kind = this.support.has(variable) ? undefined : axisKind(variable);
      if (kind) this.#kinds.set(variable, kind);
    }
    this.data = this.variables.filter((variable) => {
      const isCoordinate = isCoordinateVariable(variable) || this.auxiliary.has(variable) || this.#kinds.has(variable);
      return !isCoordinate && !this.support.has(variable);
    });
  }

  /** What the file calls its kind of feature, in lower case. */
  get featureType(): string | undefined {
    const names = ["featureType", "CF:featureType", "cdm_data_type"];
    return names.map((name) => textOf(this.attributes, name)?.toLowerCase()).find(Boolean);
  }

  /** A name is absolute, or is looked for in the group of the variable that uses it and then in those above. */
  named(name: string, from?: Variable): Variable | undefined {
    if (name.startsWith("/")) return this.#byName.get(name.slice(1));
    for (let group = from ? groupOf(from.name) : ""; group !== ""; group = group.replace(/[^/]*\/$/, "")) {
      const found = this.#byName.get(posix.normalize(group + name));
      if (found) return found;
    }
    return this.#byName.get(name);
  }

  /** The variables that an attribute lists. */
  referenced(from: Variable, attribute: string): Variable[] {
    const names = textOf(from.attributes, attribute)?.split(/[\s:,]+/) ?? [];
    return names.flatMap((name) => this.named(name, from) ?? []).filter((variable) => variable !== from);
  }

  namedCoordinates(variable: Variable): Variable[] {
    return [...this.referenced(variable, "coordinates"), ...this.referenced(variable, "_CoordinateAxes")];
  }

  /** The coordinate variables of a variable's dimensions. */
  axesOf(variable: Variable): Variable[] {
    return variable.dimensions
      .flatMap((name) => this.#byName.get(name) ?? this.named(name, variable) ?? [])
      .filter(isCoordinateVariable);
  }

  kindOf(variable: Variable): AxisKind | undefined {
    return this.#kinds.get(variable);
  }

  ofKind(kind: AxisKind): Variable[] {
    return [...this.#kinds.keys()].filter((variable) => this.#kinds.get(variable) === kind);
  }

  /** A variable as a coordinate: with its bounds, and any attributes that a convention puts right. */
  coordinate(variable: Variable, amended: Attributes = {}): Coordinate {
    const bounds = this.#boundsOf(variable);
    return { ...variable, attributes: { ...variable.attributes, ...amended }, ...(bounds && { bounds }) };
  }

  /** A geometry container or a mesh topology, and what it is made of besides its coordinates. */
  #shapeOf(variable: Variable): Variable[] {
    if (!("node_coordinates" in variable.attributes)) return [];
    const parts = Object.keys(variable.attributes).filter((name) => SHAPING.test(name));
    return [variable, ...parts.flatMap((name) => this.referenced(variable, name))];
  }

  #boundsOf(variable: Variable): Variable | undefined {
    return this.referenced(variable, "climatology")[0] ?? this.referenced(variable, "bounds")[0];
  }
}
