import type { ConfigFile } from "../common/config-file.js";
import { isObject, isText, type JsonObject } from "../common/json.js";
import { suggestion } from "../common/text.js";
import { NAMESPACES } from "./namespaces.js";

const RULE_SERVICES = ["ncml", "iso", "wms", "dap4", "wcs", "catalog"] as const;
export type RuleService = (typeof RULE_SERVICES)[number];

/** The root element of each service's document. */
export const SERVICE_BY_ROOT = new Map<string, RuleService>([
  ["netcdf", "ncml"],
  ["MI_Metadata", "iso"],
  ["MD_Metadata", "iso"],
  ["WMS_Capabilities", "wms"],
  ["WMT_MS_Capabilities", "wms"],
  ["Dataset", "dap4"],
  ["WCS_Capabilities", "wcs"],
  ["catalog", "catalog"],
]);

/** One child step of a path. With no namespace it matches any. */
export interface Step {
  name: string;
  namespace?: string;
  /** Attributes that must have that value; null ones must exist, and are what a last step reads. */
  attributes: [name: string, value: string | null][];
}

interface Named {
  variable: string;
  /** The Item property that the variable fills. */
  property?: string;
}

export type Rule = Named &
  (
    | { mode: "constant"; value: unknown }
    | { mode: "check"; service: RuleService; path: Step[]; value: unknown }
    | { mode: "get"; service: RuleService; path: Step[]; anchors?: Step[] }
  );

const MODE = "tds2stac_mode_analyser";
const SERVICE = "tds2stac_webservice_analyser";
const MANUAL = "tds2stac_manual_variable";
const REFERENCE = "tds2stac_reference_key";
const PROPERTY = "tds2stac_item_property";
const RESERVED = [MODE, SERVICE, MANUAL, REFERENCE, PROPERTY];
const MODES = ["str", "list", "get", "check"];

/** Names that switch a built-in on in TDS2STAC, and so need no group of their own. */
export const BUILT_IN_GROUPS = ["main_metadata", "common_metadata", "item_datacube_extension"];

type Fail = (message: string, ...keys: string[]) => Error;

function qualified(name: string, fail: Fail): { name: string; namespace?: string } {
  const [prefix = "", local] = name.split(":");
  if (local === undefined) return { name };
  const namespace = NAMESPACES.get(prefix);
  if (!namespace) throw fail(`"${prefix}" is not a known prefix.${suggestion(prefix, [...NAMESPACES.keys()])}`, name);
  return { name: local, namespace };
}

