/** Free text, as it goes into FTS5 and as it is asked of it. */

/** A word that nobody types, so that no phrase runs from one text into the next. */
const BETWEEN_TEXTS = " \ue000 ";

/** FTS5 takes accents off, but Unicode counts these as letters of their own. */
const PLAIN_LETTERS: Record<string, string> = {
  ø: "o",
  æ: "ae",
  œ: "oe",
  ß: "ss",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
};

const plain = (text: string): string =>
  text.toLowerCase().replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);

export const indexedText = (texts: string[]): string => plain(texts.join(BETWEEN_TEXTS)).toWellFormed();

/** Only letters and digits reach FTS5, so none of its own syntax can. */
function phraseOf(text: string): string {
  const words = plain(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return `"${words.join(" ")}"${words.length > 0 && text.trim().endsWith("*") ? "*" : ""}`;
}

/** The FTS5 query for any of the terms, each of which is phrases with AND between them. */
export const matchOf = (terms: string[]): string =>
  terms.map((term) => `(${term.split(" AND ").map(phraseOf).join(" AND ")})`).join(" OR ");
