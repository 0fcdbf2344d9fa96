/** Whether two groups of files are parts of one product. */
import { isEdition, isFiller, stemOf, withoutNumbers, wordsOf } from "../../thredds/names.js";
import { differInEdition, type EditionKind } from "./editions.js";
import { isOthers, isProject, WHOLE, type NameGroup } from "./groups.js";
import type { Sample } from "./sample.js";

export interface Sampled extends Pick<NameGroup, "folders" | "pattern"> {
  /** Those of a few of its files. */
  names: string[];
  /** The title of its catalog, if a person wrote one. */
  heading?: string;
  /** There is none if no service can read its files. */
  sample?: Sample;
}

/** Why two groups belong together. `beside` is only that they share a folder, and that too little is known of one. */
export type Bond = "folder" | "beside" | "project" | "variables" | "members" | "stations" | "names";

/** One of two groups that are compared, with the folders that the other does not have. */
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

/** The words of a pattern that its files' producer chose. `0.25deg` and `2_5km` are one each. */
export const wordsOfPattern = (pattern: string): string[] =>
  (stemOf(pattern.toLowerCase()).match(/(\d_(?=\d+(km|deg)))?([\p{L}\p{N}]|(?<=\d)\.(?=\d))+/gu) ?? []).filter(
    (word) => (word.length > 1 || /\d/.test(word)) && !isFiller(word),
  );

const without = (words: string[], others: string[]): string[] => words.filter((word) => !others.includes(word));

function sideOf(group: Sampled, other: Sampled): Side<Sample | undefined> {
  const folders = without(group.folders, other.folders);
  const inNames = without(wordsOfPattern(group.pattern), wordsOfPattern(other.pattern));
  const name = group.names.join("/").toLowerCase();
  return {
    pattern: group.pattern,
    folders,
    nameWords: wordsOfPattern(withoutNumbers(group.names[0] ?? "")),
    isNamedForFolder: folders.some((folder) => name.includes(folder.toLowerCase())),
    words: [...folders.flatMap(wordsOf), ...inNames],
    sample: group.sample,
  };
}

/** The share of their entries that two lists have in common, from 0 to 1. */
function overlap(a: string[], b: string[]): number {
  const all = new Set([...a, ...b]);
  return all.size === 0 ? 0 : [...all].filter((entry) => a.includes(entry) && b.includes(entry)).length / all.size;
}

const isInSitu = (sample: Sample | undefined): boolean => sample?.kind === "station";

export const isInOneFolder = (a: Pick<Sampled, "folders">, b: Pick<Sampled, "folders">): boolean =>
  a.folders.join("/") === b.folders.join("/");

/** Whether their paths, or the titles of two grids, name another version, resolution, level or frequency. */
function areEditions(a: Sampled, b: Sampled): boolean {
  const [title, otherTitle] = [a.sample?.title ?? "", b.sample?.title ?? ""];
  // Means of several periods lie in one folder under one title.
  const areMeans = isInOneFolder(a, b) && title !== "" && title === otherTitle;
  const kinds: EditionKind[] = ["version", "resolution", "level", "stream"];
  if (!areMeans) kinds.push("frequency");
  // Each station counts the versions of its own files.
  const areSites = isInSitu(a.sample) && a.sample?.area !== b.sample?.area;
  const pathOf = ({ folders, pattern, sample }: Sampled): string =>
    [...folders, ...wordsOfPattern(areSites ? withoutNumbers(pattern) : pattern)]
      .filter((piece) => !sample?.variables.includes(piece.toLowerCase()))
      .join("/");
  return (
    differInEdition(pathOf(a), pathOf(b), kinds) || (!isInSitu(a.sample) && differInEdition(title, otherTitle, kinds))
  );
}

function differInSpacing({ spacing: a }: Sample, { spacing: b }: Sample): boolean {
  if (!a || !b) return false;
  const ratio = Math.max(a.size, b.size) / Math.min(a.size, b.size);
  return ratio > (a.isRough || b.isRough ? 1.5 : 1.02);
}

/** Whether the folders are told apart by numbers or codes, as members, tiles and radar sites are. */
function areCoded(a: Side<unknown>, b: Side<unknown>): boolean {
  const isCode = (name: string): boolean => /^[A-Z]{4}$|^(?=.*\d)\w{2,8}$|^(mem|member|ens|run|control|ctl)/.test(name);
  const [first, second] = [a.folders.join("/"), b.folders.join("/")];
  if (first === "" || second === "") return false;
  return withoutNumbers(first) === withoutNumbers(second) || [...a.folders, ...b.folders].every(isCode);
}