function pathOf(rule: JsonObject, fail: Fail): Step[] {
  const steps = Object.entries(rule).filter(([key]) => !RESERVED.includes(key));
  if (steps.length === 0) throw fail("it has no path: add the elements to follow, starting with the document's root.");
  return steps.map(([key, value]) => {
    if (value !== null && !isObject(value))
      throw fail(`the step "${key}" must be null or an object of attributes.`, key);
    const attributes = Object.entries(value ?? {}).map(([attribute, wanted]): Step["attributes"][number] => {
      if (typeof wanted === "object" && wanted !== null)
        throw fail(`the attribute "${attribute}" of "${key}" must be text or null.`, key, attribute);
      const { name, namespace } = qualified(attribute, (message) => fail(message, key, attribute));
      return [
        namespace ? `{${namespace}}${name}` : name,
        wanted === null || isText(wanted) ? wanted : JSON.stringify(wanted),
      ];
    });
    // JSON cannot repeat a key, so a second step of one name is written `Layer#2`.
    return { ...qualified(key.replace(/#\d+$/, ""), (message) => fail(message, key)), attributes };
  });
}

/** TDS2STAC's list: brackets off both ends, split at comma and space. */
const listFrom = (text: string): string[] =>
  /^[[\]]*$/.test(text) ? [] : text.replace(/^[[\]]+|(?<![[\]])[[\]]+$/g, "").split(", ");

function compileRule(variable: string, rule: JsonObject, group: JsonObject, fail: Fail): Rule {
  const stray = Object.keys(rule).find((key) => key.startsWith("tds2stac") && !RESERVED.includes(key));
  if (stray) throw fail(`"${stray}" is not a known key.${suggestion(stray, RESERVED)}`, stray);
  const [mode, manual, property, reference] = [MODE, MANUAL, PROPERTY, REFERENCE].map((key) => rule[key]);
  if (!isText(mode) || !MODES.includes(mode)) {
    throw fail(`${MODE} must be one of ${MODES.join(", ")}.${isText(mode) ? suggestion(mode, MODES) : ""}`, MODE);
  }
  if (property !== undefined && property !== null && (!isText(property) || !property))
    throw fail(`${PROPERTY} must be the name of a property.`, PROPERTY);
  if (mode !== "get" && manual === undefined) throw fail(`mode ${mode} needs ${MANUAL}.`);
  const named = { variable, property: isText(property) ? property : undefined };
  if (mode === "str") return { ...named, mode: "constant", value: manual };
  if (mode === "list") {
    if (!isText(manual) && !Array.isArray(manual))
      throw fail(`mode list needs a list, or text such as "[a, b]".`, MANUAL);
    return { ...named, mode: "constant", value: isText(manual) ? listFrom(manual) : manual };
  }

  const service = RULE_SERVICES.find((name) => name === String(rule[SERVICE]).toLowerCase());
  if (!service) throw fail(`${SERVICE} must be one of ${RULE_SERVICES.join(", ")}.`, SERVICE);
  const path = pathOf(rule, fail);
  if (mode === "check") return { ...named, mode, service, path, value: manual };
  if (reference === undefined || reference === null) return { ...named, mode: "get", service, path };
  const anchor = isText(reference) && Object.hasOwn(group, reference) ? group[reference] : undefined;
  if (!isObject(anchor) || anchor[SERVICE] !== rule[SERVICE]) {
    const near = isText(reference) && !isObject(anchor) ? suggestion(reference, Object.keys(group)) : "";
    throw fail(`${REFERENCE} must name a rule of the same group that reads the same service.${near}`, REFERENCE);
  }
  return { ...named, mode: "get", service, path, anchors: pathOf(anchor, fail) };
}

/**
 * Compiles the rules of a tag config, in the order in which they apply.
 *
 * @param active the groups to use after `main_metadata`; all of them if not given
 */
export function compileRules({ value, fault }: ConfigFile, active?: readonly string[]): Rule[] {
  if (!isObject(value)) throw fault([], "a tag config must be an object of groups.");
  const names = Object.keys(value).filter((name) => !name.startsWith("$"));
  const missing = active?.find((name) => !names.includes(name) && !BUILT_IN_GROUPS.includes(name));
  if (missing !== undefined) throw fault([], `there is no group "${missing}".${suggestion(missing, names)}`);
  return [...new Set(["main_metadata", ...(active ?? names)])]
    .filter((name) => names.includes(name))
    .flatMap((name) => {
      const group = value[name];
      if (!isObject(group) || MODE in group)
        throw fault([name], `"${name}" must be a group of rules: { "variable": { rule } }.`);
      // Members that are not objects are notes, as in TDS2STAC.
      return Object.entries(group).flatMap(([variable, rule]) => {
        const fail: Fail = (message, ...keys) =>
          fault([name, variable, ...keys], `rule ${name}.${variable}: ${message}`);
        return isObject(rule) ? [compileRule(variable, rule, group, fail)] : [];
      });
    });
}

/** Why each rule that can never match cannot. TDS2STAC passes over such a rule, so it is no reason to stop. */
export function hopelessRules(rules: readonly Rule[]): string[] {
  return rules.flatMap((rule) => {
    if (rule.mode === "constant" || (rule.mode === "get" && rule.anchors)) return [];
    const roots = [...SERVICE_BY_ROOT].flatMap(([root, service]) => (service === rule.service ? [root] : []));
    const start = rule.path[0]?.name ?? "";
    return roots.includes(start)
      ? []
      : [`The rule ${rule.variable} can never match: its path starts at ${start}, not at ${roots.join(" or ")}.`];
  });
}
