// Finds all datasets of an HDF5 file, and the attributes of its groups.
import { damaged } from "../bytes.js";
import { numberAttribute, textAttribute, type Attribute } from "../declared.js";
import { decodeNumbers, decodeString, decodeStrings, isNumberType } from "../values.js";
import { readDataspace, readFill, readFilters, readLayout, type Hdf5Dataset } from "./dataset.js";
import { readDatatype, standardBytes } from "./datatype.js";
import type { FieldReader, Hdf5File } from "./file.js";
import { globalHeap, once, type Heap } from "./heaps.js";
import { readLinks, type GroupLink } from "./links.js";
import { bodyOf, MESSAGE, readAttributes, readObject, type Message, type StoredAttribute } from "./objects.js";

/** The library's own limit. */
const MOST_SOFT_LINKS = 16;

/** What stands for a link into another file, and for a dataset whose dataspace is null. */
const NO_VALUES: Hdf5Dataset = {
  type: "opaque",
  width: 0,
  littleEndian: true,
  isInHeap: false,
  extents: [],
  maxExtents: [],
  storage: { kind: "elsewhere" },
  filters: [],
};

interface Hdf5Object {
  /** What makes it the same object under any of its names. */
  address: number;
  attributes: Attribute[];
  /** The address of the first scale of each dimension. */
  scales: (number | undefined)[];
  dataset?: Hdf5Dataset;
  links?: GroupLink[];
}

export interface NamedDataset extends Hdf5Object {
  path: string;
  dataset: Hdf5Dataset;
}

/** What the values of a ragged type point to. */
export function inHeap(file: Hdf5File, heap: Heap, ids: Buffer): Promise<FieldReader[]> {
  const [fields, width] = [file.fields(ids), 8 + file.addressSize];
  return Promise.all(Array.from({ length: ids.length / width }, () => heap(fields.part(width))));
}

function plainAttribute({ name, datatype, bytes, count }: StoredAttribute): Attribute {
  const { type, width, littleEndian } = datatype;
  if (isNumberType(type)) {
    return [name, numberAttribute(type, decodeNumbers(standardBytes(datatype, bytes), type, littleEndian)), type];
  }
  return [name, type === "char" || count === 1 ? textAttribute(bytes) : decodeStrings(bytes, [width]).join("\n")];
}

/** Nothing for a group or a named type. */
function datasetOf(messages: Message[]): Hdf5Dataset | undefined {
  const body = (type: keyof typeof MESSAGE): FieldReader | undefined => bodyOf(messages, MESSAGE[type]);
  const [type, space, layout] = [body("datatype"), body("dataspace"), body("layout")];
  if (!type || !space || !layout) return undefined;
  const dataspace = readDataspace(space);
  if (!dataspace) return NO_VALUES;
  const [datatype, storage] = [readDatatype(type), readLayout(layout)];
  if (storage.kind === "chunked" && storage.shape.length !== dataspace.extents.length) {
    throw damaged("a variable and its chunks differ in their dimensions");
  }
  const [filters, fill, oldFill] = [body("filters"), body("fill"), body("oldFill")];
  const value = fill ? readFill(fill) : oldFill?.take(oldFill.uint(4));
  return {
    storage: body("externalFiles") ? { kind: "elsewhere" } : storage,
    filters: filters ? readFilters(filters) : [],
    fill: value?.length === datatype.width ? value : undefined,
    ...datatype,
    ...dataspace,
  };
}

async function readWhole(file: Hdf5File, heap: Heap, address: number): Promise<Hdf5Object> {
  const messages = await readObject(file, address);
  const [stored, links] = await Promise.all([readAttributes(file, messages), readLinks(file, messages)]);
  const object: Hdf5Object = { address, attributes: [], scales: [], dataset: datasetOf(messages), links };
  for (const attribute of stored) {
    const { name, bytes } = attribute;
    const { type, isInHeap } = attribute.datatype;
    if (type === "opaque") {
      if (name !== "DIMENSION_LIST" || !isInHeap) continue;
      object.scales = (await inHeap(file, heap, bytes)).map((list) => (list.left > 0 ? list.address() : undefined));
    } else if (isInHeap) {
      const strings = (await inHeap(file, heap, bytes)).map((text) => decodeString(text.bytes));
      object.attributes.push([name, strings.join("\n")]);
    } else {
      object.attributes.push(plainAttribute(attribute));
    }
  }
  return object;
}

/** The datasets of each group come before those of its subgroups. Links may form a circle, so a group is read once. */
export async function walkHdf5(file: Hdf5File): Promise<{ attributes: Attribute[]; datasets: NamedDataset[] }> {
  const heap = globalHeap(file);
  const objectAt = once((address) => readWhole(file, heap, address));
  const root = await objectAt(file.root);
  if (!root.links) throw damaged("it has no root group");

  /** Nothing for a link that leads nowhere. */
  async function follow(
    group: Hdf5Object,
    link?: GroupLink,
    left = { hops: MOST_SOFT_LINKS },
  ): Promise<Hdf5Object | undefined> {
    if (link?.address !== undefined) return objectAt(link.address);
    left.hops -= 1;
    if (!link || left.hops < 0) return undefined;
    if (link.path === undefined) return { address: NaN, attributes: [], scales: [], dataset: NO_VALUES };
    let object: Hdf5Object | undefined = link.path.startsWith("/") ? root : group;
    for (const part of link.path.split("/").filter((name) => name !== "" && name !== ".")) {
      const next: GroupLink | undefined = object?.links?.find(({ name }) => name === part);
      object &&= await follow(object, next, left);
    }
    return object;
  }

  const attributes: Attribute[] = [];
  const datasets: NamedDataset[] = [];
  const visited = new Set<Hdf5Object>();
  async function visit(group: Hdf5Object, prefix: string): Promise<void> {
    if (!group.links || visited.has(group)) return;
    visited.add(group);
    for (const [name, value] of group.attributes) attributes.push([prefix + name, value]);
    const members = await Promise.all(
      group.links.map(async (link) => ({ path: prefix + link.name, object: await follow(group, link) })),
    );
    for (const { path, object } of members)
      if (object?.dataset) datasets.push({ path, ...object, dataset: object.dataset });
    for (const { path, object } of members) if (object) await visit(object, `${path}/`);
  }
  await visit(root, "");
  return { attributes, datasets };
}