const areNamedAlike = (a: Side<unknown>, b: Side<unknown>): boolean => a.pattern === b.pattern && !isOthers(a.pattern);

/** `sst/sst_2020.nc` and `wind/wind_2020.nc` have one pattern too, but no word of it in common. */
const shareName = (a: Side<unknown>, b: Side<unknown>): boolean =>
  areNamedAlike(a, b) && a.nameWords.some((word) => b.nameWords.includes(word));

const shareVariables = (a: Side, b: Side): boolean => overlap(a.sample.variables, b.sample.variables) >= 0.5;
const shareArea = (a: Side, b: Side): boolean => a.sample.area === b.sample.area;

/** The words for a date, a member, a scenario or the state of a file, which change within a product. */
const VARIES =
  /^\d+$|\d{4}|^((rcp|ssp|mem|member|ens|run|r)\d.*|historical|scenario|control|member|perturbed|mean|spread|final|interim|preliminary|provisional|latest)$/;

/** What a title says besides its dates and variables. */
const subjectOf = ({ sample }: Side): string[] =>
  without(wordsOf(sample.title ?? ""), sample.variableWords).filter((word) => !isFiller(word) && !VARIES.test(word));

type Agreement = "same" | "close" | "silent" | "conflict";

function compareTitles(a: Side, b: Side): Agreement {
  if (a.sample.doi && b.sample.doi && a.sample.doi !== b.sample.doi) return "conflict";
  const [first, second] = [a.sample.title, b.sample.title];
  if (first && second && withoutNumbers(first) === withoutNumbers(second)) return "same";
  if (!first !== !second && shareVariables(a, b)) return "silent";
  // A title may name the variable, station or tile that its path names. With none of those to differ, any word counts.
  const areTwins = shareVariables(a, b) && shareArea(a, b);
  const read = (side: Side): string[] =>
    subjectOf(side).filter((word) => areTwins || !(isEdition(word) || side.words.includes(word)));
  const [subject, other] = [read(a), read(b)];
  if (subject.length === 0 && other.length === 0) return "silent";
  if (areTwins && overlap(subject, other) === 1) return "same";
  if (areTwins && without(subject, other).length > 0 && without(other, subject).length > 0) return "conflict";
  return overlap(subject, other) >= 0.5 ? "close" : "conflict";
}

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

function bondOfGrids(a: Side, b: Side, titles: Agreement): Bond | undefined {
  if (!shareVariables(a, b)) return areVariablesOfOne(a, b, titles) ? "variables" : undefined;
  if (titles === "conflict") return undefined;
  const isOne =
    titles === "same"
      ? shareArea(a, b) || areCoded(a, b) || shareName(a, b)
      : (areCoded(a, b) && areNamedAlike(a, b)) || (shareName(a, b) && shareArea(a, b));
  return isOne ? "members" : undefined;
}

/** Whether the titles of two sites may differ only by the names of their places. */
function mayDifferByPlace(a: Side, b: Side): boolean {
  if (shareArea(a, b) || (a.sample.doi && b.sample.doi && !areNamedAlike(a, b))) return false;
  const isTitledForPath = ({ sample, words }: Side): boolean =>
    words.some((word) => wordsOf(sample.title ?? "").includes(word));
  if (areNamedAlike(a, b) && [a, b].every((side) => side.isNamedForFolder || isTitledForPath(side))) return true;
  const [first, second] = [subjectOf(a), subjectOf(b)];
  const common = first.length - without(first, second).length;
  return common > 0 && (first[0] === second[0] || common * 2 >= Math.min(first.length, second.length));
}

/** The same instrument at another site is the same product. */
function bondOfStations(a: Side, b: Side, titles: Agreement): Bond | undefined {
  if (shareVariables(a, b)) return titles !== "conflict" || mayDifferByPlace(a, b) ? "stations" : undefined;
  if (areVariablesOfOne(a, b, titles)) return "variables";
  const namedForFolder = a.isNamedForFolder && b.isNamedForFolder;
  const [prefix = ""] = a.pattern.split("{}");
  const sharePrefix = namedForFolder && b.pattern.startsWith(`${prefix}{}`) && wordsOfPattern(prefix).length > 0;
  // A network that names its files by site, where each site has other instruments.
  if (sharePrefix && a.folders.length === 1 && b.folders.length === 1 && !shareArea(a, b)) return "stations";
  const hasMoreSensors = titles === "close" && overlap(a.sample.variables, b.sample.variables) > 0 && !shareArea(a, b);
  const areAlike = areNamedAlike(a, b) || (namedForFolder && areCoded(a, b));
  return (titles === "same" || hasMoreSensors) && areAlike ? "stations" : undefined;
}

