/** TDS2STAC's ids, titles and descriptions, quirks included. */
import { own } from "../../common/json.js";
import type { Plugin } from "../../harvest/plugins/plugin.js";
import { pythonItemId, pythonSlug, pythonTitle } from "../../stac/ids.js";
import { catalogKey, catalogPage, catalogXmlUrl, withoutView } from "../../thredds/urls.js";
import type { IntegratorOptions } from "../options.js";

const WORDS: Record<string, string> = {
  "Fourth Scenario": "empty",
  "Sixth Scenario": "single",
  "Seventh Scenario": "aggregated",
};

const keyOf = (url: string): string => catalogKey(withoutView(catalogXmlUrl(url)));

export const linkTo = (url: string): string => `[Link to TDS](${catalogPage(catalogXmlUrl(url))})`;

/** @param scenario that of a catalog with no sources below it, whose names end in a word for it */
export function collectionNamesOf(url: string, scenario: string | undefined): { id: string; title: string } {
  if (scenario === undefined) return { id: pythonSlug(url), title: pythonTitle(url) };
  const word = own(WORDS, scenario) ?? "collection";
  return { id: pythonSlug(`${url}-${word}`), title: pythonTitle(`${url} ${word}`) };
}

export function describedAs(text: string | null | undefined, link: string): string {
  const given = text?.trim().replaceAll("\n", "\n\n").replaceAll('"', "");
  if (!given) return link;
  return given.includes("[Link to TDS]") ? `${given}  ` : `${given}\n\n ${link}`;
}

/** @param typed the start URL as it was given: its `.html` or `.xml` ends up in the id of a catalog with no references */
export function pythonNaming(typed: string, { collection_tuples: tuples }: IntegratorOptions): Plugin {
  const named = new Map<string, { title: string; link: string }>();
  return {
    name: "tds2stac-names",
    version: JSON.stringify([typed, tuples]),
    itemId: ({ id, path }) => pythonItemId(id ?? path),
    async collectionId({ url, written, nested, scenario }) {
      const kind = nested ? undefined : await scenario();
      const hasReferences = nested || kind === "Ninth Scenario" || kind === "Eighth Scenario";
      const isFlatStart = url === catalogXmlUrl(typed) && !hasReferences;
      const { id, title } = collectionNamesOf(isFlatStart ? typed : written, kind);
      named.set(keyOf(url), { title, link: linkTo(nested ? typed : url) });
      return id;
    },
    collection(collection) {
      const via = collection.links.find(({ rel }) => rel === "via");
      const automatic = via && named.get(keyOf(via.href));
      if (!automatic) return;
      const [, , title, description] = tuples?.find(([match, id]) => (id?.trim() || match) === collection.id) ?? [];
      collection.title = title?.trim() || automatic.title;
      collection.description = describedAs(description, automatic.link);
    },
  };
}
