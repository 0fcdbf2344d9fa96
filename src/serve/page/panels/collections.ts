/** The Collections as cards, and the pane of one. */
import { isText, listOf, nonEmptyText, objectOf, type JsonObject } from "../../../common/json.js";
import { groupBy } from "../../../common/lists.js";
import { plural } from "../../../common/text.js";
import { gapsText, type CollectionStatus } from "../../../status/types.js";
import { cubeActions } from "./copying.js";
import { licenceOf, referenceLine } from "./details.js";
import { button, dot, make, safeUrl } from "../dom.js";
import { fewOf, seriesLabel, seriesSpan, spanText, type CollectionIndex } from "../model.js";
import { linksOf } from "../requests.js";

const SHOWN = { series: 50, gaps: 12 };

/** The fields of a Collection that are shown. */
export const COLLECTION_FIELDS =
  "id,title,description,license,tds2stac:rights,links,extent,assets,cube:variables,summaries.variables";

const thumbnailOf = (collection: JsonObject): JsonObject | undefined =>
  Object.values(objectOf(collection["assets"]))
    .map(objectOf)
    .find(({ roles }) => listOf(roles).includes("thumbnail"));

/** Only a picture in the tree, since any other would tell its server who is looking. */
function pictureOf(collection: JsonObject): HTMLElement | undefined {
  const href = nonEmptyText(thumbnailOf(collection)?.["href"]) ?? "";
  const canonical = String(linksOf(collection).find(({ rel }) => rel === "canonical")?.["href"]);
  // The API gives the addresses at which the tree is published, if it has been.
  const folder = safeUrl(".", canonical)?.href;
  const here = new URL("stac/", location.href).href;
  const isBeside = folder !== undefined && href.startsWith(folder) && !href.startsWith(here);
  const src = isBeside ? `${here}${encodeURIComponent(String(collection["id"]))}/${href.slice(folder.length)}` : href;
  if (!src.startsWith(here)) return undefined;
  const image = Object.assign(make("img", ""), { loading: "lazy", alt: "", src });
  image.addEventListener("error", () => image.remove());
  return image;
}

function periodOf(collection: JsonObject): string {
  const [overall] = listOf(objectOf(objectOf(collection["extent"])["temporal"])["interval"]);
  const [start = NaN, end = NaN] = listOf(overall).map((time) => Date.parse(String(time)));
  if (Number.isNaN(start)) return "No period";
  return Number.isNaN(end) ? `Since ${spanText(start, start)}` : spanText(start, end);
}

function variablesOf(collection: JsonObject): string[] {
  const cube = Object.entries(objectOf(collection["cube:variables"]));
  const names = cube.flatMap(([name, variable]) => (objectOf(variable)["type"] === "auxiliary" ? [] : [name]));
  return names.length > 0 ? names : listOf(objectOf(collection["summaries"])["variables"]).filter(isText);
}

/** The counts are filled in when they come, so that nothing is made again under the keyboard's focus. */
function factsOf(collections: CollectionIndex, id: string, mostVariables: number): HTMLElement {
  const collection = collections.byId.get(id) ?? {};
  const words = periodOf(collection).split(/( )/);
  const period = make("small", "", ...words.map((word) => make("span", word === " " ? "" : "unbroken", word)));
  const counts = make("small", "");
  void collections.statusOf(id).then((status) => {
    if (status) counts.append(plural(status.items, "Item"));
    if (status?.gaps.length) counts.append(make("span", "error", ` · ${plural(status.gaps.length, "gap")}`));
  });
  return make("span", "", period, make("small", "variables", fewOf(variablesOf(collection), mostVariables)), counts);
}

export function cardElements(collections: CollectionIndex, onChoose: (id: string) => void): HTMLElement[] {
  return [...collections.byId].map(([id, collection]) => {
    const picture = make("span", "picture", pictureOf(collection));
    const title = make("b", "", dot(collections.colourOf(id)), collections.titleOf(id));
    const card = button(() => onChoose(id), picture, make("span", "", title, factsOf(collections, id, 4)));
    return make("li", "", card);
  });
}

function seriesElements({ series, gaps }: CollectionStatus, onChoose: (id: string) => void): HTMLElement[] {
  const bySeries = groupBy(gaps, (gap) => gap.series);
  const sorted = series.toSorted(
    (a, b) => Number(bySeries.has(b.id)) - Number(bySeries.has(a.id)) || b.items - a.items,
  );
  const lines = sorted.slice(0, SHOWN.series).map((one) => {
    const own = bySeries.get(one.id) ?? [];
    const { start, end } = seriesSpan(one);
    const facts = [plural(one.items, "Item"), spanText(start, end), one.frequency].filter(Boolean).join(" · ");
    const verdict = make("span", own.length > 0 ? "error" : "", gapsText([one], own, SHOWN.gaps));
    const label = make("span", "grow", seriesLabel(one), make("small", "", `${facts} · `, verdict));
    return make("li", "", one.isStated && series.length > 1 ? button(() => onChoose(one.id), label) : label);
  });
  const more = series.length - lines.length;
  const rest = more > 0 && make("li", "muted", `${more.toLocaleString("en-US")} more`);
  return series.length > 0 ? [make("h3", "", "Series"), make("ul", "rows series-list", ...lines, rest)] : [];
}

function cubeElements(cubes: JsonObject[]): HTMLElement[] {
  const lines = cubes.map((cube) => {
    const line = referenceLine("Cube", { ...cube, type: undefined });
    // The Collection's own button opens the first.
    line.append(make("small", "", nonEmptyText(cube["description"])), cubes.length > 1 ? cubeActions(cube) : "");
    return line;
  });
  return cubes.length > 0 ? [make("h3", "", cubes.length > 1 ? "Cubes" : "Cube"), make("ul", "", ...lines)] : [];
}

export function collectionElements(collections: CollectionIndex, id: string, onSeries: (id: string) => void): Node[] {
  const collection = collections.byId.get(id) ?? {};
  const [picture, thumbnail] = [pictureOf(collection), thumbnailOf(collection)];
  const facts = make("div", "", factsOf(collections, id, 12));
  const series = make("div", "");
  void collections.statusOf(id).then((status) => status && series.append(...seriesElements(status, onSeries)));
  const heading = Object.assign(make("h2", "", collections.titleOf(id)), { tabIndex: -1 });
  const licence = make("small", "", "Licence: ", licenceOf(collection, collection) ?? "not stated");
  return [
    make("div", "lead", make("div", "grow", heading, facts, licence), picture && make("span", "picture", picture)),
    make("p", "prose", nonEmptyText(collection["description"])),
    ...(thumbnail && !picture ? [make("ul", "", referenceLine("Picture", thumbnail))] : []),
    ...cubeElements(collections.cubesOf(id)),
    series,
  ];
}
