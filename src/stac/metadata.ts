import { textOf, type Attributes, type AttributeValue } from "../cf/variable.js";
import { compact, isText, own } from "../common/json.js";
import { some, unique, uniqueBy } from "../common/lists.js";
import { remembering } from "../common/remember.js";
import { oneLine, shorten, tidy } from "../common/text.js";
import type { CatalogMetadata, Party } from "../thredds/dataset.js";
import { encodeOnce } from "../thredds/urls.js";
import { spdxIn } from "./license.js";
import type { Link, Provider } from "./types.js";

const PLACEHOLDER =
  /^(|\?+|-+|n\/?a|none|null|unknown|unset|undefined|unspecified|untitled|no title|required|tb[ad]|not[ _](applicable|available|provided|set|specified))$/i;

/** Looks a global attribute up without regard to case, passing over the placeholders that producers leave. */
export function attributeText(attributes: Attributes): (...names: string[]) => string | undefined {
  const keys = new Map<string, string>();
  for (const key in attributes) if (/[A-Z]/.test(key)) keys.set(key.toLowerCase(), key);
  return (...names) => {
    for (const name of names) {
      const text = tidy(textOf(attributes, name) ?? textOf(attributes, keys.get(name) ?? name) ?? "");
      if (!PLACEHOLDER.test(text)) return text;
    }
    return undefined;
  };
}

/** The global attributes that the user wants as properties, under the names given. Numbers stay numbers. */
export function copiedAttributes(attributes: Attributes, names: string[]): [string, AttributeValue][] {
  return names.flatMap((name): [string, AttributeValue][] => {
    const value =
      own(attributes, name) ??
      Object.entries(attributes).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
    if (value === undefined) return [];
    if (!isText(value)) return [value].flat().every(Number.isFinite) ? [[name, value]] : [];
    return tidy(value) ? [[name, shorten(tidy(value), 2000)]] : [];
  });
}

/** A web address that is safe to link to, or nothing. */
export const webUrl = remembering((text): string | undefined => {
  const trimmed = text.trim().replace(/^www\./, "https://www.");
  const url = /^https?:\/\/\S+$/i.test(trimmed) ? URL.parse(trimmed) : null;
  if (!url || !/^[\w.:-]+$/.test(url.host)) return undefined;
  return url.origin + encodeOnce(url.pathname + url.search) + (url.hash && `#${encodeOnce(url.hash.slice(1))}`);
});

export const splitList = (text: string | undefined): string[] =>
  (text ?? "")
    .split(/[,;\n]/)
    .map(oneLine)
    .filter(Boolean);

type Role = "producer" | "host" | "processor";
export type Credited = Party & { role: Role; organization?: string };

/** Everyone that the file and the catalog credit. */
export function partiesOf(attributes: Attributes, catalog: CatalogMetadata): Credited[] {
  const get = attributeText(attributes);
  const fromFile = (prefix: string, role: Role): Credited[] => {
    const organization = get(`${prefix}_institution`);
    const name = get(`${prefix}_name`) ?? organization;
    return name ? [{ name, organization, url: get(`${prefix}_url`), email: get(`${prefix}_email`), role }] : [];
  };
  const institution = get("institution");
  return [
    ...fromFile("creator", "producer"),
    ...(institution ? [{ name: institution, role: "producer" as const }] : []),
    ...(catalog.creators ?? []).map((party) => ({ ...party, role: "producer" as const })),
    ...fromFile("publisher", "host"),
    ...(catalog.publishers ?? []).map((party) => ({ ...party, role: "host" as const })),
  ]
    .map((party) => ({ ...party, name: shorten(oneLine(party.name), 300) }))
    .filter(({ name }) => name);
}

/** STAC allows one host, and wants it last. */
function providersOf(attributes: Attributes, catalog: CatalogMetadata): Provider[] {
  const parties = partiesOf(attributes, catalog);
  const host = parties.find(({ role }) => role === "host");
  const producers = uniqueBy(
    parties.filter(({ role }) => role === "producer"),
    ({ name }) => name,
  );
  const provider = ({ name, url }: Party, roles: Role[]): Provider => compact({ name, roles, url: webUrl(url) });
  const alsoProduces = producers.some(({ name }) => name === host?.name);
  return [
    ...producers.filter(({ name }) => name !== host?.name).map((party) => provider(party, ["producer"])),
    ...(host ? [provider(host, alsoProduces ? ["producer", "host"] : ["host"])] : []),
  ];
}

interface CommonMetadata {
  title?: string;
  description?: string;
  keywords?: string[];
  providers?: Provider[];
  platform?: string;
  instruments?: string[];
  license?: string;
  /** The rights statement, kept where it gives no SPDX id. */
  rights?: string;
  links: Link[];
}

/** STAC's common metadata, from ACDD attributes first and the catalog second. */
export function commonMetadata(attributes: Attributes, catalog: CatalogMetadata): CommonMetadata {
  const get = attributeText(attributes);
  const documentation = catalog.documentation ?? [];
  const documented = (type: string | undefined): string | undefined =>
    unique(
      documentation
        .filter((entry) => entry.type === type)
        .map(({ text = "" }) => oneLine(text))
        .filter(Boolean),
    ).join("\n\n") || undefined;
  // Some models put the path of their output there.
  const title = [get("title"), documented("title")].find((text) => text && !/^\.*\/\S+$/.test(text));
  const description = get("summary", "abstract", "description") ?? documented("summary") ?? documented(undefined);
  const rightsLink = documentation.find(({ type, href }) => type === "rights" && href)?.href;
  const rights = shorten(get("license", "licence") ?? documented("rights") ?? rightsLink ?? "", 2000);
  const spdx = spdxIn(rights);
  const licenseUrl = webUrl(/https?:\/\/[^\s<>"()]*[^\s<>"().,;]/.exec(rights)?.[0] ?? rightsLink);
  const references = documentation.flatMap(({ type, href, title: label }): Link[] => {
    const url = type === "rights" ? undefined : webUrl(href);
    return url ? [compact({ rel: "describedby", href: url, title: oneLine(label ?? "") || undefined })] : [];
  });
  const platform = get("platform");
  return {
    title: title && shorten(oneLine(title), 300),
    description: description && shorten(description, 5000),
    keywords: some(
      unique(
        [get("keywords"), ...(catalog.keywords ?? []), get("project"), ...(catalog.projects ?? [])].flatMap(splitList),
      ).slice(0, 50),
    ),
    providers: some(providersOf(attributes, catalog)),
    platform: platform && shorten(oneLine(platform), 300),
    instruments: some(splitList(get("instrument", "sensor")).slice(0, 20)),
    license: spdx ?? (rights ? "other" : undefined),
    rights: spdx || webUrl(rights) ? undefined : rights || undefined,
    links: [
      ...(licenseUrl ? [{ rel: "license", href: licenseUrl }] : []),
      ...uniqueBy(references, ({ href }) => href).slice(0, 5),
    ],
  };
}

/** STAC 1.0 has its own word for a licence that is not in SPDX. */
export const licenseIn = (version: string, license: string): string =>
  version === "1.0.0" && license === "other" ? "proprietary" : license;
