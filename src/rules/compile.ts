/**
 * Turns a tag config into rules.
 *
 * What TDS2STAC passes over gets a warning, so that a config that worked there works here. What breaks it is an error.
 */
import type { ConfigFile } from "../common/config-file.js";
import { isObject, isText, own, type JsonObject } from "../common/json.js";
import { unique } from "../common/lists.js";
import { suggestion } from "../common/text.js";
import { pathOf, type Fail } from "./path.js";
import { RULE_SERVICES, SERVICE_BY_ROOT, type Named, type Rule, type RuleService, type PathStep } from "./rule.js";

const MODE = "tds2stac_mode_analyser";
const SERVICE = "tds2stac_webservice_analyser";
const MANUAL = "tds2stac_manual_variable";
const REFERENCE = "tds2stac_reference_key";
const PROPERTY = "tds2stac_item_property";
const RESERVED = [MODE, SERVICE, MANUAL, REFERENCE, PROPERTY];
const MODES = ["str", "list", "get", "check"];

/** Names that switch a built-in on in TDS2STAC, and so need no group of their own. */
export const BUILT_IN_GROUPS = ["main_metadata", "common_metadata", "item_datacube_extension"];

/** One rule as it is written, and ways to say what is wrong with it. */
interface Written {
  rule: JsonObject;
  group: JsonObject;
  fail: Fail;
  warn: (message: string) => void;
}

function passOver({ fail, warn }: Written, reason: string, ...keys: string[]): undefined {
  warn(fail(`${reason} The rule does nothing.`, ...keys).message);
  return undefined;
}

const isUnset = (value: unknown): value is null | undefined => value === undefined || value === null;

/** Members that are neither null nor an object are notes, not steps. */
const stepsOf = (rule: JsonObject): [string, unknown][] =>
  Object.entries(rule).filter(([key, value]) => !key.startsWith("tds2stac") && (value === null || isObject(value)));

/** TDS2STAC's list: brackets off both ends, split at comma and space. */
const listFrom = (text: string): string[] =>
  /^[[\]]*$/.test(text) ? [] : text.replace(/^[[\]]+|(?<![[\]])[[\]]+$/g, "").split(", ");

function constantRule(named: Named, written: Written): Rule {
  const manual = written.rule[MANUAL];
  if (manual === undefined) written.warn(written.fail(`it has no ${MANUAL}, so its variable is null.`).message);
  return { ...named, mode: "constant", value: manual ?? null };
}

function listRule(named: Named, written: Written): Rule | undefined {
  const manual = written.rule[MANUAL];
  if (isUnset(manual)) return passOver(written, `it has no value for ${MANUAL}.`, MANUAL);
  if (isText(manual)) return { ...named, mode: "constant", value: listFrom(manual) };
  if (Array.isArray(manual)) return { ...named, mode: "constant", value: manual };
  throw written.fail(`mode list needs a list, or text such as "[a, b]".`, MANUAL);
}

function serviceOf(written: Written): RuleService | undefined {
  const name = written.rule[SERVICE];
  const expected = `${SERVICE} must be one of ${RULE_SERVICES.join(", ")}.`;
  if (isUnset(name) || name === "all") return passOver(written, expected, SERVICE);
  const service = RULE_SERVICES.find((known) => isText(name) && known === name.toLowerCase());
  if (!service) throw written.fail(expected, SERVICE);
  return service;
}

const rootsOf = (service: RuleService): string[] =>
  [...SERVICE_BY_ROOT.keys()].filter((root) => SERVICE_BY_ROOT.get(root) === service);

/** The path of the rule that `tds2stac_reference_key` names. */
function anchorsOf(written: Written): PathStep[] | undefined {
  const { rule, group, fail } = written;
  const name = String(rule[REFERENCE]);
  const anchor = own(group, name);
  const expected = `${REFERENCE} must name a rule of the same group that reads the same service.`;
  if (anchor === undefined) throw fail(expected + suggestion(name, Object.keys(group)), REFERENCE);
  const usable = isObject(anchor) && anchor[SERVICE] === rule[SERVICE] && stepsOf(anchor).length > 0;
  return usable ? pathOf(stepsOf(anchor), fail) : passOver(written, expected, REFERENCE);
}

