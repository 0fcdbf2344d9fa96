import { compact } from "../../common/json.js";
import type { Asset } from "../../stac/types.js";
import { canServe } from "../../stac/working-services.js";
import { isTds4 } from "../../thredds/dataset.js";
import { accessTo, notebookUrl, ogcEndpoint } from "../../thredds/services.js";
import { encodeOnce, splitAccessUrl, withQuery } from "../../thredds/urls.js";
import type { Settings } from "../options/index.js";
import type { CustomAsset } from "../options/assets.js";
import type { DatasetContext, Plugin } from "../plugins/plugin.js";

const customAssets = (assets: CustomAsset[] = []): Record<string, Asset> =>
  Object.fromEntries(
    assets.map(({ key, href, title = key, type, roles = ["data"] }) => [
      key,
      compact({ href: href.split("#").map(encodeOnce).join("#"), type, title, roles: [...roles] }),
    ]),
  );

async function viewerUrl(
  { dataset, description, text }: DatasetContext,
  verify: boolean | undefined,
): Promise<string | undefined> {
  const [wms] = accessTo(dataset, "wms");
  const context = wms && splitAccessUrl(wms.url)?.context;
  if (!wms || context === undefined || !canServe(wms, dataset, description)) return undefined;
  const endpoint = ogcEndpoint(wms.url);
  // A WMS that cannot open the dataset answers 500, which is the very thing that this asks.
  if (verify && (await text(withQuery(endpoint, "request=GetMetadata&item=menu")).catch(() => undefined)) === undefined)
    return undefined;
  return isTds4(dataset)
    ? `${context}/godiva2/godiva2.html?server=${endpoint}`
    : `${context}/Godiva.html?server=${encodeURIComponent(endpoint)}`;
}

/** Assets that are only links: the server's viewers, and the user's own. */
export const links = (settings: Settings): Plugin => ({
  name: "links",
  async item({ assets }, context) {
    const viewer =
      settings.viewer || settings.verifyViewer ? await viewerUrl(context, settings.verifyViewer) : undefined;
    const notebook = settings.notebook ? notebookUrl(context.dataset) : undefined;
    if (viewer) assets["explore_data"] = { href: viewer, type: "text/html", title: "Explore Data", roles: ["viewer"] };
    if (notebook)
      assets["jupyter_notebook"] = {
        href: notebook,
        type: "application/x-ipynb+json",
        title: "Jupyter Notebook",
        roles: ["example"],
      };
    Object.assign(assets, customAssets(settings.itemAssets));
  },
  collection(collection) {
    if (settings.collectionAssets?.length)
      collection.assets = { ...collection.assets, ...customAssets(settings.collectionAssets) };
  },
});
