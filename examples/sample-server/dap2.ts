/** DAP2: the DDS, the DAS, the DDX, and values in XDR. */
import type { Attributes, SampleFile, SampleVariable } from "./model.js";
import { bigEndian, lengthsOf, numbersOf, padded, select, stringsOf, TYPES, type Selection } from "./values.js";
import { escape, tag, xmlDocument } from "./xml.js";

const typeOf = ({ type }: SampleVariable): string => (type === "byte" ? "Byte" : TYPES[type].dap);

const declaration = (variable: SampleVariable, lengths: number[]): string =>
  `${typeOf(variable)} ${encodeURIComponent(variable.name)}${variable.dimensions.map((dimension, index) => `[${dimension} = ${lengths[index]}]`).join("")};`;

/** The axes of a variable that is served as a Grid: one that has an axis for each of its dimensions. */
function mapsOf(variable: SampleVariable, { variables }: SampleFile): SampleVariable[] {
  const maps = variable.dimensions.flatMap((dimension) => variables.find(({ name }) => name === dimension) ?? []);
  return maps.length === variable.dimensions.length && !maps.includes(variable) ? maps : [];
}

/** A variable, and the maps that come with it. */
function withMaps({ variable, indices }: Selection, file: SampleFile): Selection[] {
  const maps = mapsOf(variable, file).map((map, at) => ({ variable: map, indices: indices.slice(at, at + 1) }));
  return [{ variable, indices }, ...maps];
}

function declare(file: SampleFile, variables: { variable: SampleVariable; lengths: number[] }[]): string {
  const lines = variables.flatMap(({ variable, lengths }) => {
    const array = declaration(variable, lengths);
    const maps = mapsOf(variable, file).map((map, at) => `    ${declaration(map, lengths.slice(at))}`);
    if (maps.length === 0) return [array];
    return ["Grid {", " ARRAY:", `    ${array}`, " MAPS:", ...maps, `} ${encodeURIComponent(variable.name)};`];
  });
  return `Dataset {\n${lines.map((line) => `    ${line}\n`).join("")}} ${encodeURI(file.path)};\n`;
}

export const dds = (file: SampleFile): string =>
  declare(
    file,
    file.variables.map((variable) => ({ variable, lengths: lengthsOf(variable, file) })),
  );

/** An array gives its length first: once for strings, and twice for numbers. */
function xdr(selection: Selection, file: SampleFile): Buffer[] {
  const { type, dimensions } = selection.variable;
  const length = (count: number): Buffer => bigEndian("int", dimensions.length > 0 ? [count] : []);
  if (type === "string") {
    const strings = stringsOf(selection, file);
    return [length(strings.length), ...strings.flatMap((text) => [bigEndian("int", [text.length]), padded(text)])];
  }
  const numbers = numbersOf(selection, file);
  const isWidened = type === "short" || (type === "byte" && dimensions.length === 0);
  return [length(numbers.length), length(numbers.length), padded(bigEndian(isWidened ? "int" : type, numbers))];
}

/** The reply to `.dods?constraint`; nothing if the request is bad. */
export function dods(file: SampleFile, constraint: string): Buffer | undefined {
  const asked = select(decodeURIComponent(constraint).split("&", 1).join("").split(","), file);
  if (!asked) return undefined;
  const declared = asked.map(({ variable, indices }) => ({ variable, lengths: indices.map(({ length }) => length) }));
  const values = asked.flatMap((selection) => withMaps(selection, file)).flatMap((part) => xdr(part, file));
  return Buffer.concat([Buffer.from(`${declare(file, declared)}\nData:\n`), ...values]);
}

/** DAP2's Byte is unsigned, so a TDS marks one that is not. */
const attributesOf = ({ type, attributes }: SampleVariable): Attributes => ({
  ...(type === "byte" && { _Unsigned: "false" }),
  ...attributes,
});

const globalsOf = ({ attributes, unlimited = "time" }: SampleFile): [string, Attributes][] => [
  ["NC_GLOBAL", attributes],
  ["DODS_EXTRA", { Unlimited_Dimension: unlimited }],
];

export function das(file: SampleFile): string {
  const container = (name: string, attributes: Attributes): string => {
    const lines = Object.entries(attributes).map(([key, value]) =>
      typeof value === "string"
        ? `String ${encodeURIComponent(key)} "${value.replace(/["\\]/g, "\\$&")}";`
        : `Float64 ${encodeURIComponent(key)} ${[value].flat().join(", ")};`,
    );
    return `    ${name} {\n${lines.map((line) => `        ${line}\n`).join("")}    }\n`;
  };
  const containers = [
    ...file.variables.map((variable) => container(encodeURIComponent(variable.name), attributesOf(variable))),
    ...globalsOf(file).map(([name, attributes]) => container(name, attributes)),
  ];
  return `Attributes {\n${containers.join("")}}\n`;
}

const ddxAttributes = (attributes: Attributes): string[] =>
  Object.entries(attributes).map(([name, value]) =>
    tag(
      "Attribute",
      { name, type: typeof value === "string" ? "String" : "Float64" },
      [value].flat().map((one) => `<value>${escape(one)}</value>`),
    ),
  );

function ddxVariable(variable: SampleVariable, file: SampleFile): string {
  const shape = (array: SampleVariable): string[] => [
    tag(typeOf(array)),
    ...array.dimensions.map((name) => tag("dimension", { name, size: file.dimensions[name] })),
  ];
  const { name, dimensions } = variable;
  const attributes = ddxAttributes(attributesOf(variable));
  if (dimensions.length === 0) return tag(typeOf(variable), { name }, attributes);
  const maps = mapsOf(variable, file).map((map) => tag("Map", { name: map.name }, shape(map)));
  if (maps.length === 0) return tag("Array", { name }, attributes, shape(variable));
  return tag("Grid", { name }, attributes, tag("Array", { name }, shape(variable)), maps);
}

/** The DDS and the DAS in one document. */
export const ddx = (file: SampleFile): string =>
  xmlDocument(
    tag(
      "Dataset",
      { name: file.path, xmlns: "http://xml.opendap.org/ns/DAP2" },
      globalsOf(file).map(([name, all]) => tag("Attribute", { name, type: "Container" }, ddxAttributes(all))),
      file.variables.map((variable) => ddxVariable(variable, file)),
    ),
  );
