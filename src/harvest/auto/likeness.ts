/** Whether two series are parts of one product. */
import { isEdition, isFiller, stemOf, withoutNumbers, wordsOf } from "../../thredds/names.js";
import type { Sample } from "./sample.js";
import { isProject, OTHERS, WHOLE, type NameGroup } from "./series.js";

export interface Sampled extends Pick<NameGroup, "folders" | "pattern"> {
  /** Those of a few of its files. */
  names: string[];
  /** The title of its catalog, if a person wrote one. */
  heading?: string;
  /** There is none if no service can read its files. */
  sample?: Sample;
}

/** Why two series belong together. */
export type Bond = "folder" | "project" | "variables" | "members" | "stations" | "names";

/** One of two series that are compared, with the folders that the other does not have. */
interface Side<S = Sample> {
  pattern: string;
  folders: string[];
  /** The words of the name of one of its files. */
  nameWords: string[];
  /** Whether its files' names hold the name of one of those folders. */
  isNamedForFolder: boolean;
  /** The words of those folders, and those of its files' names that the other's lack. */
  words: string[];
  sample: S;
}

/** The words of a pattern that its files' producer chose. */
export const wordsOfPattern = (pattern: string): string[] =>
  wordsOf(stemOf(pattern)).filter((word) => word.length > 1 && !isFiller(word));

const without = (words: string[], others: string[]): string[] => words.filter((word) => !others.includes(word));

function sideOf(series: Sampled, other: Sampled): Side<Sample | undefined> {
  const folders = without(series.folders, other.folders);
  const inNames = without(wordsOfPattern(series.pattern), wordsOfPattern(other.pattern));
  const name = series.names.join("/").toLowerCase();
  return {
    pattern: series.pattern,
    folders,
    nameWords: wordsOfPattern(withoutNumbers(series.names[0] ?? "")),
    isNamedForFolder: folders.some((folder) => name.includes(folder.toLowerCase())),
    words: [...folders.flatMap(wordsOf), ...inNames],
    sample: series.sample,
  };
}

/** The share of their entries that two lists have in common, from 0 to 1. */
function overlap(a: string[], b: string[]): number {
  const all = new Set([...a, ...b]);
  return all.size === 0 ? 0 : [...all].filter((entry) => a.includes(entry) && b.includes(entry)).length / all.size;
}

/** Daily and monthly means, or versions 1 and 2, are two products however alike their files are. */
function areEditions(a: Side<Sample | undefined>, b: Side<Sample | undefined>): boolean {
  const editions = ({ words, sample }: typeof a): string =>
    without(words.filter(isEdition), sample?.variables ?? []).join();
  const versions = ({ folders }: typeof a): string => folders.filter((name) => /^v?\d+\.[\d.]+$/i.test(name)).join();
  const differ = (read: typeof editions): boolean => read(a) !== "" && read(b) !== "" && read(a) !== read(b);
  return differ(editions) || differ(versions);
}

/** Whether the folders are told apart by numbers or codes, as members, tiles and radar sites are. */
function areCoded(a: Side<unknown>, b: Side<unknown>): boolean {
  const isCode = (name: string): boolean => /^[A-Z]{4}$|^(?=.*\d)\w{2,8}$|^(mem|member|ens|run|control|ctl)/.test(name);
  const [first, second] = [a.folders.join("/"), b.folders.join("/")];
  if (first === "" || second === "") return false;
  return withoutNumbers(first) === withoutNumbers(second) || [...a.folders, ...b.folders].every(isCode);
}

const areNamedAlike = (a: Side<unknown>, b: Side<unknown>): boolean => a.pattern === b.pattern && a.pattern !== OTHERS;

/** `sst/sst_2020.nc` and `wind/wind_2020.nc` have one pattern too, but no word of it in common. */
const shareName = (a: Side<unknown>, b: Side<unknown>): boolean =>
  areNamedAlike(a, b) && a.nameWords.some((word) => b.nameWords.includes(word));

/** What a title says besides the dates, variables, stations and so on that set its series apart. */
const subjectOf = ({ sample, words }: Side): string[] =>
  without(wordsOf(sample.title ?? ""), [...words, ...sample.variableWords]).filter(
    (word) => !isFiller(word) && !isEdition(word) && !/^\d+$/.test(word),
  );

type Agreement = "same" | "close" | "silent" | "conflict";

function compareTitles(a: Side, b: Side): Agreement {
  if (a.sample.doi && b.sample.doi && a.sample.doi !== b.sample.doi) return "conflict";
  const [first, second] = [a.sample.title, b.sample.title];
  if (first && second && withoutNumbers(first) === withoutNumbers(second)) return "same";
  const [subject, other] = [subjectOf(a), subjectOf(b)];
  if (subject.length === 0 && other.length === 0) return "silent";
  return overlap(subject, other) >= 0.5 ? "close" : "conflict";
}

const shareVariables = (a: Side, b: Side): boolean => overlap(a.sample.variables, b.sample.variables) >= 0.5;
const shareArea = (a: Side, b: Side): boolean => a.sample.area === b.sample.area;

function isNamedForVariable({ sample, words, folders }: Side): boolean {
  const names = [...words, ...folders.map((folder) => folder.toLowerCase())];
  return sample.variables.some((variable) => names.includes(variable));
}

