/** Options for a run on a tree that exists. */
import { option, several, SWITCH, text, whole, withDefault } from "../../options/kinds.js";

export const UPDATES = {
  only: option(
    several(text("PATH")),
    "read just the listings that hold these datasets; - reads paths from standard input",
  ),
  full: option(SWITCH, "describe every dataset again, changed or not"),
  refreshAfter: withDefault(
    text("AGE", "an age such as 12h or 7d"),
    "12h",
    "describe datasets with no modified date again after this long",
  ),
  limitNew: option(whole(0), "add at most this many new Items to each collection"),
  prune: option(SWITCH, "remove Items whose dataset is gone"),
  force: option(SWITCH, "let --prune remove more than half of a collection, or a folder that stays empty"),
  movedFrom: option(
    text("URL", "the former start URL, or none", "^(https?://[^\\s/]\\S*|none)$"),
    "the start URL that this archive had before, whose ids it keeps; none for a second archive",
  ),
  dryRun: option(SWITCH, "say what would be added, updated and removed, and change nothing"),
};
