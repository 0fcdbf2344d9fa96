import { HarvestError, warning, type Problem } from "../../common/errors.js";
import { percentDecode } from "../../common/text.js";
import { readMoment } from "../../options/moments.js";
import { isNcml, type Dataset } from "../../thredds/dataset.js";
import { catalogFolders } from "../../thredds/names.js";
import type { CatalogNode } from "../../thredds/walk.js";
import type { Settings } from "../options/index.js";
import { Globs } from "./globs.js";
import { DateFilter } from "./period.js";

export interface Filters {
  byPath: (dataset: Dataset) => boolean;
  /** Whether `--exclude` names it. */
  excludes: (dataset: Dataset) => boolean;
  /** A dataset with no modified date, or only that of an NcML wrapper, always passes. */
  byDate: (dataset: Dataset) => boolean;
  /** Whether a reference is left unread. */
  skips: (ref: Pick<CatalogNode, "url" | "title">) => boolean;
  period: DateFilter;
  /** After a whole walk that selected so many datasets: a warning for each filter that matched nothing. */
  unmatched: (selected: number) => Problem[];
}

export function compileFilters(settings: Settings): Filters {
  const include = new Globs("--include", settings.include);
  const exclude = new Globs("--exclude", settings.exclude);
  const skip = new Globs("--skip", settings.skip, false);
  const period = new DateFilter(settings);
  const after = readMoment(settings.modifiedAfter, "--modified-after") ?? -Infinity;
  const before = readMoment(settings.modifiedBefore, "--modified-before") ?? Infinity;
  if (after > before)
    throw new HarvestError("BAD_OPTION", "--modified-after is later than --modified-before, so no file could pass.", {
      hint: "Swap them.",
    });
  const dated = { passed: 0, refused: 0 };
  return {
    period,
    excludes: ({ path }) => exclude.fit(path),
    byPath({ path }) {
      const isIncluded = include.fit(path) || !settings.include?.length;
      return !exclude.fit(path) && isIncluded;
    },
    byDate({ modified, path }) {
      if (modified === undefined || isNcml(path)) return true;
      const passes = Date.parse(modified) >= after && Date.parse(modified) <= before;
      dated[passes ? "passed" : "refused"] += 1;
      return passes;
    },
    skips({ url, title }) {
      if (!settings.skip?.length) return false;
      const path = percentDecode(URL.parse(url)?.pathname ?? "");
      return skip.fit(
        title.replace(/\/$/, ""),
        catalogFolders(url).join("/"),
        path,
        path.replace(/\/catalog\.xml$/, ""),
      );
    },
    unmatched(selected) {
      const messages = [
        ...[...include.unused, ...exclude.unused].map((glob) => `${glob} matched no dataset's path.`),
        ...skip.unused.map((glob) => `${glob} matched no catalog's title or path.`),
      ];
      if (dated.refused > 0 && dated.passed === 0)
        messages.push("No file was modified within --modified-after and --modified-before.");
      if (period.outside > 0 && period.outside === selected) messages.push("No dataset lies within --start and --end.");
      return messages.map((message) => warning("NOTHING_MATCHED", "", message));
    },
  };
}
