import { numbersIn, sizeOf, type Variable } from "../../cf/variable.js";
import { uniqueBy } from "../../common/lists.js";
import { readNumber } from "../../common/text.js";
import { child, childrenNamed, descendants, textIn, type XmlElement } from "../../xml/element.js";
import { boxOf, expectRoot, type Statement } from "./statement.js";
import { attributesOf, cdlTypeOf } from "./ncml.js";
import { hyperslab } from "../measure/slices.js";
import type { Sampler } from "../routes/route.js";
import { lengthOf } from "../routes/header.js";

/** The values of an axis, listed or regular. */
function valuesOf(axis: XmlElement): number[] | { start: number; end: number } | undefined {
  const element = child(axis, "values");
  const [start, end, increment, count] = ["start", "end", "increment", "npts"].map((name) =>
    readNumber(element?.attributes[name]),
  );
  const listed = numbersIn(element?.text.trim());
  if (listed.length > 0 && !element?.attributes["spacing"]?.includes("Interval")) return listed;
  if (start === undefined) return undefined;
  return end === undefined ? { start, end: start + (increment ?? 0) * ((count ?? 1) - 1) } : { start, end };
}

/** Samples the axes whose values the document lists itself. */
function listedSampler(axes: XmlElement[]): Sampler {
  const numbers: Sampler["numbers"] = (variable, slices) => {
    const element = axes.find(({ attributes }) => attributes["name"] === variable.name);
    const listed = (element && valuesOf(element)) ?? [];
    const length = sizeOf(variable);
    const spaced = (start: number, end: number): number[] =>
      Array.from({ length }, (_, index) => start + ((end - start) * index) / Math.max(length - 1, 1));
    const all = Array.isArray(listed) ? listed : spaced(listed.start, listed.end);
    return Promise.resolve(hyperslab(all, variable.shape ?? [], slices));
  };
  return { numbers, strings: () => Promise.resolve([]) };
}

function axisVariable(element: XmlElement): Variable {
  const { name = "", type = "", shape = "", axisType = "", dependsOn } = element.attributes;
  const lengths = (shape.match(/\d+/g) ?? []).map(lengthOf);
  const dimensions =
    lengths.length === 1 && !dependsOn
      ? [name]
      : lengths.map((length, index) => dependsOn?.split(" ")[index] ?? String(length));
  // TDS 5 gives a GRIB time axis the bare unit "Hour", and its origin only here.
  const { udunits, ...attributes } = attributesOf(element);
  // An axis with no values listed has no shape either, which keeps it from being sampled.
  return {
    name,
    type: cdlTypeOf(type || "double"),
    dimensions,
    shape: valuesOf(element) && lengths,
    attributes: { _CoordinateAxisType: axisType, ...attributes, ...(udunits && { units: udunits }) },
  };
}

function dataVariable(element: XmlElement): Variable {
  const { name = "", type = "", shape = "", desc } = element.attributes;
  return {
    name,
    type: type && cdlTypeOf(type),
    dimensions: shape.split(/\s+/).filter(Boolean),
    attributes: { ...(desc && { long_name: desc }), ...attributesOf(element) },
  };
}

function mappingVariable(element: XmlElement): Variable {
  const parameters = attributesOf(element, "parameter");
  const attributes = { grid_mapping_name: parameters["Projection_Name"] ?? "", ...parameters };
  return { name: element.attributes["name"] ?? "", type: "", dimensions: [], attributes };
}

/** Reads the `dataset.xml` of the grid or the point subset service. */
export function readNcss(root: XmlElement, url: string): Statement {
  expectRoot(root, url, "an NCSS dataset description", "gridDataset", "capabilities");
  const axes = childrenNamed(root, "axis");
  const projections = childrenNamed(root, "coordTransform").filter(
    ({ attributes }) => attributes["transformType"] !== "Vertical",
  );
  const data = [...descendants(root, "grid"), ...childrenNamed(root, "variable")];
  const variables = [...axes.map(axisVariable), ...projections.map(mappingVariable), ...data.map(dataVariable)];
  return {
    attributes: {},
    variables: uniqueBy(variables, ({ name }) => name),
    sampler: listedSampler(axes),
    extent: {
      basis: "LatLonBox and TimeSpan",
      box: boxOf(["west", "south", "east", "north"].map((edge) => readNumber(textIn(child(root, "LatLonBox", edge))))),
      start: textIn(child(root, "TimeSpan", "begin")),
      end: textIn(child(root, "TimeSpan", "end")),
    },
  };
}
