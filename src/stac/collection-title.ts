import { unique } from "../common/lists.js";
import { oneLine, percentDecode } from "../common/text.js";
import { catalogFolders, isEdition, isFileName, isFiller, undated, wordsOf } from "../thredds/names.js";
import { capitalised } from "./collection-words.js";
import { ownTitle, partsOfName } from "./item-title.js";

/** What an administrator who changed nothing calls a catalog. */
const isBoilerplate = (name: string): boolean => /default catalog|must change this|^catalog$/i.test(name);

/** The first of a catalog's names that a person wrote. A scan labels it with its folder's name. */
export function writtenName(url: string, names: string[]): string | undefined {
  const path = percentDecode(url);
  const isFolder = (name: string): boolean =>
    name.endsWith("/") || path.includes(`/${name.replace(/^\//, "")}/`) || path.endsWith(name);
  return names.map(oneLine).find((name) => name && !isFolder(name) && !isFileName(name) && !isBoilerplate(name));
}

/** The last resort, for files of which nothing is known: the folders of a catalog's address. */
export function titleFromUrl(url: string): string {
  const folder = catalogFolders(url).findLast((name) => undated(name) !== "");
  return withEditions(`Files of ${folder === undefined ? new URL(url).hostname : oneLine(folder)}`, url);
}

const isLoose = (word: string): boolean => wordsOf(word).every(isFiller) && !/^(data|dataset|output)/i.test(word);

/** Words that wait for another, so that no title can end with them. */
const UNFINISHED =
  /^(located|taken|situated|moored|deployed|collected|measured|recorded|observed|based|derived|prepared|produced|initiali[sz]ed|valid|covering|using|between|during|sea|surface|mean|total|no\.?)$/i;
const STARTS_PHRASE = /^(at|by|for|from|in|near|of|off|on|over|to|with|between|during|since|[-–|]|\(.*)$/i;

function phrasesOf(words: string[]): string[][] {
  const phrases: string[][] = [];
  words.forEach((word, index) => {
    const isFirst = index === 0 || STARTS_PHRASE.test(word) || /[,:;)]$/.test(words[index - 1] ?? "");
    if (isFirst) phrases.push([]);
    phrases.at(-1)?.push(word);
  });
  return phrases;
}

const bare = (word: string): string => word.replace(/[,:;]$/, "");
const saysSomething = (words: string[]): boolean =>
  wordsOf(words.join(" ")).some((word) => !isFiller(word) && !isEdition(word));

/** The phrases of a title that all files share, so that none is cut short. The first need only be half the same. */
function sharedPhrases(words: string[], common: Set<string>): string[] {
  const kept: string[] = [];
  phrasesOf(words).forEach((phrase, index) => {
    const shared = phrase.filter((word) => common.has(bare(word)));
    const differs = shared.length < phrase.length;
    const isEnough = index === 0 ? shared.length * 2 >= phrase.length : !differs && kept.length > 0;
    if (isEnough) kept.push(...shared);
    if (differs) while (isLoose(kept.at(-1) ?? "x") || UNFINISHED.test(kept.at(-1) ?? "")) kept.pop();
  });
  return kept;
}

/** What the titles of all files have in common, if that is a title itself. */
export function commonTitle(itemTitles: Iterable<string>): string | undefined {
  let [first, previous]: (string | undefined)[] = [];
  let common = new Set<string>();
  for (const itemTitle of itemTitles) {
    const title = ownTitle(itemTitle);
    if (title === undefined || title === previous) continue;
    // A title that was too long ends in the midst of a word.
    const words = title.split(" ").flatMap((word) => (word.endsWith("…") ? [] : bare(word)));
    common = new Set(first === undefined ? words : words.filter((word) => common.has(word)));
    [first, previous] = [first ?? title, title];
  }
  const words = first?.split(" ") ?? [];
  if (words.every((word) => common.has(bare(word)))) return first;
  const shared = sharedPhrases(words, common);
  const title = shared.slice(shared.findIndex((word) => !isLoose(word))).join(" ");
  return saysSomething(shared) ? capitalised(title.replace(/[\s,:;(-]+$/, "")) : undefined;
}

/** A title with the year, version or frequency that its folders name, since the next folder's files have it too. */
export function withEditions(title: string, url: string): string {
  const known = wordsOf(title);
  const details = catalogFolders(url)
    .flatMap((folder) =>
      undated(folder) === ""
        ? [folder]
        : partsOfName(folder)
            .flatMap((part) => part.split("-"))
            .filter(namesEdition),
    )
    .filter(
      (detail) => !wordsOf(detail).every((word) => known.includes(word) || known.includes(word.replace(/^v/, ""))),
    );
  return details.length > 0 ? `${title} (${oneLine(unique(details).join(", "))})` : title;
}

const namesEdition = (part: string): boolean => isEdition(part.toLowerCase().replace(/[._]/g, ""));
