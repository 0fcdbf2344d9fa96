/** The names that searches and tables find a document's data by. It takes any JSON: a tree need not be valid. */
import { isText, listOf, objectOf, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";

export interface VariableNames {
  variables: string[];
  standard_names: string[];
}

const namesIn = (values: unknown[]): string[] => unique(values.filter(isText)).sort();

/** The entries of `cube:variables`, less the auxiliary ones. */
export const dataVariablesOf = (fields: JsonObject): [name: string, variable: JsonObject][] =>
  Object.entries(objectOf(fields["cube:variables"]))
    .map(([name, variable]): [string, JsonObject] => [name, objectOf(variable)])
    .filter(([, { type }]) => type !== "auxiliary");

/** @param summaries where a Collection has what an Item has in its properties */
export function variableNamesOf(fields: JsonObject, summaries = fields): VariableNames {
  const cube = dataVariablesOf(fields);
  return {
    variables: namesIn([...cube.map(([name]) => name), ...listOf(summaries["variables"])]),
    standard_names: namesIn([
      ...cube.map(([, variable]) => variable["cf:standard_name"]),
      ...listOf(summaries["cf:parameter"]).map((parameter) => objectOf(parameter)["name"]),
      ...listOf(summaries["standard_names"]),
    ]),
  };
}
