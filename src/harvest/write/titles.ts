/** Keeps two Collections from sharing a title. */
import { groupBy } from "../../common/lists.js";
import { wordsOf } from "../../thredds/names.js";

/** An id's words. In `0_25deg` and `v2_1` the underscore was a decimal point. */
const partsOf = (id: string): string[] =>
  id.replace(/(?<=(?:^|_)(?:v\d+|\d{1,2}))_(?=\d{1,3}(?!\d))/g, ".").split(/[\s_]+/);

const withDetail = (title: string, detail: string): string =>
  title.endsWith(")") ? `${title.slice(0, -1)}, ${detail})` : `${title} (${detail})`;

/**
 * Gives Collections that have one title the words of their ids that tell them apart.
 *
 * @param generated the Collections whose titles may be changed
 * @param fixed those whose titles a person or a plugin chose
 * @returns a title for the id of each that is generated
 */
export function distinctTitles(
  generated: { id: string; title: string }[],
  fixed: { id: string; title: string }[],
): Map<string, string> {
  const keyOf = ({ title }: { title: string }): string => title.toLowerCase();
  const namesakes = groupBy([...generated, ...fixed], keyOf);
  const shared = new Map(
    [...namesakes].map(([key, [first, ...others]]) => [
      key,
      partsOf(first.id).filter((part) => others.every(({ id }) => partsOf(id).includes(part))),
    ]),
  );
  const proposed = generated.map(({ id, title }) => {
    const isKnown = (part: string): boolean => wordsOf(part).every((word) => wordsOf(title).includes(word));
    const detail = partsOf(id).filter((part) => !shared.get(keyOf({ title }))?.includes(part) && !isKnown(part));
    return { id, plain: title, title: detail.length > 0 ? withDetail(title, detail.join(" ")) : title };
  });
  const still = groupBy([...proposed, ...fixed], keyOf);
  const isAlone = (title: string): boolean => still.get(keyOf({ title }))?.length === 1;
  return new Map(proposed.map(({ id, plain, title }) => [id, isAlone(title) ? title : withDetail(plain, id)]));
}
