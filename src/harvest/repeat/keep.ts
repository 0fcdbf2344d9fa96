import type { CatalogResult } from "../../thredds/dataset.js";
import { settingsOf, type Settings } from "../options/index.js";
import type { TreeStore } from "../store.js";
import { keptLayout, layoutOf } from "./layout.js";
import { counterpart, recordedHarvests, startKeyOf } from "./record.js";

/** The settings with the tree's own `auto`, `depth`, `split` and `collections` where they name none; the same if that adds nothing. */
export async function withKeptLayout(
  settings: Settings,
  { ledger, files }: TreeStore,
  url: string,
  read: (url: string) => Promise<CatalogResult>,
  former: string | undefined,
): Promise<Settings> {
  const { given } = settings;
  const recorded = counterpart(recordedHarvests(files), [startKeyOf({ url }), former], settings.batch);
  const needsDepth = given["depth"] === undefined && given["auto"] !== true;
  const earlier = recorded?.options ?? (await layoutOf(ledger, url, needsDepth ? read : undefined, former));
  // A config file says all that there is to say of entries.
  const kept = keptLayout(given, settings.config ? { ...earlier, collections: undefined } : earlier);
  if (Object.keys(kept).length === 0) return settings;
  const { auto, depth, split, collections } = settingsOf({ ...given, ...kept });
  return { ...settings, auto, depth, split, collections, given: { ...given, ...kept } };
}
