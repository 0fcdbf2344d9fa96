/** `{name}` stands for a group of the path pattern, and `{{name}}` for the text `{name}`. */
import type { JsonPath } from "../../common/config-file.js";
import { isText, own, parseOwn } from "../../common/json.js";
import { oneLine } from "../../common/text.js";

export type Groups = Partial<Record<string, string>>;

const TEMPLATE = /\{\{([\p{L}_][\p{L}\d_:-]*)\}\}|\{([\p{L}_][\p{L}\d_:-]*)\}/gu;

/** The names that are used in any text within a value, and where. */
export function templatesIn(value: unknown, at: JsonPath = []): { name: string; at: JsonPath }[] {
  if (isText(value)) return [...value.matchAll(TEMPLATE)].flatMap(([, , name]) => (name ? [{ name, at }] : []));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    templatesIn(member, [...at, Array.isArray(value) ? Number(key) : key]),
  );
}

export const fillText = (text: string, groups: Groups): string =>
  text.replace(TEMPLATE, (_, literal: string | undefined, name: string) =>
    literal === undefined ? oneLine(own(groups, name) ?? "") : `{${literal}}`,
  );

/** A copy of a value, with every text in it filled. */
export const fill = <T extends object>(value: T, groups: Groups): T =>
  parseOwn<T>(JSON.stringify(value, (_, member: unknown) => (isText(member) ? fillText(member, groups) : member)));