function areVariablesOfOne(a: Side, b: Side, titles: Agreement): boolean {
  if (!shareArea(a, b) || titles === "conflict") return false;
  const named = isNamedForVariable(a) && isNamedForVariable(b);
  if (titles === "same") return named || areNamedAlike(a, b);
  const haveOneEach = a.sample.variables.length === 1 && b.sample.variables.length === 1;
  if (titles === "close") return named || (haveOneEach && shareName(a, b));
  return named && (a.sample.title === b.sample.title || shareName(a, b));
}

/** Someone put them in one folder, so only plain differences set them apart. */
function differInOneFolder(a: Side, b: Side): boolean {
  const titles = compareTitles(a, b);
  if (titles === "same" || titles === "close") return false;
  const kinds = [a.sample.kind, b.sample.kind];
  if (kinds.includes("unplaced")) return false;
  if (kinds[0] !== kinds[1]) return true;
  if (kinds[0] !== "grid") return titles === "conflict" && overlap(a.sample.variables, b.sample.variables) === 0;
  if (shareVariables(a, b)) return titles === "conflict" && !shareArea(a, b);
  return titles === "conflict" || !shareArea(a, b);
}

function bondOfGrids(a: Side, b: Side, titles: Agreement): Bond | undefined {
  if (!shareVariables(a, b)) return areVariablesOfOne(a, b, titles) ? "variables" : undefined;
  if (titles === "conflict") return undefined;
  const isNested = a.folders.length === 0 || b.folders.length === 0;
  const isOnlyPacking = [...a.folders, ...b.folders].every((name) => /^(files?|data|agg\w*|ncml)$/i.test(name));
  // An aggregation lies beside the folder of its files.
  if (titles === "same" && shareArea(a, b) && (isNested || isOnlyPacking)) return "members";
  if (areCoded(a, b)) return areNamedAlike(a, b) || titles === "same" ? "members" : undefined;
  if (titles === "same") return shareName(a, b) || (areNamedAlike(a, b) && shareArea(a, b)) ? "members" : undefined;
  const untitled = !a.sample.title && !b.sample.title;
  return untitled && shareName(a, b) && shareArea(a, b) ? "members" : undefined;
}

const isTitledForFolder = ({ sample, folders }: Side): boolean =>
  folders.flatMap(wordsOf).some((word) => wordsOf(sample.title ?? "").includes(word));

/** Whether their files declare one project, and they lie in one folder that is named for it. */
function areInProjectFolder(a: Sampled, b: Sampled): boolean {
  const project = a.sample?.project;
  if (project === undefined || project !== b.sample?.project) return false;
  return a.folders.some((folder) => folder.toLowerCase() === project && b.folders.includes(folder));
}

/** Each station or cruise has a title and a place of its own, and often other instruments. */
function bondOfStations(a: Side, b: Side, titles: Agreement): Bond | undefined {
  const namedForFolder = a.isNamedForFolder && b.isNamedForFolder;
  const [prefix = ""] = a.pattern.split("{}");
  const sharePrefix = namedForFolder && b.pattern.startsWith(`${prefix}{}`) && wordsOfPattern(prefix).length > 0;
  const agree = titles === "same" || titles === "close";
  if (sharePrefix && a.folders.length === 1 && b.folders.length === 1) return "stations";
  const titlesMayDiffer = titles === "silent" || namedForFolder || [a, b].every(isTitledForFolder);
  if (shareVariables(a, b)) return agree || (areNamedAlike(a, b) && titlesMayDiffer) ? "stations" : undefined;
  if (areVariablesOfOne(a, b, titles)) return "variables";
  return namedForFolder && agree && (areCoded(a, b) || areNamedAlike(a, b)) ? "stations" : undefined;
}

/** Whether the catalog's author gave them titles that have little in common. */
function areHeadedApart(a: Sampled, b: Sampled): boolean {
  if (a.heading === undefined || b.heading === undefined || a.heading === b.heading) return false;
  const read = ({ heading = "", sample }: Sampled): string[] =>
    without(wordsOf(withoutNumbers(heading)), sample?.variableWords ?? []).filter((word) => !isFiller(word));
  const [first, second] = [read(a), read(b)];
  // Each station has a name of its own.
  const arePlaces = [a, b].every(({ sample }) => sample?.kind === "station" || sample?.kind === "track");
  return !arePlaces && first.length > 0 && second.length > 0 && overlap(first, second) < 0.5;
}

/** Nothing if they are different products. */
export function bondBetween(first: Sampled, second: Sampled): Bond | undefined {
  if (first.pattern === WHOLE || second.pattern === WHOLE) return undefined;
  if (isProject(first.pattern) || isProject(second.pattern))
    return first.pattern === second.pattern ? "project" : undefined;
  if (areInProjectFolder(first, second)) return "project";
  const [one, other] = [sideOf(first, second), sideOf(second, first)];
  if (areEditions(one, other) || areHeadedApart(first, second)) return undefined;
  const inOneFolder = first.folders.join("/") === second.folders.join("/");
  if (!one.sample || !other.sample) {
    if (inOneFolder) return "folder";
    return shareName(one, other) || (areNamedAlike(one, other) && areCoded(one, other)) ? "names" : undefined;
  }
  const [a, b] = [
    { ...one, sample: one.sample },
    { ...other, sample: other.sample },
  ];
  if (inOneFolder) return differInOneFolder(a, b) ? undefined : "folder";
  if (a.sample.kind !== b.sample.kind) return undefined;
  const titles = compareTitles(a, b);
  return a.sample.kind === "grid" ? bondOfGrids(a, b, titles) : bondOfStations(a, b, titles);
}
