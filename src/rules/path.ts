/** The path of a rule: each of its members is one step down the document. */
import { isText, objectOf } from "../common/json.js";
import { suggestion } from "../common/text.js";
import type { PathStep } from "./rule.js";

const ISO = ["gco", "gmd", "gmi", "gmx", "gsr", "gss", "gts", "srv"];

/** The prefixes that a rule's path may use. They are fixed, whatever a document calls its namespaces. */
const NAMESPACES = new Map([
  ["ncml", "http://www.unidata.ucar.edu/namespaces/netcdf/ncml-2.2"],
  ["catalog", "http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0"],
  ["dap4", "http://xml.opendap.org/ns/DAP/4.0#"],
  ["wms", "http://www.opengis.net/wms"],
  ["wcs", "http://www.opengis.net/wcs"],
  ["ows", "http://www.opengis.net/ows"],
  ["gml", "http://www.opengis.net/gml/3.2"],
  ...ISO.map((prefix): [string, string] => [prefix, `http://www.isotc211.org/2005/${prefix}`]),
  ["xlink", "http://www.w3.org/1999/xlink"],
  ["xs", "http://www.w3.org/2001/XMLSchema"],
  ["xsi", "http://www.w3.org/2001/XMLSchema-instance"],
  ["edal", "http://reading-escience-centre.github.io/edal-java/wms"],
]);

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
