/** The path of a rule: each of its members is one step down the document. */
import { isText, objectOf } from "../common/json.js";
import { suggestion } from "../common/text.js";
import { NAMESPACES } from "./namespaces.js";
import type { PathStep } from "./rule.js";

/** Makes an error that points at a member of the rule. */
export type Fail = (message: string, ...keys: string[]) => Error;

function qualified(name: string, fail: (message: string) => Error): { name: string; namespace?: string } {
  const [prefix = "", local] = name.split(":");
  if (local === undefined) return { name };
  const namespace = NAMESPACES.get(prefix);
  if (!namespace) throw fail(`"${prefix}" is not a known prefix.${suggestion(prefix, [...NAMESPACES.keys()])}`);
  return { name: local, namespace };
}

function stepOf(key: string, demands: unknown, fail: Fail): PathStep {
  const attributes: PathStep["attributes"] = [];
  for (const [attribute, wanted] of Object.entries(objectOf(demands))) {
    const { name, namespace } = qualified(attribute, (message) => fail(message, key, attribute));
    const value = wanted === null || isText(wanted) ? wanted : JSON.stringify(wanted);
    attributes.push([namespace ? `{${namespace}}${name}` : name, value]);
  }
  // JSON cannot repeat a key, so a second step of one name is written `Layer#2`.
  return { ...qualified(key.replace(/#\d+$/, ""), (message) => fail(message, key)), attributes };
}

export const pathOf = (members: [string, unknown][], fail: Fail): PathStep[] =>
  members.map(([key, demands]) => stepOf(key, demands, fail));
