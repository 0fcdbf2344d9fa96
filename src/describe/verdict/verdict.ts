// Decides between all that the sources have said of a dataset, and says what was passed over and why.
import type { CfFile } from "../../cf/coordinates/coordinates.js";
import { epsgIn } from "../../cf/crs/attributes.js";
import { compact } from "../../common/json.js";
import { isDefined, uniqueBy } from "../../common/lists.js";
import type { Description } from "../description.js";
import type { Origin, Provenance } from "../provenance.js";
import type { Caveat, Period, Area, Reading } from "../reading.js";
import { choosePeriod, chooseArea, type Sourced } from "./compare.js";
import { dimensionsOf } from "./dimensions.js";
import { featureTypeOf } from "./feature-type.js";
import { drawable, variablesOf } from "./variables.js";

/** The CRS that was measured, else the code that the file states, unless its own positions may have disproved that. */
function nativeCrs({ mapping, projected }: CfFile, place: Sourced<Area> | undefined): Description["crs"] {
  const isDisproved = projected !== undefined && place?.trust === "measured";
  const code = mapping && !isDisproved ? epsgIn(mapping.attributes) : undefined;
  return place?.value?.crs ?? (code ? { code } : undefined);
}

type Rejection = Provenance["rejected"][number];

function passedOver<T>(
  value: Rejection["value"],
  findings: Sourced<T>[],
  chosen: Sourced<T> | undefined,
  extentOf: (value: T) => Rejection["extent"],
): Rejection[] {
  const others = findings.filter((finding) => !finding.value || finding.value !== chosen?.value);
  // Every route that was opened states the same attributes.
  return uniqueBy(others, ({ basis }) => basis).map(({ source, basis, reason, ...finding }) =>
    compact({
      value,
      source,
      basis,
      reason: reason ?? `${chosen?.basis} is more reliable`,
      extent: finding.value && extentOf(finding.value),
    }),
  );
}

const originOf = <T>({ source, basis, trust }: Sourced<T>): Origin => ({ source, basis, trust });

const guessIn = (caveat: Caveat | undefined): string | undefined =>
  caveat && ["EXTENT_GUESSED", "ROUGH_EXTENT", "EXTENT_CONFLICT"].includes(caveat.code) ? caveat.message : undefined;

/** The header that goes with the values, if any were read; else the first that has variables. */
function listingOf(readings: readonly Reading[]): Reading | undefined {
  const listing = readings.filter(({ file }) => file && file.structure.variables.length > 0);
  const isMeasured = ({ footprint, time }: Reading): boolean =>
    [...footprint, ...time].some(({ trust }) => trust === "measured");
  return (
    listing.find(({ isComplete }) => isComplete) ??
    listing.find((one) => one.source !== "ncss" && isMeasured(one)) ??
    listing[0]
  );
}

export function verdictOn(
  readings: readonly Reading[],
  asked: Provenance["asked"],
): { description: Description; caveats: Caveat[] } {
  const listing = listingOf(readings);
  const ranked = listing ? [listing, ...readings.filter((reading) => reading !== listing)] : readings;
  const file = listing?.file;
  const places = ranked.flatMap(({ source, footprint }) => footprint.map((finding) => ({ ...finding, source })));
  const periods = ranked.flatMap(({ source, time }) => time.map((finding) => ({ ...finding, source })));
  const [place, period] = [chooseArea(places), choosePeriod(periods, file)];
  const axes = new Map(ranked.toReversed().flatMap((reading) => [...(reading.axes ?? [])]));
  const featureType = file && featureTypeOf(file);
  const variables = file ? variablesOf(file, axes, featureType) : [];
  const attributes = ranked
    .map((reading) => reading.file?.structure.attributes ?? {})
    .find((own) => Object.keys(own).length > 0);
  const guesses = compact({ footprint: guessIn(place?.caveat), time: guessIn(period?.caveat) });
  const description = compact<Description>({
    attributes: attributes ?? {},
    dimensions: file ? dimensionsOf(file, axes, period?.value) : [],
    variables,
    featureType,
    footprint: place?.value?.footprint,
    time: period?.value?.range,
    guessed: (guesses.footprint ?? guesses.time) ? guesses : undefined,
    referenceTime: ranked.find(({ run }) => run)?.run,
    crs: file && nativeCrs(file, place),
    layers: ranked.find(({ layers }) => layers)?.layers ?? (file ? drawable(variables, file) : []),
    sources: compact({
      footprint: place && originOf(place),
      time: period && originOf(period),
      variables: listing?.source,
      rejected: [
        ...passedOver<Area>("footprint", places, place, ({ footprint }) => footprint.bbox),
        ...passedOver<Period>("time", periods, period, ({ range }) => [range.start, range.end]),
      ],
      asked,
    }),
  });
  return { description, caveats: [place?.caveat, period?.caveat].filter(isDefined) };
}
