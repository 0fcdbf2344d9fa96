/** All that a file format may know of where its bytes come from. */
export interface Bytes {
  /** Infinity if the source does not say. A slice then comes short where the file ends. */
  size: number;
  /**
   * The bytes from `start` up to `end`, which is at most `size`. They are shared, and must not be changed.
   * A reader asks for all that it knows it needs in one turn, so that a source can weigh and join the slices.
   */
  slice(start: number, end: number): Promise<Buffer>;
}

export const bytesOf = (buffer: Buffer): Bytes => ({
  size: buffer.length,
  slice: (start, end) => Promise.resolve(buffer.subarray(start, end)),
});

/** What is the matter with a file, as opposed to a failure to get its bytes. The message follows the file's name. */
export class FormatError extends Error {
  readonly code: "MALFORMED" | "REFUSED" | "TOO_LARGE";

  constructor(code: FormatError["code"], message: string) {
    super(message);
    this.code = code;
  }
}

export const damaged = (why: string): FormatError => new FormatError("MALFORMED", `is damaged or cut short: ${why}`);

export const unsupportedFeature = (what: string): FormatError =>
  new FormatError("REFUSED", `has ${what}, which tds2stac does not read`);
