import { numbersIn, type Variable } from "../../cf/variable.js";
import { uniqueBy } from "../../common/lists.js";
import { readNumber } from "../../common/text.js";
import { child, childrenNamed, descendants, textIn, type XmlElement } from "../../xml/element.js";
import { boxOf, type AxisValues, type Reading } from "../reading.js";
import { attributesOf } from "./ncml.js";
import { expectRoot, lengthOf } from "./shared.js";

function valuesOf(axis: XmlElement): AxisValues | undefined {
  const element = child(axis, "values");
  const [start, end, increment, count] = ["start", "end", "increment", "npts"].map((name) =>
    readNumber(element?.attributes[name]),
  );
  const listed = numbersIn(element?.text.trim());
  if (listed.length > 0 && !element?.attributes["spacing"]?.includes("Interval")) return listed;
  if (start === undefined) return undefined;
  return end === undefined ? { start, end: start + (increment ?? 0) * ((count ?? 1) - 1) } : { start, end };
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
    type,
    dimensions,
    shape: valuesOf(element) && lengths,
    attributes: { _CoordinateAxisType: axisType, ...attributes, ...(udunits && { units: udunits }) },
  };
}

function dataVariable(element: XmlElement): Variable {
  const { name = "", type = "", shape = "", desc } = element.attributes;
  return {
    name,
    type,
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
export function readNcss(root: XmlElement, url: string): Reading {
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
    values: new Map(axes.map((axis) => [axis.attributes["name"] ?? "", valuesOf(axis) ?? []])),
    extent: {
      basis: "LatLonBox and TimeSpan",
      box: boxOf(["west", "south", "east", "north"].map((edge) => readNumber(textIn(child(root, "LatLonBox", edge))))),
      start: textIn(child(root, "TimeSpan", "begin")),
      end: textIn(child(root, "TimeSpan", "end")),
    },
  };
}
