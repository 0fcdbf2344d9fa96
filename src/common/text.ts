const CONTROLS = /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;

/** Most text needs no cleaning, and this test is far quicker than cleaning it. */
const isPlain = (text: string): boolean => !/[^ -~]|^ | (?: |$)/.test(text);

/** Makes text from a server safe for one line of a terminal or a log. */
export const printable = (text: string): string =>
  text.replace(CONTROLS, (character) => (/\s/.test(character) ? " " : "\ufffd"));

/** Trims prose and drops the characters that databases refuse, keeping line breaks. */
export const tidy = (text: string): string =>
  isPlain(text)
    ? text
    : text.replace(CONTROLS, (character) => (character === "\n" || character === "\t" ? character : "")).trim();

export const oneLine = (text: string): string => (isPlain(text) ? text : tidy(text.replace(/\s+/g, " ")));

export const shorten = (text: string, length: number): string =>
  text.length <= length ? text : `${tidy(text.slice(0, length - 1))}…`;

/** A whole number with commas between its thousands. The first call of `toLocaleString` would add 30 ms to a start. */
export const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const plural = (count: number, noun: string): string => `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Reads a number as servers write it: decimal comma, Unicode minus, no leading zero, or a CDL type suffix. */
export function readNumber(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const plain = text.trim().replaceAll("\u2212", "-").replace(",", ".");
  const [, digits] = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[fd]?$/i.exec(plain) ?? [];
  return digits !== undefined && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}

/** Encodes one part of a URL. Unlike `encodeURIComponent` it takes any text. */
export const percentEncode = (text: string): string => encodeURIComponent(text.toWellFormed());

export const encodeSegments = (path: string): string => path.split("/").map(percentEncode).join("/");

/** Undoes percent-encoding, leaving anything that is not valid encoding as it is. */
export const percentDecode = (text: string): string =>
  text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((row[j] ?? 0) + (a[i] === b[j] ? 0 : 1), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** ` Did you mean "x"?` if one of `known` is close to `word`, else "". */
export function suggestion(word: string, known: readonly string[]): string {
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, "");
  const [best] = known
    .map((candidate) => ({ candidate, distance: editDistance(fold(word), fold(candidate)) }))
    .sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, word.length / 3) ? ` Did you mean "${best.candidate}"?` : "";
}
