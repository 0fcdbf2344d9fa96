/** Every option, declared once: the flags, the config file's schema, the types and the reference all come from here. */
import { ACCESS, LIMITS, NETWORK } from "../../options/network.js";
import { PUBLISHING } from "../../options/publishing.js";
import { WORKERS } from "../../options/workers.js";
import { ASSETS } from "./assets.js";
import { COLLECTIONS } from "./collections.js";
import { ITEMS, PLUGINS } from "./items.js";
import { OUTPUT } from "./output.js";
import { SELECTION, UPDATES } from "./selection.js";

/** By the headings of `--help` and of the reference. */
export const GROUPS = {
  Output: { ...OUTPUT, ...COLLECTIONS },
  Selection: SELECTION,
  Updates: UPDATES,
  Items: ITEMS,
  Assets: ASSETS,
  Plugins: PLUGINS,
  Network: NETWORK,
  Access: ACCESS,
  Limits: LIMITS,
  "Publishing and workers": { ...PUBLISHING, ...WORKERS },
};

export const OPTIONS = {
  ...OUTPUT,
  ...COLLECTIONS,
  ...SELECTION,
  ...UPDATES,
  ...ITEMS,
  ...ASSETS,
  ...PLUGINS,
  ...NETWORK,
  ...ACCESS,
  ...LIMITS,
  ...PUBLISHING,
  ...WORKERS,
};
