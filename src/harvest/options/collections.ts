/** The entries of `collections`, by which an archive's owner says what the Collections are. */
import { recordOf, type JsonObject } from "../../common/json.js";
import {
  option,
  record,
  several,
  STRING,
  STRINGS,
  text,
  WEB_URL,
  type Table,
  type ValuesOf,
  type ValueType,
} from "../../options/kinds.js";
import type { Link, Provider } from "../../stac/types.js";
import { ASSETS } from "./assets.js";
import { ITEMS } from "./items.js";
import { OUTPUT } from "./output.js";

const TEMPLATE = text("TEXT", "text, in quotes if it is a number or starts with {");
const ROLES = { type: "array", items: { enum: ["producer", "licensor", "processor", "host"] } };
const OBJECTS = { type: "array", items: { type: "object" } };

const PROVIDER = record<Provider>(
  { name: STRING, description: STRING, roles: ROLES, url: STRING },
  ["name"],
  "an object with name, and any of description, url, roles (a list of producer, licensor, processor, host)",
);

const CONTACT = record<JsonObject>(
  {
    ...recordOf(["name", "organization", "position", "identifier", "description", "email"].map((key) => [key, STRING])),
    ...recordOf(["emails", "phones", "addresses", "links"].map((key) => [key, OBJECTS])),
    contactInstructions: STRING,
    logo: { type: "object" },
    roles: STRINGS,
  },
  [],
  "an object with name or organization, and any of email and the fields of STAC's contacts extension",
);

const LINK = record<Link>(
  {
    rel: { ...STRING, not: { enum: ["self", "root", "parent", "child", "item"] } },
    href: STRING,
    type: STRING,
    title: STRING,
  },
  ["rel", "href"],
  "an object with rel (not self, root, parent, child or item) and href, and any of type, title",
);

const THUMBNAIL: ValueType<string | boolean> = {
  schema: { type: ["string", "boolean"], pattern: "^\\S+[/.]\\S" },
  expects: "an image's address, or true or false",
};

/** What an entry says of its Collection. Any text in these may hold `{templates}`. */
export const FIELDS = {
  id: option(TEMPLATE, "id of the Collection; {name} stands for a group of pathPattern"),
  title: option(TEMPLATE, "title of the Collection"),
  description: option(TEMPLATE, "description of the Collection, in Markdown"),
  license: option(OUTPUT.license, "licence of the Collection and its Items"),
  keywords: option(several(TEMPLATE), "keywords of the Collection, which are added to those of its Items"),
  providers: option(several(PROVIDER), "providers of the Collection and its Items"),
  doi: option(
    text("DOI", "a DOI such as 10.5555/abc", "^(doi:|https?://(dx\\.)?doi\\.org/)?10\\.\\d{4,9}/\\S+$"),
    "DOI of the Collection and its Items",
  ),
  contacts: option(several(CONTACT), "whom to ask about the Collection"),
  links: option(several(LINK), "further links of the Collection"),
  thumbnail: option(THUMBNAIL, "the Collection's image; or true or false, for a small WMS image of each Item"),
  stale: option(
    text(
      "AGE",
      "an age such as 2d, or none",
      "^(none|\\d+(\\.\\d+)? ?(s|m|h|d|w|(sec|second|min|minute|hour|day|week)s?))$",
    ),
    "how old its newest file may be before `status --stale` fails; none for a finished archive",
  ),
};

const { stacVersion: _forWholeTree, ...OWN_ITEMS } = ITEMS;
const { thumbnail: _amongFields, ...OWN_ASSETS } = ASSETS;
const { split, cubes, collectionAssets, collectionThumbnail, collectionOverview } = OUTPUT;

/** The options of a harvest that an entry may set for its own datasets. */
export const OVERRIDES = {
  split,
  cubes,
  collectionAssets,
  collectionThumbnail,
  collectionOverview,
  ...OWN_ITEMS,
  ...OWN_ASSETS,
};

const KEYS = {
  include: option(several(text("GLOB")), "take the datasets whose path matches (default: all)"),
  exclude: option(several(text("GLOB")), "but not those whose path matches"),
  catalog: option(WEB_URL, "the catalog that describes it (default: the folder that include names)"),
  ...FIELDS,
  ...OVERRIDES,
};

/** An entry has no defaults, since what it does not say is the harvest's to say. */
export const ENTRY: Table = recordOf(
  Object.entries(KEYS).map(([name, kind]) => [name, { ...kind, default: undefined }]),
);

export type CollectionEntry = ValuesOf<typeof KEYS> & { id: string };
export type CollectionFields = Omit<ValuesOf<typeof FIELDS>, "id">;

const ANY_ENTRY: ValueType<CollectionEntry> = { ...record({}, [], "an object with an id"), schema: { type: "object" } };

export const COLLECTIONS = {
  collections: option(several(ANY_ENTRY), 'a Collection and its datasets: {"id":"sst","include":"sst/**"}'),
};

export const wantsCubes = (settings: { cubes?: boolean; collections?: CollectionEntry[] }): boolean =>
  [settings, ...(settings.collections ?? [])].some((options) => options.cubes);
