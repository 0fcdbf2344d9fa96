/** Runs compiled rules on a dataset's documents. */
import { isText, listOf, put, type JsonObject } from "../common/json.js";
import { tidy } from "../common/text.js";
import type { XmlElement } from "../xml/element.js";
import type { Rule, RuleService, PathStep } from "./rule.js";

/** These hold one entry per variable or dimension, so a single match is a list too. */
const ALWAYS_LISTS = /^(variable_(ids|dimensions|description|unit|types)|additional_ids|instruments)$/;

/** Servers spell a namespace with `https` too, and WCS 1.0 uses GML without its version. */
const plain = (namespace: string): string => namespace.replace(/^https:/, "http:").replace(/\/gml\/3\.2$/, "/gml");

const sameNamespace = (a: string, b: string): boolean => a === b || plain(a) === plain(b);

const fits = (element: XmlElement, { name, namespace, attributes }: PathStep): boolean =>
  element.name === name &&
  (namespace === undefined || sameNamespace(namespace, element.namespace)) &&
  attributes.every(([key, value]) =>
    value === null ? Object.hasOwn(element.attributes, key) : element.attributes[key] === value,
  );

/** The elements at a path, whose first step is the root itself. */
function select(root: XmlElement, [first, ...rest]: PathStep[]): XmlElement[] {
  const start = first && fits(root, first) ? [root] : [];
  return rest.reduce(
    (found, step) => found.flatMap(({ children }) => children.filter((element) => fits(element, step))),
    start,
  );
}

const wantedBy = (step: PathStep | undefined): string[] =>
  step?.attributes.flatMap(([name, value]) => (value === null ? [name] : [])) ?? [];

const valueOf = (element: XmlElement, attribute: string | undefined): string | null =>
  (attribute === undefined ? element.text || undefined : element.attributes[attribute]) ?? null;

const everythingIn = (element: XmlElement): XmlElement[] =>
  element.children.flatMap((inner) => [inner, ...everythingIn(inner)]);

/** The one value that a rule finds below an anchor, so that its list lines up with the anchors' own. */
function below(anchor: XmlElement, anchors: PathStep[], path: PathStep[]): string | null {
  const last = path.at(-1);
  if (!last) return null;
  const [attribute] = wantedBy(last);
  // Where the path runs on from the anchor it is followed; otherwise, as in TDS2STAC, only its last step counts.
  const continues = anchors.every((step, index) => step.name === path[index]?.name);
  const followed = continues ? select(anchor, path.slice(anchors.length - 1)) : [];
  const marker = last.attributes.find(([, value]) => value !== null)?.[1];
  const marked = (element: XmlElement): boolean =>
    marker ? Object.values(element.attributes).includes(marker) : fits(element, last);
  const found = followed[0] ?? (continues && !marker ? undefined : everythingIn(anchor).find(marked));
  return found ? valueOf(found, attribute) : null;
}

/** What a rule gives for a document; `undefined` is a miss. */
function resultOf(rule: Rule, root: XmlElement | undefined): unknown {
  if (rule.mode === "constant") return structuredClone(rule.value);
  if (!root) return undefined;
  if (rule.mode === "check") return select(root, rule.path).length > 0 ? structuredClone(rule.value) : undefined;
  const { anchors, path, variable } = rule;
  const matches = select(root, anchors ?? path);
  const wanted = wantedBy(path.at(-1));
  const attributes = wanted.length > 0 ? wanted : [undefined];
  const values = anchors
    ? matches.map((anchor) => below(anchor, anchors, path))
    : attributes.flatMap((attribute) => matches.map((element) => valueOf(element, attribute)));
  if (values.length === 0) return undefined;
  return values.length === 1 && !ALWAYS_LISTS.test(variable) ? values[0] : values;
}

const isBlank = (value: unknown): boolean => value === null || (isText(value) && value.trim() === "");

export const servicesOf = (rules: readonly Rule[]): RuleService[] => [
  ...new Set(rules.flatMap((rule) => (rule.mode === "constant" ? [] : [rule.service]))),
];

export interface RuleResults {
  variables: JsonObject;
  /** The labels of the rules that found nothing, or only blanks. */
  missed: string[];
}

/** Runs rules in order. The last one to set a variable wins, and a miss leaves it as it was. */
export function evaluateRules(
  rules: readonly Rule[],
  documents: ReadonlyMap<RuleService, XmlElement | undefined>,
): RuleResults {
  const results: RuleResults = { variables: {}, missed: [] };
  for (const rule of rules) {
    const value = resultOf(rule, rule.mode === "constant" ? undefined : documents.get(rule.service));
    if (value !== undefined) put<unknown>(results.variables, rule.variable, value);
    const onlyBlanks = rule.mode === "get" && [value].flat().every(isBlank);
    if (value === undefined || onlyBlanks) results.missed.push(rule.label);
  }
  return results;
}

export type RuleWarn = (message: string) => void;

/** A rule's variable may hold one value or several, whatever its reader expects. */
export const valuesOf = (value: unknown): unknown[] => listOf([value ?? []].flat());

/** The first value, as text. */
export function firstText(value: unknown): string | undefined {
  const [first] = valuesOf(value);
  if (typeof first === "number") return String(first);
  return isText(first) ? tidy(first) || undefined : undefined;
}
