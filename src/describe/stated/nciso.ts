import { readCalendar } from "../../cf/calendar.js";
import type { CfFile } from "../../cf/coordinates/coordinates.js";
import type { Coordinate } from "../../cf/coordinates/types.js";
import { readLabel } from "../../cf/dates.js";
import { misreadValue, readTimeUnits } from "../../cf/time-units.js";
import { sizeOf, textOf } from "../../cf/variable.js";
import { isFullTurn, widthOf } from "../../geo/box.js";
import { denoise } from "../measure/axes.js";
import { decodePeriod } from "../measure/time/period.js";
import { rejected, type Candidate, type Candidates, type Period, type Area } from "../reading.js";
import { statedPeriod, statedArea } from "./plausible.js";
import type { StatedExtent } from "./statement.js";

const SEAM = {
  code: "ROUGH_EXTENT",
  message: "its box is only what ncISO states, which goes wrong where longitudes jump",
} as const;

function rough(candidates: Candidate<Area>[]): Candidate<Area>[] {
  return candidates.map((candidate) => (candidate.value ? { ...candidate, trust: "rough", caveat: SEAM } : candidate));
}

function area(stated: StatedExtent, file: CfFile): Candidate<Area>[] {
  const { basis, box } = stated;
  const [positions] = file.positions;
  if (!box) return [];
  if (!positions) {
    const isRotated = file.structure
      .ofKind("x")
      .some(({ attributes }) => attributes["standard_name"] === "grid_longitude");
    if (isRotated || file.projected) return [rejected(basis, "these are not true longitudes and latitudes")];
    return statedArea(stated, "computed");
  }
  const { lon, lat, layout } = positions;
  if (layout !== "grid") {
    const found = statedArea(stated, "computed", positions);
    return widthOf(box) > 180 ? rough(found) : found;
  }
  const [west, east] = [denoise(box[0], lon), denoise(box[2], lon)];
  const step = sizeOf(lon) > 2 ? (east - west) / (sizeOf(lon) - 1) : 0;
  const clean: StatedExtent = { basis, box: [west, denoise(box[1], lat), east, denoise(box[3], lat)], step };
  const found = statedArea(clean, "computed", positions);
  // Of an axis ncISO sees only the ends. Those of 170 … 179, -180 … -170 span the rest of the world.
  const gap = 360 - (east - west);
  const mayJump = gap > 0.001 && (gap < step / 2 || (gap < 180 && !isFullTurn(east - west, step)));
  return mayJump ? rough(found) : found;
}

/** ncISO takes the axis with the standard name `time`, or else with that name. */
const axisOfNciso = (times: Coordinate[]): Coordinate | undefined =>
  times.find(({ attributes }) => attributes["standard_name"] === "time") ?? times.find(({ name }) => name === "time");

/** ncISO decodes every axis on the standard calendar, and with the months and years of UDUNITS. */
function isMisread({ attributes }: Coordinate): boolean {
  const units = readTimeUnits(textOf(attributes, "units"));
  const calendar = readCalendar(textOf(attributes, "calendar"));
  if (!units || units.step.months !== undefined) return true;
  return calendar !== "standard" && (calendar !== "proleptic_gregorian" || units.origin.year <= 1582);
}

function period(stated: StatedExtent, { times }: CfFile): Candidate<Period>[] {
  const axis = axisOfNciso(times.valid) ?? times.valid[0];
  const labels = [stated.start, stated.end].flatMap((text) => readLabel(text ?? "") ?? []);
  const units = axis && !axis.compute && readTimeUnits(textOf(axis.attributes, "units"));
  if (!axis || !units || labels.length < 2) return statedPeriod(stated, axis ? "rough" : "computed");
  // Undoing what ncISO did gives back the values, to decode rightly.
  const values = labels.map((label) => misreadValue(label, units)).slice(0, sizeOf(axis) === 1 ? 1 : 2);
  const basis = isMisread(axis) ? `${stated.basis}, corrected for the axis's units and calendar` : stated.basis;
  return [decodePeriod(basis, "computed", axis, values, values.length === sizeOf(axis))];
}

/** Weighs the extent that ncISO computed, for NcML or ISO, against what the header says about the axes. */
export const ncisoCandidates = (stated: StatedExtent, file: CfFile): Candidates => ({
  footprint: area(stated, file),
  time: period(stated, file),
});