/** Tiles, and the scans of one radar at several sites, are about as tall as each other. */
function areOtherDomains({ sample: a }: Side, { sample: b }: Side): boolean {
  if (a.kind !== "grid" || !a.height || !b.height) return false;
  return Math.max(a.height, b.height) / Math.min(a.height, b.height) > 1.2;
}

function areOtherInstruments(a: Side, b: Side): boolean {
  const areBothInSitu = isInSitu(a.sample) && isInSitu(b.sample);
  const measureOtherThings = overlap(a.sample.variables, b.sample.variables) === 0;
  return areBothInSitu && measureOtherThings && !(isNamedForVariable(a) && isNamedForVariable(b));
}

/** Someone put them in one folder, so only plain differences set them apart. */
function bondInOneFolder(a: Side, b: Side, titles: Agreement): Bond | undefined {
  if (a.sample.kind === "unplaced" || b.sample.kind === "unplaced") return "beside";
  if (titles === "same") return "folder";
  if (a.sample.title && b.sample.title && (areOtherDomains(a, b) || areOtherInstruments(a, b))) return undefined;
  if (titles === "close") return "folder";
  if (isInSitu(a.sample) !== isInSitu(b.sample)) return undefined;
  if (!isInSitu(a.sample))
    return titles === "silent" && (shareVariables(a, b) || shareArea(a, b)) ? "folder" : undefined;
  return titles === "silent" || (shareVariables(a, b) && !shareArea(a, b)) ? "folder" : undefined;
}

/** Whether their files declare one project, and they lie in one folder that is named for it. */
function areInProjectFolder(a: Sampled, b: Sampled): boolean {
  const project = a.sample?.project;
  if (project === undefined || project !== b.sample?.project) return false;
  return a.folders.some((folder) => folder.toLowerCase() === project && b.folders.includes(folder));
}

/** Whether the catalog's author gave them titles that have little in common. */
function areHeadedApart(a: Sampled, b: Sampled): boolean {
  if (a.heading === undefined || b.heading === undefined || a.heading === b.heading) return false;
  const read = ({ heading = "", sample }: Sampled): string[] =>
    without(wordsOf(withoutNumbers(heading)), sample?.variableWords ?? []).filter((word) => !isFiller(word));
  const [first, second] = [read(a), read(b)];
  // Each station has a name of its own.
  const arePlaces = isInSitu(a.sample) && isInSitu(b.sample);
  return !arePlaces && first.length > 0 && second.length > 0 && overlap(first, second) < 0.5;
}

/** Nothing if they are different products. */
export function bondBetween(first: Sampled, second: Sampled): Bond | undefined {
  if (first.pattern === WHOLE || second.pattern === WHOLE) return undefined;
  if (isProject(first.pattern) || isProject(second.pattern))
    return first.pattern === second.pattern ? "project" : undefined;
  if (areInProjectFolder(first, second)) return "project";
  if (areEditions(first, second) || areHeadedApart(first, second)) return undefined;
  const [one, other] = [sideOf(first, second), sideOf(second, first)];
  if (!one.sample || !other.sample) {
    if (isInOneFolder(first, second)) return "beside";
    return shareName(one, other) || (areNamedAlike(one, other) && areCoded(one, other)) ? "names" : undefined;
  }
  if (differInSpacing(one.sample, other.sample)) return undefined;
  const a = { ...one, sample: one.sample };
  const b = { ...other, sample: other.sample };
  const titles = compareTitles(a, b);
  if (isInOneFolder(first, second)) return bondInOneFolder(a, b, titles);
  if (a.sample.kind === "grid" || b.sample.kind === "grid")
    return a.sample.kind === b.sample.kind ? bondOfGrids(a, b, titles) : undefined;
  return isInSitu(a.sample) === isInSitu(b.sample) ? bondOfStations(a, b, titles) : undefined;
}
