/** How well an Item is described, and whether another may take its place. */
import { isObject, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { groupBy, unique } from "../../common/lists.js";
import { isRoute, rankOf, type Miss, type Provenance } from "../../describe/provenance.js";
import type { Quality } from "../../ledger/quality.js";
import { IDENTITY } from "../../stac/types.js";

/** What came of asking about one file. */
export interface FileAnswers {
  path: string;
  sources: Provenance;
  /** Whether a route gave all the values that were asked of it. */
  wasRead: boolean;
  misses: Miss[];
  /** The documents that rules and hooks asked for and got. */
  documents: string[];
}

/** What came of asking about an Item's files. */
export interface QualityReport {
  quality: Quality;
  /** Each with the path of its file. */
  misses: (Miss & { path: string })[];
  /** Whether the files that have misses are described in full all the same, as far as can be told. */
  isWhole: boolean;
}

const DOCUMENT = "document:";

/** A service's document that a rule or a hook asked for. What they made of it cannot be told from the Item. */
export const documentOf = (service: string): string => DOCUMENT + service;

function rankOfOrigin(origin: Provenance["time"]): number {
  if (origin === undefined || origin.source === "modified") return 0;
  if (origin.source === "option") return rankOf("measured");
  return rankOf(("trust" in origin && origin.trust) || "catalog");
}

/** What an Item shows of its quality by itself: whether it has a footprint, a time and variables, but not how good. */
export function qualityOfItem(item: JsonObject): Quality {
  const properties = objectOf(item["properties"]);
  // Where there is no range, the modified date may be standing in; TDS2STAC always put it there.
  const ownInstant = IDENTITY in properties && properties["datetime"] !== properties["updated"];
  const variables = Object.values(objectOf(properties["cube:variables"]));
  return {
    footprint: Number(isObject(item["geometry"])),
    time: Number(Boolean(properties["start_datetime"]) || ownInstant),
    headers: Number(variables.some((variable) => listOf(objectOf(variable)["dimensions"]).length > 0)),
  };
}

function qualityOfFile({ sources, documents, wasRead }: FileAnswers): Quality {
  const { footprint, time, variables, asked } = sources;
  const answered = asked.filter(({ problem }) => problem === undefined).map(({ source }) => source);
  return {
    footprint: rankOfOrigin(footprint),
    time: rankOfOrigin(time),
    headers: Number(wasRead || (variables !== undefined && variables !== "catalog")),
    answered: unique([...answered, ...documents]).sort(),
  };
}

function isWhole(file: FileAnswers): boolean {
  const { footprint, time, headers } = qualityOfFile(file);
  return file.wasRead || (headers > 0 && Math.min(footprint, time) >= rankOf("computed"));
}

/** @param item what was made, to which hooks may have added what the server did not give */
export function reportOn(files: FileAnswers[], item: JsonObject = {}): QualityReport {
  const members = files.map((file): [string, Quality] => [file.path, qualityOfFile(file)]);
  const sum = (aspect: "footprint" | "time" | "headers"): number =>
    members.reduce((total, [, quality]) => total + quality[aspect], 0);
  const shown = qualityOfItem(item);
  return {
    quality: {
      footprint: sum("footprint") || shown.footprint,
      time: sum("time") || shown.time,
      headers: sum("headers"),
      answered: unique(members.flatMap(([, { answered = [] }]) => answered)).sort(),
      ...(files.length > 1 && { members: Object.fromEntries(members) }),
    },
    misses: files.flatMap(({ path, misses }) => misses.map((miss) => ({ ...miss, path }))),
    isWhole: files.filter(({ misses }) => misses.length > 0).every(isWhole),
  };
}

function missThatWorsens(then: Quality, now: Quality, misses: Miss[]): Miss | undefined {
  const lost = misses.filter(
    ({ source, outcome }) => then.answered?.includes(source) ?? (outcome === "failed" || isRoute(source)),
  );
  const lostDocument = lost.find(({ source }) => source.startsWith(DOCUMENT));
  if (lostDocument) return lostDocument;
  if (now.headers < then.headers) return lost[0] ?? misses[0];
  // Once the file's own values have been read, only having nothing is worse than what a server said of them.
  const wasRead = now.answered?.some(isRoute);
  const isWorse = (aspect: "footprint" | "time"): boolean =>
    now[aspect] < then[aspect] && (now[aspect] === 0 || !wasRead);
  return isWorse("footprint") || isWorse("time") ? lost[0] : undefined;
}

/**
 * The miss for whose sake a stored Item must stay: one that it did not have, and without which it would be worse.
 * A poorer description with no such miss is the truth, as the file or the options have changed.
 * A group is judged file by file, since its members come and go.
 */
export function reasonToKeep(stored: Quality, { quality, misses }: QualityReport): Miss | undefined {
  if (!stored.members) return missThatWorsens(stored, quality, misses);
  for (const [path, own] of groupBy(misses, (miss) => miss.path)) {
    const then = Object.hasOwn(stored.members, path) ? stored.members[path] : undefined;
    const miss = then && missThatWorsens(then, quality.members?.[path] ?? quality, own);
    if (miss) return miss;
  }
  return undefined;
}
