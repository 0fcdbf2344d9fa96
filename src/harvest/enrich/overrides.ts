import { HarvestError, warning, type Problem } from "../../common/errors.js";
import type { Description } from "../../describe/description.js";
import { boxFault } from "../../describe/stated/plausible.js";
import { boxFootprint, normaliseBox, widthOf } from "../../geo/box.js";
import { trackFootprint } from "../../geo/positions.js";
import type { Footprint, Position } from "../../geo/types.js";
import { compilePathPattern, propertiesOfPattern, type PathMatch } from "../../rules/path-pattern.js";
import { compileTimePattern } from "../../rules/strptime.js";
import { fieldFaults } from "../../stac/check.js";
import { bboxOf } from "../../stac/extent.js";
import type { Dataset } from "../../thredds/dataset.js";
import type { Settings } from "../options/index.js";

/** What the options say about one dataset's place and time, which beats anything that its server says. */
interface Given {
  footprint?: Footprint;
  time?: { start: string; end: string; option: string };
  properties: Record<string, string>;
}

function fixedFootprint(numbers: number[] | undefined, flag: string): Footprint | undefined {
  const box = bboxOf(numbers);
  const fault = box && (boxFault(box) ?? (box[1] > box[3] ? "south is above north" : undefined));
  if (fault)
    throw new HarvestError("BAD_OPTION", `${flag} ${numbers?.join()} cannot be true: ${fault}.`, {
      hint: "The order is west,south,east,north.",
    });
  return box && boxFootprint(normaliseBox(box, 0));
}

export interface Overrides {
  /** For an Item that would have none. */
  fallbackFootprint?: Footprint;
  matchPath?: (path: string) => PathMatch | undefined;
  /** The properties that the options add, which each Collection summarises. */
  summarised: string[];
  givenFor: (dataset: Dataset, report: (problem: Problem) => void) => Given;
}

/** An attribute cannot take the place of a field that STAC gives another form or meaning. */
function checkAttribute(name: string): void {
  const isTaken = /^(datetime|(cube|tds2stac|proj|forecast):.*)$/.test(name) || fieldFaults({ [name]: "a" }).length > 0;
  if (isTaken)
    throw new HarvestError("BAD_OPTION", `--attributes cannot copy ${name}, since STAC has a field of that name.`, {
      hint: "Leave it out, or copy it under another name with a rule.",
    });
}

export function compileOverrides(settings: Settings): Overrides {
  const { bbox, fallbackBbox, timePattern, pathPattern, groupBy, attributes = [] } = settings;
  attributes.forEach(checkAttribute);
  const footprint = fixedFootprint(bbox, "--bbox");
  const fallbackFootprint = fixedFootprint(fallbackBbox, "--fallback-bbox");
  const timeIn = timePattern === undefined ? undefined : compileTimePattern(timePattern);
  const matchPath = pathPattern === undefined ? undefined : compilePathPattern(pathPattern, groupBy);
  const givenFor: Overrides["givenFor"] = ({ name, path, catalog }, report) => {
    const [instant, match] = [timeIn?.(name), matchPath?.(path)];
    if (timeIn && !instant)
      report(warning("PATTERN_MISMATCH", catalog, `The name ${name} does not fit the time pattern ${timePattern}.`));
    if (matchPath && (!match || (match.timed && !match.time))) {
      const fault = match ? "has no valid time where the path pattern looks" : "does not fit the path pattern";
      report(warning("PATTERN_MISMATCH", catalog, `${path} ${fault}.`));
    }
    const time = instant
      ? { start: instant, end: instant, option: "--time-pattern" }
      : match?.time && { ...match.time, option: "--path-pattern" };
    return { footprint: footprint && structuredClone(footprint), time, properties: match?.properties ?? {} };
  };
  const summarised = [...attributes, ...(pathPattern === undefined ? [] : propertiesOfPattern(pathPattern))];
  return { fallbackFootprint, matchPath, summarised, givenFor };
}

/** Puts another footprint or time in place of the one that was found, and drops what was derived from that. */
export function override(
  description: Description,
  basis: string,
  { footprint, time }: { footprint?: Footprint; time?: { start: string; end: string } },
): void {
  if (footprint) {
    description.footprint = footprint;
    delete description.guessed?.footprint;
    description.sources.footprint = { source: "option", basis };
  }
  if (time) {
    description.time = {
      start: time.start,
      end: time.end,
      ...(description.time?.calendar && { calendar: description.time.calendar }),
    };
    delete description.guessed?.time;
    description.sources.time = { source: "option", basis };
  }
  for (const dimension of description.dimensions) {
    const geographic = (dimension.kind === "x" || dimension.kind === "y") && !dimension.projected;
    if (footprint && geographic) dimension.extent = dimension.step = undefined;
    if (time) dimension.time = undefined;
  }
}

/** A polygon's diagonal, for transects whose server states only a box. A real track or a point stays as it is. */
export function asLine(footprint: Footprint): Footprint {
  if (!footprint.geometry.type.endsWith("Polygon")) return footprint;
  const { bbox } = footprint;
  const along = (share: number): Position => [bbox[0] + share * widthOf(bbox), bbox[1] + share * (bbox[3] - bbox[1])];
  return { bbox, geometry: trackFootprint([0, 1 / 3, 2 / 3, 1].map(along)).geometry };
}
