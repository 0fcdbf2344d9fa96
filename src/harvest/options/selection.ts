/** Options that choose which catalogs are read, which datasets are taken, and what is done again. */
import { MOMENT, option, several, SWITCH, text, whole, withDefault } from "../../options/kinds.js";

export const SELECTION = {
  maxDepth: option(whole(0), "follow references only this far; 0 reads the start catalog alone"),
  include: option(several(text("GLOB")), "take only datasets whose path matches"),
  exclude: option(several(text("GLOB")), "leave out datasets whose path matches"),
  skip: option(several(text("GLOB")), "do not read catalogs whose title or path matches"),
  start: option(MOMENT, "take only data from this date on, by its own dates"),
  end: option(MOMENT, "take only data up to this date, by its own dates"),
  modifiedAfter: option(MOMENT, "take only files modified since a date, a date-time, or an age such as 7d"),
  modifiedBefore: option(MOMENT, "take only files modified up to a date, a date-time, or an age"),
  limit: option(whole(0), "stop after this many datasets"),
};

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
