import { isText, listOf, objectOf } from "../../common/json.js";
import { encodeSegments, percentEncode } from "../../common/text.js";
import { halves, widthOf } from "../../geo/box.js";
import { round } from "../../geo/longitude.js";
import { bboxOf } from "../../stac/extent.js";
import type { Asset, Item } from "../../stac/types.js";
import { canServe } from "../../stac/working-services.js";
import { isTds4 } from "../../thredds/dataset.js";
import { accessTo, ogcEndpoint } from "../../thredds/services.js";
import { encodeOnce, withQuery } from "../../thredds/urls.js";
import type { Settings } from "../options/index.js";
import type { DatasetContext, Plugin } from "../plugins/plugin.js";

const IMAGES = [
  { key: "thumbnail", roles: ["thumbnail"], pixels: 400, forItems: "thumbnail", forCollections: "collectionThumbnail" },
  {
    key: "rendered_preview",
    roles: ["overview"],
    pixels: 1000,
    forItems: "overview",
    forCollections: "collectionOverview",
  },
] as const;

export const imageAsset = (href: string, roles: readonly string[]): Asset => ({
  href,
  type: /\.jpe?g$/i.test(href) ? "image/jpeg" : "image/png",
  roles: [...roles],
});

/** A request for one layer over an Item's box, in a form that ncWMS 1 and 2 both take. */
function mapRequest(endpoint: string, request: string, layer: string, item: Item, pixels: number): string | undefined {
  const box = bboxOf(item.bbox);
  if (!box || widthOf(box) === 0 || box[1] === box[3]) return undefined;
  const [width, height] = [widthOf(box), box[3] - box[1]];
  const size = (side: number): number => Math.max(1, Math.round((pixels * side) / Math.max(width, height)));
  const east = halves(box).length > 1 ? round(box[2] + 360) : box[2];
  const area = `SRS=EPSG:4326&BBOX=${box[0]},${box[1]},${east},${box[3]}&WIDTH=${size(width)}&HEIGHT=${size(height)}`;
  return withQuery(endpoint, `SERVICE=WMS&VERSION=1.1.1&REQUEST=${request}&LAYERS=${percentEncode(layer)}&${area}`);
}

async function askRange(url: string | undefined, { text, warn }: DatasetContext): Promise<string> {
  try {
    const answer: unknown = JSON.parse((url && (await text(url))) ?? "");
    const { min, max } = objectOf(answer);
    if (typeof min === "number" && typeof max === "number" && min < max)
      return [min, max].map((end) => Number(end.toPrecision(6))).join();
  } catch {
    // The warning below says it.
  }
  warn("WMS gave no minimum and maximum, so the colour range of its images is `auto`.");
  return "auto";
}

/** WMS images of a real data layer, the same on every run. With no `TIME`, the server draws its default step. */
export function images(settings: Settings): Plugin {
  const { palette, colorRange } = settings;
  const image = (
    endpoint: string,
    layer: string,
    item: Item,
    pixels: number,
    range: string,
    tds4: boolean,
  ): string | undefined => {
    const style =
      palette === undefined || palette.includes("/")
        ? (palette ?? "")
        : `${tds4 ? "boxfill" : "default-scalar"}/${palette}`;
    const url = mapRequest(endpoint, "GetMap", layer, item, pixels);
    return url && `${url}&STYLES=${encodeSegments(style)}&FORMAT=image/png&TRANSPARENT=true&COLORSCALERANGE=${range}`;
  };

  /** An image of the first Item that can be drawn, in that Item's own colours if it has an image too. */
  const drawn = (items: Iterable<Item>, pixels: number): string | undefined => {
    for (const item of items) {
      const link = item.links.find(({ rel }) => rel === "wms");
      const [layer] = listOf(link?.["wms:layers"]);
      const own = IMAGES.map(({ key }) => item.assets[key]?.href ?? "").join();
      const range = /COLORSCALERANGE=(-?[\d.e+-]+,-?[\d.e+-]+)/.exec(own)?.[1] ?? colorRange.replace("minmax", "auto");
      const href =
        link && isText(layer) ? image(link.href, layer, item, pixels, range, own.includes("boxfill")) : undefined;
      if (href) return href;
    }
    return undefined;
  };

  return {
    name: "images",
    async item(item, context) {
      const wanted = IMAGES.filter(({ forItems }) => settings[forItems]);
      const { dataset, description } = context;
      const [wms] = accessTo(dataset, "wms");
      const [layer] = description.layers;
      if (!wms || !canServe(wms, dataset, description) || layer === undefined || wanted.length === 0) return;
      const endpoint = ogcEndpoint(wms.url);
      const range =
        colorRange === "minmax"
          ? await askRange(mapRequest(endpoint, "GetMetadata&item=minmax", layer, item, 100), context)
          : colorRange;
      for (const { key, roles, pixels } of wanted) {
        const href = image(endpoint, layer, item, pixels, range, isTds4(dataset));
        if (href) item.assets[key] = imageAsset(href, roles);
      }
    },
    collection(collection, { items, warn }) {
      for (const { key, roles, pixels, forCollections } of IMAGES) {
        const source = settings[forCollections];
        if (!isText(source)) continue;
        const href = source === "wms" ? drawn(items(), pixels) : encodeOnce(source);
        if (href) (collection.assets ??= {})[key] = imageAsset(href, roles);
        else warn(`none of its Items has a WMS layer to draw a ${key} from.`);
      }
    },
  };
}
