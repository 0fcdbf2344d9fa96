// Joins a DDS and a DAS into the variables and attributes of the file behind them.
import { groupOf } from "../../../cf/variable.js";
import { numbersIn } from "../../../cf/variable.js";
import { groupBy, uniqueBy } from "../../../common/lists.js";
import { percentDecode } from "../../../common/text.js";
import type { Attribute, Declared } from "../../../formats/declared.js";
import { containerKey } from "./das.js";
import type { Declaration } from "./dds.js";

export interface Dap2Variable extends Declared {
  /** Its name in a constraint: those of its containers, and then its own. */
  path: string[];
}

const plainName = (name: string): string => percentDecode(name).replace(/^\//, "");

/** A grid stands for its array. Members of a structure or a sequence are named `outer/inner`. */
function flatten(declarations: Declaration[], outer: string[], prefix: string, tabular: boolean): Dap2Variable[] {
  const maps: Dap2Variable[][] = [];
  const variables = declarations.flatMap(({ name: own, type, dimensions, members }): Dap2Variable[] => {
    const [name, path] = [prefix + plainName(own), [...outer, own]];
    if (type === "unknown") return [];
    if (type === "structure" || type === "sequence") {
      return flatten(members, path, `${name}/`, tabular || type === "sequence" || dimensions.length > 0);
    }
    if (type !== "grid") return [{ name, path, type, dimensions, tabular, attributes: [] }];
    maps.push(flatten(members.slice(1), path, prefix, tabular));
    return flatten(members.slice(0, 1), path, prefix, tabular).map((array) => ({ ...array, name, path }));
  });
  // Some servers declare an axis only as a map of each grid.
  return uniqueBy([...variables, ...maps.flat()], ({ name }) => name);
}

/** `a/b/`, `a/` and the root. */
const groupsAround = (name: string): string[] => {
  const group = groupOf(name);
  return group === "" ? [""] : [group, ...groupsAround(group.slice(0, -1))];
};

/**
 * A TDS names a dimension without its group. It is taken to lie with the nearest coordinate variable of that name and
 * length, or else in the outermost group that uses it.
 */
function withFullDimensions(variables: Dap2Variable[]): Dap2Variable[] {
  const uses = variables.flatMap(({ name, dimensions }) =>
    dimensions.map((dimension) => {
      const full = groupOf(name) + dimension.name;
      return { key: `${full} ${dimension.length}`, isAxis: full === name };
    }),
  );
  const usesOf = groupBy(uses, ({ key }) => key);
  return variables.map((variable) => ({
    ...variable,
    dimensions: variable.dimensions.map(({ name, length }) => {
      if (name === undefined || name.includes("/")) return { name: name?.replace(/^\//, ""), length };
      const candidates = groupsAround(variable.name)
        .map((group) => group + name)
        .filter((full) => usesOf.has(`${full} ${length}`));
      const withAxis = candidates.find((full) => usesOf.get(`${full} ${length}`)?.some(({ isAxis }) => isAxis));
      return { name: withAxis ?? candidates.at(-1), length };
    }),
  }));
}

/** A server that says nothing of the sign of its bytes may still give it away. */
const hasSignedBytes = (attributes: Attribute[]): boolean =>
  !attributes.some(([name]) => name === "_Unsigned") &&
  attributes.some(([name, value]) => /^valid_(min|range)$/.test(name) && (numbersIn(value)[0] ?? 0) < 0);

export function joinDap2(
  declarations: Declaration[],
  containers: Map<string, Attribute[]>,
): { attributes: Attribute[]; variables: Dap2Variable[] } {
  const variables = withFullDimensions(flatten(declarations, [], "", false)).map((variable): Dap2Variable => {
    const keys = [variable.name, variable.path.map(plainName).join("/")].map(containerKey);
    const attributes = keys.map((key) => containers.get(key)).find((found) => found !== undefined) ?? [];
    const type = variable.type === "ubyte" && hasSignedBytes(attributes) ? "byte" : variable.type;
    return { ...variable, type, attributes };
  });
  const taken = new Set(variables.map(({ name }) => `${containerKey(name)}/`));
  const attributes = [...containers].flatMap(([path, entries]) => {
    // pydap lists the dimensions of each group as a container.
    if (/(^|\/)dimensions$/.test(path)) return [];
    if (groupsAround(`${path}/`).some((outer) => taken.has(outer))) return [];
    const group = path.replace(/^(?:[^/]*_)?global(?:_?attributes)?(?:\/|$)/i, "");
    return entries.map(([name, value]): Attribute => [(group && `${group}/`) + name, value]);
  });
  return { attributes, variables };
}
