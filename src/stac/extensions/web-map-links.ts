import { oneLine } from "../../common/text.js";
import { accessTo, capabilitiesUrl, ogcEndpoint } from "../../thredds/services.js";
import type { Extension } from "./extension.js";

const MOST_LAYERS = 5;

export const webMapLinks: Extension = {
  name: "web-map-links",
  version: "v1.3.0",
  isUsed: (_, links) => links.some(({ rel }) => rel === "wms"),
  item({ links, assets }, { dataset, description }) {
    const [wms] = accessTo(dataset, "wms");
    if (!wms || !Object.values(assets).some(({ href }) => href === capabilitiesUrl(wms.url, "WMS"))) return;
    // ncWMS draws one layer at a time, so each gets a link of its own.
    for (const layer of description.layers.map(oneLine).filter(Boolean).slice(0, MOST_LAYERS)) {
      links.push({
        rel: "wms",
        href: ogcEndpoint(wms.url),
        type: "image/png",
        title: layer,
        "wms:layers": [layer],
        "wms:transparent": true,
      });
    }
  },
};
