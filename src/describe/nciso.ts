import { readCalendar } from "../cf/calendar.js";
import { readLabel } from "../cf/dates.js";
import { misreadValue, readTimeUnits } from "../cf/time-units.js";
import { isCoordinateVariable, sizeOf, textOf, type Variable } from "../cf/variable.js";
import { widthOf } from "../geo/box.js";
import { rangeOf } from "../geo/longitude.js";
import { decodePeriod } from "./decode-time.js";
import { rejected, TRUST, type Finding, type Findings, type Period, type Place } from "./finding.js";
import { gridPlace } from "./grid.js";
import { isProjected, type Header } from "./header.js";
import { statedPeriod, statedPlace } from "./plausible.js";
import type { StatedExtent } from "./reading.js";

const SEAM = {
  code: "ROUGH_EXTENT",
  message: "its box is the least and greatest longitude, which may hide a gap",
} as const;

function place(stated: StatedExtent, header: Header, bounds: boolean): Finding<Place>[] {
  const { basis, box } = stated;
  const { lon, lat, x, y } = header.axes;
  if (!box) return [];
  if (!header.layout || !lon || !lat) {
    const rotated =
      isProjected(header) ||
      [x, y].some((axis) => textOf(axis?.attributes ?? {}, "standard_name")?.startsWith("grid_"));
    return rotated
      ? [rejected(basis, "these are not true longitudes and latitudes")]
      : statedPlace(stated, TRUST.computed, header);
  }
  if (header.layout !== "grid") {
    const seam = widthOf(box) > 180;
    return statedPlace(stated, seam ? TRUST.doubtful : TRUST.computed, header).map((found) =>
      seam ? { ...found, caveat: SEAM } : found,
    );
  }
  const found = gridPlace(basis, lon, lat, [box[0], box[2]], [box[1], box[3]]);
  // An axis that jumps at the seam (170 … 179, -180 … -170) leaves a gap far smaller than its apparent step.
  const gap = 360 - widthOf(box);
  if (found.value && gap > 0.001 && gap < widthOf(box) / (sizeOf(lon) - 1) / 2)
    return [{ ...found, trust: TRUST.doubtful, caveat: SEAM }];
  const final =
    !(bounds && (header.axes.bounds.has(lon) || header.axes.bounds.has(lat))) && !("scale_factor" in lon.attributes);
  return [final || !found.value ? found : { ...found, trust: TRUST.computed }];
}

/** ncISO takes the axis with the standard name `time`, or else with that name. */
const axisUsed = (times: Variable[]): Variable | undefined =>
  times.find(({ attributes }) => attributes["standard_name"] === "time") ??
  times.find(({ name }) => name === "time") ??
  times[0];

function period(stated: StatedExtent, { axes }: Header, bounds: boolean): Finding<Period>[] {
  const axis = axisUsed(axes.times);
  const labels = [stated.start, stated.end].flatMap((text) => readLabel(text ?? "") ?? []);
  const units = axis && readTimeUnits(textOf(axis.attributes, "units"));
  if (!axis || !units || labels.length < 2) return statedPeriod(stated, axis ? TRUST.doubtful : TRUST.computed);

  // ncISO decodes every axis on the standard calendar. Undoing that gives back the values, to decode rightly.
  const calendar = readCalendar(textOf(axis.attributes, "calendar"));
  const misread =
    units.step.months !== undefined ||
    (calendar !== "standard" && (calendar !== "proleptic_gregorian" || units.origin.year <= 1582));
  const monotonic = isCoordinateVariable(axis) || sizeOf(axis) === 1;
  const widened = axes.bounds.has(axis) && (bounds || "climatology" in axis.attributes);
  const final = !misread && monotonic && !widened && axes.times.length === 1 && !axes.period;
  const basis = misread ? `${stated.basis}, corrected for the axis's units and calendar` : stated.basis;
  const values = labels.map((label) => misreadValue(label, units));
  return [decodePeriod(basis, final ? TRUST.exact : TRUST.computed, axis, values, monotonic ? sizeOf(axis) : 0)];
}

/** Weighs the extent that ncISO computed, for NcML or ISO, against what the header says about the axes. */
export function ncisoFindings(stated: StatedExtent, header: Header, bounds: boolean): Findings {
  const [vertical, another] = header.axes.verticals;
  return {
    footprint: place(stated, header, bounds),
    time: period(stated, header, bounds),
    verticals:
      vertical && !another && stated.vertical ? new Map([[vertical.name, rangeOf(stated.vertical)]]) : undefined,
  };
}
