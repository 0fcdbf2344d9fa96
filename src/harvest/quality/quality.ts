/** How well an Item is described, and whether another may take its place. */
import { isObject, listOf, objectOf, type JsonObject } from "../../common/json.js";
import { unique } from "../../common/lists.js";
import type { Provenance, Trust } from "../../describe/provenance.js";
import type { Quality } from "../../ledger/quality.js";
import type { Outcome } from "../../net/status.js";
import { IDENTITY } from "../../stac/types.js";

/** A service that was asked about a dataset. `problem` and `outcome` say why it gave nothing, or not all. */
export interface ServiceAnswer {
  source: string;
  problem?: string;
  outcome?: Outcome;
}

/** What came of asking about an Item's datasets. */
export interface Appraisal {
  quality: Quality;
  /** What should have answered and did not. */
  gaps: Required<ServiceAnswer>[];
  /** Whether it lacks nothing, whatever did not answer. */
  complete: boolean;
}

const RANKS: Record<Trust, number> = { catalog: 1, stated: 2, rough: 3, computed: 4, measured: 5 };

/** The sources that give the values of a file, and not a server's summary of them. */
const ROUTES = ["dap2", "dap4", "file"];

const DOCUMENT = "document:";

/** A service's document that a rule or a hook asked for. What they made of it cannot be told from the Item. */
export const documentOf = (service: string): string => DOCUMENT + service;

function rankOf(origin: Provenance["time"]): number {
  if (origin === undefined || origin.source === "modified") return 0;
  if (origin.source === "option") return RANKS.measured;
  return RANKS[("trust" in origin && origin.trust) || "catalog"];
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

const gapsIn = (asked: ServiceAnswer[]): Required<ServiceAnswer>[] =>
  asked.flatMap(({ source, problem, outcome = "failed" }) =>
    problem === undefined ? [] : [{ source, problem, outcome }],
  );

const answersIn = (asked: ServiceAnswer[]): string[] =>
  asked
    .map(({ source }) => source)
    .filter((source) => !asked.some((entry) => entry.source === source && entry.problem));

/** A value may come from a service that was asked about another file with the same axes. */
const servicesBehind = ({ footprint, time }: Provenance): string[] =>
  [footprint, time].flatMap((origin) =>
    origin && rankOf(origin) === RANKS.measured && "trust" in origin ? origin.source : [],
  );

const hasHeader = ({ variables }: Provenance): boolean => variables !== undefined && variables !== "catalog";

/**
 * @param members where the description of each of its files came from
 * @param documents what rules and hooks asked for
 * @param item what was made, to which hooks may have added what the server did not give
 */
export function appraise(members: Provenance[], documents: ServiceAnswer[], item: JsonObject = {}): Appraisal {
  const sum = (rank: (member: Provenance) => number): number => members.reduce((total, one) => total + rank(one), 0);
  const asked = [...members.map((member) => member.asked), documents];
  const gaps = asked.flatMap(gapsIn);
  // Only ncISO's summary is sure to add nothing to the values. DAP, for one, may show others than the file does.
  const mayHaveCost = ({ source, outcome }: ServiceAnswer): boolean => outcome === "failed" && source !== "ncml";
  const shown = qualityOfItem(item);
  const isComplete = (member: Provenance): boolean =>
    hasHeader(member) && Math.min(rankOf(member.footprint), rankOf(member.time)) >= RANKS.computed;
  return {
    quality: {
      footprint: sum(({ footprint }) => rankOf(footprint)) || shown.footprint,
      time: sum(({ time }) => rankOf(time)) || shown.time,
      headers: sum((member) => Number(hasHeader(member))),
      answered: unique([...asked.flatMap(answersIn), ...members.flatMap(servicesBehind)]).sort(),
    },
    gaps,
    complete: members.every(isComplete) && !gaps.some(mayHaveCost),
  };
}

/**
 * The gap for whose sake a stored Item must stay: one that it did not have, and without which it would be worse.
 * A poorer description with no such gap is the truth, as the file or the options have changed.
 */
export function reasonToKeep(stored: Quality, { quality, gaps }: Appraisal): Required<ServiceAnswer> | undefined {
  const answeredThen = ({ source, outcome }: Required<ServiceAnswer>): boolean =>
    stored.answered?.includes(source) ?? (outcome === "failed" || ROUTES.includes(source));
  const lost = gaps.filter(answeredThen);
  const lostDocument = lost.find(({ source }) => source.startsWith(DOCUMENT));
  if (lostDocument) return lostDocument;
  if (quality.headers < stored.headers) return lost[0] ?? gaps[0];
  // Once the file's own values have been read, only having nothing is worse than what a server said of them.
  const valuesRead = ROUTES.some(
    (route) => quality.answered?.includes(route) && !gaps.some(({ source }) => source === route),
  );
  const isWorse = (now: number, then: number): boolean => now < then && (now === 0 || !valuesRead);
  return isWorse(quality.footprint, stored.footprint) || isWorse(quality.time, stored.time) ? lost[0] : undefined;
}