function readingRule(named: Named, mode: "get" | "check", written: Written): Rule | undefined {
  const { rule, fail, warn } = written;
  const service = serviceOf(written);
  if (!service) return undefined;
  const path = pathOf(stepsOf(rule), fail);
  const [start] = path;
  if (!start) return passOver(written, "it has no path of elements to follow from the document's root.");
  if (mode === "get" && !isUnset(rule[REFERENCE])) {
    const anchors = anchorsOf(written);
    return anchors && { ...named, mode, service, path, anchors };
  }
  const roots = rootsOf(service);
  if (!roots.includes(start.name)) {
    warn(`The rule ${named.variable} can never match: its path starts at ${start.name}, not at ${roots.join(" or ")}.`);
    return undefined;
  }
  if (mode === "get") return { ...named, mode, service, path };
  if (rule[MANUAL] === undefined) return passOver(written, `mode check needs ${MANUAL}.`);
  return { ...named, mode, service, path, value: rule[MANUAL] };
}

function compileRule(label: string, variable: string, written: Written): Rule | undefined {
  const { rule, fail, warn } = written;
  const keys = Object.keys(rule);
  if (keys.length === 0) return passOver(written, "it is empty.");
  for (const stray of keys.filter((key) => key.startsWith("tds2stac") && !RESERVED.includes(key))) {
    warn(fail(`"${stray}" is not a known key.${suggestion(stray, RESERVED)}`, stray).message);
  }
  const property = rule[PROPERTY] ?? undefined;
  if (property !== undefined && (!isText(property) || property === "")) {
    throw fail(`${PROPERTY} must be the name of a property.`, PROPERTY);
  }
  const named = { label, variable, property };
  const mode = rule[MODE];
  if (mode === "str") return constantRule(named, written);
  if (mode === "list") return listRule(named, written);
  if (mode === "get" || mode === "check") return readingRule(named, mode, written);
  const near = isText(mode) ? suggestion(mode, MODES) : "";
  return passOver(written, `${MODE} must be one of ${MODES.join(", ")}.${near}`, MODE);
}

function compileGroup(name: string, group: JsonObject, { fault }: ConfigFile, warn: (message: string) => void): Rule[] {
  if (MODE in group) {
    warn(fault([name], `"${name}" does nothing: a rule belongs in a group, { "group": { "${name}": … } }.`).message);
    return [];
  }
  return Object.entries(group).flatMap(([variable, rule]) => {
    if (!isObject(rule)) return [];
    const label = `${name}.${variable}`;
    const fail: Fail = (message, ...keys) => fault([name, variable, ...keys], `rule ${label}: ${message}`);
    return compileRule(label, variable, { rule, group, fail, warn }) ?? [];
  });
}

/** The groups of a tag config. Its other members are notes. */
export function groupsOf({ value, fault }: ConfigFile): Map<string, JsonObject> {
  if (!isObject(value)) throw fault([], "a tag config must be an object of groups.");
  const groups = new Map<string, JsonObject>();
  for (const [name, group] of Object.entries(value))
    if (!name.startsWith("$") && isObject(group)) groups.set(name, group);
  return groups;
}

/** A message for each group that is not run, though its name is nearly that of a wanted one that the file lacks. */
function misspeltGroups(file: ConfigFile, wanted: readonly string[]): string[] {
  const names = [...groupsOf(file).keys()];
  const lacking = wanted.filter((name) => !names.includes(name));
  const idle = names.filter((name) => !wanted.includes(name) && !BUILT_IN_GROUPS.includes(name));
  return idle.flatMap((name) => {
    const near = suggestion(name, lacking);
    return near ? [file.fault([name], `the group "${name}" is not run.${near}`).message] : [];
  });
}

/**
 * Compiles the rules of a tag config, in the order in which they apply.
 *
 * @param active the groups to use after `main_metadata`; all of them if not given
 */
export function compileRules(
  file: ConfigFile,
  active: readonly string[] | undefined,
  warn: (message: string) => void,
): Rule[] {
  const groups = groupsOf(file);
  const names = [...groups.keys()];
  const wanted = unique(["main_metadata", ...(active ?? names)]);
  const missing = wanted.find((name) => !groups.has(name) && !BUILT_IN_GROUPS.includes(name));
  if (missing !== undefined) throw file.fault([], `there is no group "${missing}".${suggestion(missing, names)}`);
  for (const message of misspeltGroups(file, wanted)) warn(message);
  return wanted.flatMap((name) => compileGroup(name, groups.get(name) ?? {}, file, warn));
}
