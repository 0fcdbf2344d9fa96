// What the user must hear when a dataset was described with less than it should have had.
import { warning, type Problem } from "../../common/errors.js";
import type { Source } from "../provenance.js";
import { isData, isLacking } from "../gather.js";
import type { Inquiry } from "../inquiry.js";
import type { Reading } from "../reading.js";

/** A failure costs nothing once the values have been read, unless the file stood in for a DAP that may show other ones. */
export function failuresOf(readings: readonly Reading[], { failures }: Inquiry): Problem[] {
  const complete = readings.find(({ isComplete }) => isComplete);
  const isHarmless = (source: Source): boolean =>
    complete !== undefined &&
    (source === "ncml" || source === "file" || (complete.source !== "file" && source.startsWith("dap")));
  return [...failures].filter(([source]) => !isHarmless(source)).map(([, problem]) => problem);
}

/** Says why a dataset has less than its own values to go by. */
export function shortfallOf(
  readings: readonly Reading[],
  inquiry: Inquiry,
  sources: readonly Source[],
): Problem | undefined {
  const { dataset, asked } = inquiry;
  const warn = (code: Problem["code"], message: string): Problem =>
    warning(code, dataset.catalog, `${dataset.path} ${message}`);
  const answers = asked.flatMap(({ problem }) => problem ?? []).join(" ");
  if (dataset.access.length === 0) return warn("NO_SERVICE", "names no service that its catalog defines.");
  if (readings.every(({ source }) => source === "catalog")) {
    // Whoever puts the catalog first has asked for this.
    if (sources[0] === "catalog") return undefined;
    const why = isData(dataset) ? `no service describes it. ${answers}` : "it is not netCDF.";
    return warn("NO_METADATA", `has only the catalog's metadata: ${why}`.trim());
  }
  const isUnread = answers !== "" && !readings.some(({ isComplete }) => isComplete) && isLacking(readings, inquiry);
  return isUnread ? warn("UNREAD_VALUES", `has coordinates that could not be read. ${answers}`) : undefined;
}
