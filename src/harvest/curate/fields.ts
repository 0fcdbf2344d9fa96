/** Puts what an owner says of a Collection on that Collection and on its Items. */
import { given, isText, listOf, type JsonObject } from "../../common/json.js";
import { some, unique, uniqueBy } from "../../common/lists.js";
import { licenseIn } from "../../stac/metadata.js";
import type { Item, Link } from "../../stac/types.js";
import { encodeOnce } from "../../thredds/urls.js";
import type { CollectionFields } from "../options/collections.js";

/** An address may have a piece of a file's name in it. */
export const encodedHref = (href: string): string => href.split("#").map(encodeOnce).join("#");

const bareDoi = (doi: string): string => doi.slice(doi.indexOf("10.")).replaceAll(" ", "");

const contactOf = ({ email, ...contact }: JsonObject): JsonObject =>
  email === undefined ? contact : { ...contact, emails: [{ value: email }, ...listOf(contact["emails"])] };

/** The fields under STAC's names. A text that its templates left blank is not among them. */
export function stacFields(fields: CollectionFields, version: string): JsonObject {
  const { title, description, license, keywords, providers, doi, contacts, stale } = fields;
  return given({
    title: title?.trim() || undefined,
    description: description?.trim() || undefined,
    license: license && licenseIn(version, license),
    keywords: keywords && unique(keywords.filter(Boolean)),
    providers: providers
      ?.filter(({ name }) => name)
      .map((provider) => ({ ...provider, ...(provider.url && { url: encodedHref(provider.url) }) })),
    "sci:doi": doi && bareDoi(doi),
    contacts: contacts && some(contacts.map(contactOf)),
    "tds2stac:stale": stale,
  });
}

/** What Items take over from their Collection's entry. */
export const inherited = ({ license, keywords, providers, doi, links }: CollectionFields): CollectionFields =>
  given({ license, keywords, providers, doi, links: some(links?.filter(({ rel }) => rel === "license") ?? []) });

/**
 * Sets fields, and drops what went with a licence or a DOI that they replace.
 *
 * @returns the links that go with them
 */
export function setFields(target: JsonObject, links: Link[], fields: CollectionFields, version: string): Link[] {
  const values = stacFields(fields, version);
  const changes = (key: string): boolean => key in values && values[key] !== target[key];
  const outdated = [changes("license") && "license", changes("sci:doi") && "cite-as"];
  if (changes("license")) delete target["tds2stac:rights"];
  if (changes("sci:doi") && target["sci:doi"] !== undefined) delete target["sci:citation"];
  Object.assign(target, values);
  const doi = fields.doi && encodeOnce(bareDoi(fields.doi)).replaceAll("?", "%3F");
  const own = [
    ...(doi ? [{ rel: "cite-as", href: `https://doi.org/${doi}` }] : []),
    ...(fields.links ?? []).map((link) => ({ ...link, href: encodedHref(link.href) })),
  ];
  const isReplaced = ({ rel, href }: Link): boolean =>
    outdated.includes(rel) || own.some((link) => link.rel === rel && link.href === href);
  return [...links.filter((link) => !isReplaced(link)), ...uniqueBy(own, ({ rel, href }) => rel + href)];
}

/** An Item keeps the keywords of its file as well. */
export function curateItem(item: Item, fields: CollectionFields): void {
  const keywords = fields.keywords && [...fields.keywords, ...listOf(item.properties["keywords"]).filter(isText)];
  item.links = setFields(item.properties, item.links, { ...fields, keywords }, item.stac_version);
}
