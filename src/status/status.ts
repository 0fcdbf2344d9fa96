/** The state of a tree, from its files alone. It takes no lock and makes no request, so it works during a harvest. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { formatInstant, readCalendar } from "../cf/calendar.js";
import { digest } from "../common/digest.js";
import { isText, listOf, nonEmptyText, objectOf, parseObject, type JsonObject } from "../common/json.js";
import { byText, unique } from "../common/lists.js";
import { timesOf } from "../stac/extent.js";
import { MOVING, undatedPath } from "../stac/series.js";
import { FEATURE_TYPE, FREQUENCY, SERIES } from "../stac/types.js";
import { TIMELESS_FILE } from "../tree/files.js";
import { ROOT_PATH } from "../tree/layout.js";
import { openTree } from "../tree/read-tree.js";
import { walkTree, type DeadEnd } from "../tree/walk-tree.js";
import { dataVariables, faultyFile, fileNameOf, isUndated, NO_TIME, pathIn } from "./faults.js";
import { findGaps, type SeriesTimes } from "./gaps.js";
import { readRuns } from "./runs.js";
import type { CollectionStatus, FaultyFile, SeriesStatus, Status } from "./types.js";

export interface StatusListeners {
  onFaultyFile?: (file: FaultyFile) => Promise<void> | void;
  signal?: AbortSignal;
}

type NamedSeries = SeriesTimes & Pick<SeriesStatus, "isStated" | "example" | "variables">;

const instantOf = (time: number): string | null => (Number.isFinite(time) ? formatInstant(time) : null);

/** An Item of an older tree, or of another program, is put with those that have its name, variables and box. */
function seriesIdOf(item: JsonObject, properties: JsonObject): string {
  const stated = nonEmptyText(properties[SERIES]);
  if (stated) return stated;
  const names = dataVariables(properties).map(([name]) => name);
  return digest(JSON.stringify([undatedPath(fileNameOf(item)), names, item["bbox"]]), 8);
}

function newSeries(id: string, item: JsonObject, properties: JsonObject): NamedSeries {
  const axes = Object.values(objectOf(properties["cube:dimensions"])).map(objectOf);
  const step = nonEmptyText(axes.find(({ type }) => type === "temporal")?.["step"]);
  const calendar = nonEmptyText(properties["tds2stac:calendar"]);
  return {
    id,
    isStated: id === properties[SERIES],
    example: fileNameOf(item),
    variables: dataVariables(properties).map(([name]) => name),
    files: [],
    // The step within a swath or a track says nothing of when the next file is due.
    frequency: MOVING.some((type) => type === properties[FEATURE_TYPE])
      ? undefined
      : (nonEmptyText(properties[FREQUENCY]) ?? step),
    hasSteps: step !== undefined,
    calendar: calendar === undefined ? undefined : readCalendar(calendar),
  };
}

/** Sums up one Collection as its Items come, and keeps only their times. */
class CollectionTally {
  readonly #series = new Map<string, NamedSeries>();
  readonly #faults = { place: 0, time: 0, title: 0, license: 0, units: 0, guess: 0 };
  #items = 0;
  #newestData = -Infinity;
  #newestFile = -Infinity;

  constructor(
    readonly id: string,
    readonly document: JsonObject,
  ) {}

  addItem(item: JsonObject): void {
    const properties = objectOf(item["properties"]);
    const [start, end = start] = isUndated(properties) ? [] : timesOf(properties);
    this.#items += 1;
    this.#newestFile = Math.max(this.#newestFile, Date.parse(String(properties["updated"])) || (end ?? -Infinity));
    if (start === undefined || end === undefined) return;
    this.#newestData = Math.max(this.#newestData, end);
    const id = seriesIdOf(item, properties);
    const series = this.#series.get(id) ?? newSeries(id, item, properties);
    this.#series.set(id, series);
    const run = Date.parse(String(properties["forecast:reference_datetime"]));
    series.files.push(Number.isNaN(run) ? { start, end } : { start, end, run });
  }

  addFaults({ faults }: FaultyFile): void {
    for (const fault of unique(faults.map((one) => one.fault))) this.#faults[fault] += 1;
  }

  finish(): CollectionStatus {
    const judged = [...this.#series.values()].map((series) => ({ ...series, ...findGaps(series) }));
    return {
      id: this.id,
      title: nonEmptyText(this.document["title"]) ?? this.id,
      items: this.#items,
      newestData: instantOf(this.#newestData),
      newestFile: instantOf(this.#newestFile),
      staleAfter: nonEmptyText(this.document["tds2stac:stale"]),
      series: judged.map(({ id, isStated, example, variables, files, frequency = null }) => ({
        id,
        isStated,
        example,
        variables,
        items: files.length,
        start: formatInstant(files.reduce((first, { start }) => Math.min(first, start), Infinity)),
        end: formatInstant(files.reduce((last, { end }) => Math.max(last, end), -Infinity)),
        frequency,
      })),
      gaps: judged.flatMap(({ gaps }) => gaps),
      faults: this.#faults,
    };
  }
}

/** The datasets that have no Item, since they have not even a modified date. A harvest lists them. */
function timelessFiles(dir: string): FaultyFile[] {
  const file = join(dir, TIMELESS_FILE);
  const text = existsSync(file) ? readFileSync(file, "utf8") : "[]";
  return listOf(parseObject(`{"datasets":${text}}`)?.["datasets"])
    .map(objectOf)
    .flatMap(({ collection, identity }) =>
      isText(collection) && isText(identity) ? [{ collection, name: pathIn(identity), faults: [NO_TIME] }] : [],
    );
}

/** @throws {HarvestError} if the folder is not a tree, and no harvest has tried to make it one */
export async function statusOfTree(dir: string, { onFaultyFile, signal }: StatusListeners = {}): Promise<Status> {
  const runs = readRuns(dir);
  const unreadable: Status["unreadable"] = { count: 0, examples: [] };
  const tallies = new Map<string, CollectionTally>();
  const tallyOf = (id: string, document: JsonObject = {}): CollectionTally => {
    const tally = tallies.get(id) ?? new CollectionTally(id, document);
    tallies.set(id, tally);
    return tally;
  };
  const addFaults = async (file: FaultyFile | undefined): Promise<void> => {
    if (!file) return;
    tallyOf(file.collection).addFaults(file);
    await onFaultyFile?.(file);
  };
  const deadEnd = (end: DeadEnd): void => {
    if (end.kind === "failed" && ++unreadable.count <= 10) unreadable.examples.push(`${end.path} ${end.reason}.`);
  };
  if (runs.length === 0 || existsSync(join(dir, ROOT_PATH)))
    await walkTree(
      openTree(dir),
      async (document, { collection }) => {
        if (document["type"] === "Collection") tallyOf(String(document["id"]), document);
        if (document["type"] !== "Feature") return;
        const id = nonEmptyText(document["collection"]) ?? collection?.id ?? "";
        tallyOf(id).addItem(document);
        await addFaults(faultyFile(document, id));
      },
      { deadEnd, signal },
    );
  for (const file of timelessFiles(dir)) await addFaults(file);
  const collections = [...tallies.values()].map((tally) => tally.finish()).sort((a, b) => byText(a.id, b.id));
  return { runs, collections, unreadable };
}
