import { readInstant } from "../../cf/dates.js";
import type { Variable } from "../../cf/variable.js";
import { isDefined, uniqueBy } from "../../common/lists.js";
import { readNumber } from "../../common/text.js";
import { enclosing, normaliseBox } from "../../geo/box.js";
import type { Bbox } from "../../geo/types.js";
import { child, childrenNamed, textIn, type XmlElement } from "../../xml/element.js";
import { boxFault, EDGE_SLACK } from "./plausible.js";
import { boxOf, expectRoot, filledIn, geographicBox, type Statement } from "./statement.js";

interface Layer {
  element: XmlElement;
  name?: string;
  box?: Bbox;
  times?: string;
  calendar?: string;
  /** The titles of the layers above it, the outermost first. */
  titlesAbove: string[];
}

function boxIn(layer: XmlElement): Bbox | undefined {
  const legacy = child(layer, "LatLonBoundingBox");
  const legacyEdges = ["minx", "miny", "maxx", "maxy"].map((edge) => readNumber(legacy?.attributes[edge]));
  return geographicBox(child(layer, "EX_GeographicBoundingBox")) ?? boxOf(legacyEdges);
}

/** A layer and those inside it, each with the box and times that it inherits. */
function layersIn(element: XmlElement, outer?: Layer): Layer[] {
  const time = [...childrenNamed(element, "Dimension"), ...childrenNamed(element, "Extent")].filter(
    ({ attributes }) => attributes["name"]?.toLowerCase() === "time",
  );
  const layer: Layer = {
    element,
    name: textIn(child(element, "Name")),
    box: boxIn(element) ?? outer?.box,
    times: time.map(textIn).find(isDefined) ?? outer?.times,
    calendar: time[0]?.attributes["units"] ?? outer?.calendar,
    titlesAbove: outer ? [...outer.titlesAbove, textIn(child(outer.element, "Title")) ?? ""] : [],
  };
  return [layer, ...childrenNamed(element, "Layer").flatMap((inner) => layersIn(inner, layer))];
}

/** The earliest and latest of a list of instants and `start/end/period` runs. */
function timeSpan(lists: Set<string>): [string?, string?] {
  let [start, end]: [string?, string?] = [];
  for (const entry of [...lists].flatMap((list) => list.split(","))) {
    for (const instant of entry.split("/", 2).map(readInstant).filter(isDefined)) {
      if (start === undefined || Date.parse(instant) < Date.parse(start)) start = instant;
      if (end === undefined || Date.parse(instant) > Date.parse(end)) end = instant;
    }
  }
  return [start, end];
}

function variableOf({ element, name = "" }: Layer): Variable {
  const description = textIn(child(element, "Abstract")) ?? textIn(child(element, "Title"));
  return { name, type: "", dimensions: [], attributes: filledIn({ long_name: description }) };
}

/** ncWMS adds vector layers, with their magnitude and direction, that are not in the file. */
const isDerived = ({ name = "", element }: Layer): boolean =>
  /:.*-(group|mag|dir)$/.test(name) || textIn(child(element, "Abstract")) === "Automatically-generated vector field";

/** Reads the capabilities of WMS 1.3.0 or 1.1.1. */
export function readWms(root: XmlElement, url: string): Statement {
  expectRoot(root, url, "WMS capabilities", "WMS_Capabilities", "WMT_MS_Capabilities");
  const named = childrenNamed(child(root, "Capability"), "Layer")
    .flatMap((top) => layersIn(top))
    .filter(({ name }) => name);
  const boxes = uniqueBy(
    named.flatMap(({ box }) => (box ? [box] : [])),
    String,
  );
  const possible = boxes.filter((box) => !boxFault(box, EDGE_SLACK));
  const [start, end] = timeSpan(new Set(named.flatMap(({ times }) => times ?? [])));
  const variables = uniqueBy(named.filter((layer) => !isDerived(layer)).map(variableOf), ({ name }) => name);
  // The top layer is the server; the one below it is the dataset.
  const title = named[0]?.titlesAbove[1];
  return {
    attributes: filledIn({ title }),
    variables,
    layers: variables.map(({ name }) => name),
    extent: {
      basis: "the named layers",
      box: enclosing(possible.map((box) => normaliseBox(box))) ?? boxes[0],
      start,
      end,
      calendar: named.find(({ times }) => times)?.calendar,
    },
  };
}
