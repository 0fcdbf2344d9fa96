import { oneLine, percentDecode } from "../common/text.js";
import { catalogFolders, isEdition, isFileName, isFiller, undated, wordsOf } from "../thredds/names.js";
import { ownTitle } from "./item-title.js";

/** What an administrator who changed nothing calls a catalog. */
const isBoilerplate = (name: string): boolean => /default catalog|must change this|^catalog$/i.test(name);

/** The first of a catalog's names that a person wrote. A scan labels it with its folder's name. */
export function writtenName(url: string, names: string[]): string | undefined {
  const path = percentDecode(url);
  const isFolder = (name: string): boolean =>
    name.endsWith("/") || path.includes(`/${name.replace(/^\//, "")}/`) || path.endsWith(name);
  return names.map(oneLine).find((name) => name && !isFolder(name) && !isFileName(name) && !isBoilerplate(name));
}

const capitalised = (word: string): string =>
  word === word.toLowerCase() ? word.charAt(0).toUpperCase() + word.slice(1) : word;

/** The last resort: the folders of a catalog's address, after any proxy's path. */
export function titleFromUrl(url: string, part = ""): string {
  const words = [...catalogFolders(url).slice(-4), part].flatMap((folder) => folder.split(/[\s_]+/));
  return oneLine(words.map(capitalised).join(" ")) || new URL(url).hostname;
}

const isLoose = (word: string): boolean => wordsOf(word).every(isFiller) && !/^(data|dataset|output)/i.test(word);

/** The words that the titles of all files have in common, if that is the better part of a title. */
export function commonTitle(itemTitles: Iterable<string>): string | undefined {
  let common: string[] | undefined;
  let [previous, shortest, differ] = ["", Infinity, false];
  for (const itemTitle of itemTitles) {
    const title = ownTitle(itemTitle);
    if (title === undefined || title === previous) continue;
    const words = title.split(" ");
    differ ||= common !== undefined;
    common = (common ?? words).filter((word) => words.includes(word));
    [previous, shortest] = [title, Math.min(shortest, words.length)];
  }
  if (!common || !differ) return common?.join(" ");
  const words = common.slice(
    common.findIndex((word) => !isLoose(word)),
    common.findLastIndex((word) => !isLoose(word)) + 1,
  );
  const title = words.join(" ").replace(/[\s,:;(-]+$/, "");
  const saysSomething = wordsOf(title).some((word) => !isFiller(word) && !isEdition(word));
  return saysSomething && words.length * 2 >= shortest ? title.charAt(0).toUpperCase() + title.slice(1) : undefined;
}

/** The files' title, and the year, version or frequency of their folder, since the next folder's files have it too. */
export function titleFromFiles(title: string, url: string): string {
  const known = wordsOf(title);
  const tells = (folder: string): boolean => undated(folder) === "" || wordsOf(folder).some(isEdition);
  const details = catalogFolders(url)
    .filter(tells)
    .filter((folder) => !wordsOf(folder).every((word) => known.includes(word)));
  return details.length > 0 ? `${title} (${oneLine(details.join(", "))})` : title;
}
