/** The pane of one Item. */
import { isText, listOf, nonEmptyText, objectOf, type JsonObject } from "../../../common/json.js";
import { bboxOf } from "../../../stac/extent.js";
import { itemActions } from "./copying.js";
import { button, link, make, safeUrl } from "../dom.js";
import { type CollectionIndex } from "../model.js";
import { linksOf } from "../requests.js";

const LINK_LABELS = new Map<unknown, string>([
  ["self", "This Item as JSON"],
  ["via", "Source"],
  ["cite-as", "Citation"],
  ["describedby", "Documentation"],
  ["about", "About"],
]);

/** Fetching a picture tells its server who is looking, so it waits for a click. */
function pictureOnDemand(label: string, url: URL): HTMLElement {
  const place = make("div", "");
  const load = (): void => {
    const image = Object.assign(make("img", ""), { alt: label, src: url.href, tabIndex: -1 });
    image.addEventListener("error", () => image.replaceWith(make("p", "error", `${url.host} gave no picture.`)));
    place.replaceChildren(image);
    image.focus();
  };
  place.append(button(load, `Load from ${url.host}`));
  return place;
}

/** An asset or a link. */
export function referenceLine(label: string, { href, title, type, roles }: JsonObject): HTMLElement {
  const name = nonEmptyText(title) ?? label;
  const url = isText(href) ? safeUrl(href) : undefined;
  if (!url) return make("li", "", name, make("small", "", nonEmptyText(href)));
  const isPicture = listOf(roles).some((role) => role === "thumbnail" || role === "overview");
  const kind = isText(type) && make("span", "muted", ` ${type}`);
  return make("li", "", link(name, url), kind, isPicture && pictureOnDemand(name, url));
}

function variableLine(name: string, variable: JsonObject): HTMLElement {
  const dimensions = listOf(variable["dimensions"]).filter(isText).join(", ");
  const facts = [variable["cf:standard_name"], variable["unit"], dimensions && `(${dimensions})`].filter(nonEmptyText);
  return make(
    "li",
    "",
    make("b", "", name),
    ` ${nonEmptyText(variable["description"]) ?? ""}`,
    make("small", "", facts.join(" · ")),
  );
}

/** The data variables of the datacube extension, or failing those the CF standard names. */
function variableLines(properties: JsonObject): HTMLElement[] {
  const cube = Object.entries(objectOf(properties["cube:variables"]))
    .filter(([, variable]) => objectOf(variable)["type"] !== "auxiliary")
    .map(([name, variable]) => variableLine(name, objectOf(variable)));
  const parameters = listOf(properties["cf:parameter"]).map(objectOf);
  return cube.length > 0 ? cube : parameters.map((parameter) => variableLine(String(parameter["name"]), parameter));
}

/** @param fields an Item's properties, or a Collection itself */
export function licenceOf(document: JsonObject, fields: JsonObject): HTMLElement | string | undefined {
  const id = nonEmptyText(fields["license"]);
  const isVague = id === undefined || ["other", "proprietary", "various"].includes(id);
  const name = isVague ? nonEmptyText(fields["tds2stac:rights"]) : id;
  const href = linksOf(document).find(({ rel }) => rel === "license")?.["href"];
  const url = isText(href) ? safeUrl(href) : undefined;
  return url ? link(name ?? "its terms", url) : name;
}

const section = (heading: string, lines: HTMLElement[]): HTMLElement[] => [
  make("h3", "", heading),
  lines.length > 0 ? make("ul", "", ...lines) : make("p", "muted", "None."),
];

function factList(item: JsonObject, properties: JsonObject, collections: CollectionIndex): HTMLElement {
  const start = nonEmptyText(properties["start_datetime"]);
  const collection = nonEmptyText(item["collection"]) ?? "";
  const parent = collections.byId.get(collection) ?? {};
  const facts = {
    Id: nonEmptyText(item["id"]),
    Collection: collections.titleOf(collection),
    [start ? "Start" : "Time"]: start ?? nonEmptyText(properties["datetime"]),
    End: nonEmptyText(properties["end_datetime"]),
    "Box (W, S, E, N)": bboxOf(item["bbox"])?.join(", ") ?? "none",
    Updated: nonEmptyText(properties["updated"]),
    Licence: licenceOf(item, properties) ?? licenceOf(parent, parent),
  };
  const entries = Object.entries(facts).filter(([, value]) => value !== undefined);
  return make("dl", "", ...entries.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)]));
}

export function detailElements(item: JsonObject, collections: CollectionIndex): HTMLElement[] {
  const properties = objectOf(item["properties"]);
  const description = nonEmptyText(properties["description"]);
  const assets = Object.entries(objectOf(item["assets"])).map(([key, asset]) => referenceLine(key, objectOf(asset)));
  const links = linksOf(item).flatMap((entry) => {
    const label = LINK_LABELS.get(entry["rel"]);
    return label ? [referenceLine(label, entry)] : [];
  });
  return [
    itemActions(item),
    factList(item, properties, collections),
    ...(description ? [make("p", "prose", description)] : []),
    ...section("Variables", variableLines(properties)),
    ...section("Assets", assets),
    ...section("Links", links),
  ];
}
