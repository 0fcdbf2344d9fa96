import { declaredWkt } from "../cf/projection.js";
import { isCoordinateVariable, sizeOf, textOf, type Variable } from "../cf/variable.js";
import { compact } from "../common/json.js";
import { byText } from "../common/lists.js";
import type { DescribedVariable, Description, Provenance } from "./description.js";
import { dimensionsOf } from "./dimensions.js";
import type { Evidence } from "./evidence.js";
import { best, type Place } from "./finding.js";
import type { Header } from "./header.js";

function roleOf(variable: Variable, { axes }: Header): DescribedVariable["role"] {
  if (axes.support.has(variable)) return "support";
  if (isCoordinateVariable(variable)) return "dimension";
  const kind = axes.kinds.get(variable);
  // A field in degrees north or in days since some date can be data: the latitude of a maximum, the day of ice break-up.
  const places =
    kind !== undefined && (variable.dimensions.length <= 1 || [axes.lon, axes.lat, ...axes.times].includes(variable));
  return places || axes.auxiliary.has(variable) || "cf_role" in variable.attributes ? "auxiliary" : "data";
}

/** The data variables that lie on the horizontal grid, which a TDS serves as WMS layers of the same name. */
function drawable(variables: DescribedVariable[], { axes, layout }: Header): string[] {
  const pair = layout === "grid" || layout === "mesh" ? [axes.lon, axes.lat] : [axes.x, axes.y];
  const plane = new Set(pair.flatMap((axis) => axis?.dimensions.slice(-2) ?? []));
  if (plane.size < 2 || pair.some((axis) => axis?.shape && sizeOf(axis) <= 1)) return [];
  return variables
    .filter(({ role, dimensions }) => role === "data" && [...plane].every((name) => dimensions.includes(name)))
    .sort((a, b) => Math.min(b.dimensions.length, 3) - Math.min(a.dimensions.length, 3))
    .map(({ name }) => name);
}

function crsOf({ axes, layout }: Header, place: Place | undefined): Description["crs"] {
  const { attributes = {} } = axes.mapping ?? {};
  const written = [textOf(attributes, "epsg_code")?.replace(/^(epsg:)?/i, "EPSG:"), declaredWkt(attributes)];
  const number = written
    .map((text) => /^EPSG:(\d+)$|(?:AUTHORITY|ID)\["EPSG", ?"?(\d+)"?\]\]$/.exec(text ?? ""))
    .find(Boolean);
  const code = number ? `EPSG:${number[1] ?? number[2]}` : undefined;
  if (!code && !place?.wkt2) return undefined;
  const [columns, rows] = (layout === "grid" ? [axes.lon, axes.lat] : [axes.x, axes.y]).map((axis) => axis?.shape?.[0]);
  return compact<NonNullable<Description["crs"]>>({
    code,
    wkt2: place?.wkt2,
    shape: rows && columns ? [rows, columns] : undefined,
  });
}

function rejections(evidence: Evidence): Provenance["rejected"] {
  return (["footprint", "time"] as const).flatMap((value) => {
    const findings: (Evidence["footprint"] | Evidence["time"])[number][] = evidence[value];
    const chosen = best(findings);
    return findings
      .filter((finding) => finding !== chosen)
      .map(({ source, basis, reason }) => ({
        value,
        source,
        basis,
        reason: reason ?? `${chosen?.basis} is more reliable`,
      }));
  });
}

/** Decides between the sources: the most trusted footprint and time, and the first full list of variables. */
export function merge(evidence: Evidence): Description {
  const [place, period] = [best(evidence.footprint), best(evidence.time)];
  const listed = evidence.readings.find(({ header }) => header.variables.length > 0);
  const header = listed?.header;
  const variables = (header?.variables ?? [])
    .map((variable): DescribedVariable => ({ ...variable, role: header ? roleOf(variable, header) : "data" }))
    .sort((a, b) => byText(a.name, b.name));
  const extents = new Map([...evidence.verticals, ...(place?.value?.extents ?? [])]);
  return compact({
    attributes:
      evidence.readings.find(({ reading }) => Object.keys(reading.attributes).length > 0)?.reading.attributes ?? {},
    dimensions: header ? dimensionsOf(header, extents, period?.value).sort((a, b) => byText(a.name, b.name)) : [],
    variables,
    footprint: place?.value?.footprint,
    time: period?.value?.range,
    crs: header && crsOf(header, place?.value),
    layers:
      evidence.readings.find(({ reading }) => reading.layers)?.reading.layers ??
      (header ? drawable(variables, header) : []),
    sources: compact({
      footprint: place && { source: place.source, basis: place.basis },
      time: period && { source: period.source, basis: period.basis },
      variables: listed?.source,
      rejected: rejections(evidence),
      asked: evidence.asked,
    }),
  });
}
