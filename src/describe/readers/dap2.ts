import type { AttributeValue, Variable } from "../../cf/variable.js";
import { uniqueBy } from "../../common/lists.js";
import { percentDecode } from "../../common/text.js";
import type { Reading } from "../reading.js";
import { expectStart, Tokens } from "./dap2-tokens.js";
import { lengthOf, typedValue } from "./shared.js";

/** `name [ time = 12 ] [ 90 ]`, already split into tokens. */
function declared(type: string, tokens: string[]): Variable {
  const [path = "", ...brackets] = tokens.join(" ").split(" [ ");
  const dimensions = brackets.map((bracket) => bracket.replace(/ \]$/, "").split(" = "));
  return {
    name: percentDecode(path),
    path,
    type,
    dimensions: dimensions.map(([name = ""]) => percentDecode(name)),
    shape: dimensions.map((parts) => lengthOf(parts.at(-1))),
    attributes: {},
  };
}

/** The variables that a DDS declares. Members of a structure or sequence are named `outer/inner`. */
export function readDds(text: string, url: string): Variable[] {
  expectStart(text, url, "Dataset", "a DAP2 DDS");
  const tokens = new Tokens(text, url);
  const members = (): Variable[] => {
    const [found, maps]: [Variable[][], Variable[][]] = [[], []];
    tokens.expect("{");
    tokens.block((type) => {
      if (/^(array|maps):$/i.test(type)) return;
      if (!/^(grid|structure|sequence)$/i.test(type)) return void found.push([declared(type, tokens.until(";"))]);
      const inner = members();
      const outer = declared(type, tokens.until(";"));
      if (type.toLowerCase() === "grid") {
        found.push(inner.slice(0, 1).map((array) => ({ ...array, name: outer.name, path: outer.path })));
        maps.push(inner.slice(1).map((map) => ({ ...map, path: `${outer.path}.${map.path}` })));
        return;
      }
      const tabular = type.toLowerCase() === "sequence" || outer.dimensions.length > 0;
      found.push(
        inner.map((member) => ({
          ...member,
          name: `${outer.name}/${member.name}`,
          path: `${outer.path}.${member.path}`,
          shape: tabular ? undefined : member.shape,
        })),
      );
    });
    // Some servers declare an axis only as a map of each grid.
    return uniqueBy([...found, ...maps].flat(), ({ name }) => name);
  };
  tokens.next();
  return members();
}

/** The containers of a DAS by their path, joined with `/`. */
export function readDas(text: string, url: string): Map<string, [string, AttributeValue][]> {
  expectStart(text, url, "Attributes", "a DAP2 DAS");
  const tokens = new Tokens(text, url);
  const containers = new Map<string, [string, AttributeValue][]>();
  const visit = (path: string): void => {
    const entries = containers.get(path) ?? [];
    containers.set(path, entries);
    tokens.block((first) => {
      const second = tokens.next();
      if (second === "{") return visit((path && `${path}/`) + percentDecode(first.replaceAll(".", "/")));
      const values = tokens.until(";").filter((token) => token !== ",");
      entries.push([
        percentDecode(second),
        typedValue(
          first,
          values.map((value) => value.replace(/^"/, "")),
        ),
      ]);
    });
  };
  tokens.next();
  tokens.expect("{");
  visit("");
  return containers;
}

export function joinDap2(declaredVariables: Variable[], containers: Map<string, [string, AttributeValue][]>): Reading {
  const key = (name: string): string => name.replaceAll(".", "/");
  const byKey = new Map([...containers].map(([path, entries]) => [key(path), entries]));
  const variables = declaredVariables.map((variable) => ({
    ...variable,
    attributes: Object.fromEntries(byKey.get(key(variable.name)) ?? []),
  }));
  const taken = new Set([...variables.map(({ name }) => key(name)), "DODS_EXTRA", "EXTRA_DIMENSION"]);
  const attributes = [...byKey].flatMap(([path, entries]) => {
    if (taken.has(path) || taken.has(path.slice(0, path.indexOf("/")))) return [];
    const group = path.replace(/^[^/]*global[^/]*\/?/i, "");
    return entries.map(([name, value]): [string, AttributeValue] => [(group && `${group}/`) + name, value]);
  });
  return { attributes: Object.fromEntries(attributes), variables };
}
