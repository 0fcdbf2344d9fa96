import { compact, isText, listOf, objectOf, own } from "../../common/json.js";
import { widthOf } from "../../geo/box.js";
import { bboxOf } from "../../stac/extent.js";
import { FEATURE_TYPE, type Item } from "../../stac/types.js";
import { isFileName, wordsOf } from "../../thredds/names.js";

/** What the header of one file tells of its group. */
export interface Sample {
  /** A `station` is any platform, fixed or moving. */
  kind: "grid" | "station" | "unplaced";
  title?: string;
  doi?: string;
  /** The project that its attributes declare, as its plugin found. */
  project?: (typeof PROJECTS)[number];
  /** Its box, rounded. */
  area?: string;
  /** From the south of its box to the north, in degrees. */
  height?: number;
  /** The distance between the cells of a grid. */
  spacing?: { size: number; isRough: boolean };
  /** The names of its data variables, in lower case. */
  variables: string[];
  /** The words of their names and descriptions. */
  variableWords: string[];
}

const PROJECTS = ["cmip6", "cordex"] as const;

function kindOf({ geometry, properties }: Item): Sample["kind"] {
  if (!geometry) return "unplaced";
  const type = properties[FEATURE_TYPE];
  // The box of many stations is no grid.
  if (isText(type)) return ["grid", "mesh", "swath"].includes(type) ? "grid" : "station";
  return geometry.type.endsWith("Polygon") ? "grid" : "station";
}

/** The step of a grid's x axis. A curvilinear grid has none, and the width of its box is shared among its columns. */
function spacingOf({ bbox, properties }: Item, variable: unknown): Sample["spacing"] {
  if (properties[FEATURE_TYPE] !== "grid") return undefined;
  const dimensions = objectOf(properties["cube:dimensions"]);
  const step = Object.values(dimensions)
    .map(objectOf)
    .find(({ axis }) => axis === "x")?.["step"];
  if (typeof step === "number") return { size: Math.abs(step), isRough: false };
  const columns = objectOf(own(dimensions, String(listOf(objectOf(variable)["dimensions"]).at(-1))));
  const [[first, last], box] = [listOf(columns["extent"]), bboxOf(bbox)];
  const isCounted = columns["type"] === "other" && first === 0 && typeof last === "number" && last > 0;
  return isCounted && box ? { size: widthOf(box) / last, isRough: true } : undefined;
}

/** Nothing if the file's variables could not be read. */
export function sampleOf(item: Item): Sample | undefined {
  const { title, "sci:doi": doi, "cube:variables": cube } = item.properties;
  const data = Object.entries(objectOf(cube)).filter(([, variable]) => objectOf(variable)["type"] === "data");
  if (data.length === 0) return undefined;
  const descriptions = data
    .flatMap(([, variable]) => [objectOf(variable)["description"], objectOf(variable)["cf:standard_name"]])
    .filter(isText);
  const variables = data.map(([name]) => name.toLowerCase());
  const box = bboxOf(item.bbox);
  return compact({
    kind: kindOf(item),
    title: isText(title) && !isFileName(title) ? title : undefined,
    project: PROJECTS.find((name) => Object.keys(item.properties).some((key) => key.startsWith(`${name}:`))),
    doi: isText(doi) ? doi : undefined,
    area: item.bbox?.map((edge) => edge.toFixed(1)).join(),
    height: box && box[3] - box[1],
    spacing: spacingOf(item, data[0]?.[1]),
    variables,
    variableWords: [...variables, ...descriptions].flatMap(wordsOf),
  });
}
