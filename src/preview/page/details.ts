import type { ItemDetails, Reference, Variable } from "../wire.js";
import { button, link, make, webUrl } from "./dom.js";
import { stacUrl } from "./requests.js";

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

function referenceLine({ label, href, type, isPreview }: Reference, base: string): HTMLElement {
  const url = webUrl(href, base);
  if (!url) return make("li", "", label, make("small", "", href));
  const kind = type !== undefined && make("span", "muted", ` ${type}`);
  return make("li", "", link(label, url), kind, isPreview && pictureOnDemand(label, url));
}

const variableLine = ({ name, description, unit, dimensions }: Variable): HTMLElement =>
  make(
    "li",
    "",
    make("b", "", name),
    description !== undefined && ` ${description}`,
    make("small", "", [unit, dimensions && `(${dimensions})`].filter(Boolean).join(" ")),
  );

const section = (heading: string, lines: HTMLElement[]): HTMLElement[] => [
  make("h3", "", heading),
  lines.length > 0 ? make("ul", "", ...lines) : make("p", "muted", "None."),
];

export function detailElements(path: string, item: ItemDetails): HTMLElement[] {
  const own = stacUrl(path);
  const lines = (references: Reference[]): HTMLElement[] => references.map((entry) => referenceLine(entry, own.href));
  return [
    ...(item.description === undefined ? [] : [make("p", "", item.description)]),
    make("dl", "", ...item.facts.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)])),
    ...section("Variables", item.variables.map(variableLine)),
    ...section("Assets", lines(item.assets)),
    ...section("Links", [make("li", "", link("This Item as JSON", own)), ...lines(item.links)]),
  ];
}
