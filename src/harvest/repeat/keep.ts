import type { CatalogResult } from "../../thredds/dataset.js";
import { settingsOf, type Settings } from "../options/index.js";
import type { TreeStore } from "../store.js";
import { keptLayout, layoutOf } from "./layout.js";
import { recordedHarvests, startKeyOf } from "./record.js";

/** The settings with the tree's own `--auto`, `--depth` and `--split` where they name none; the same if that adds nothing. */
export async function withKeptLayout(
  settings: Settings,
  { ledger, files }: TreeStore,
  url: string,
  read: (url: string) => Promise<CatalogResult>,
  former: string | undefined,
): Promise<Settings> {
  const { given } = settings;
  const recorded = recordedHarvests(files).find((harvest) =>
    [startKeyOf({ url }), former].includes(startKeyOf(harvest)),
  );
  const needsDepth = given["depth"] === undefined && given["auto"] !== true;
  const earlier = recorded?.options ?? (await layoutOf(ledger, url, needsDepth ? read : undefined, former));
  const kept = keptLayout(given, earlier);
  if (Object.keys(kept).length === 0) return settings;
  const { auto, depth, split } = settingsOf({ ...given, ...kept });
  return { ...settings, auto, depth, split, given: { ...given, ...kept } };
}
