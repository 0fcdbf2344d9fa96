/** Reads a Catalog or a Collection without holding its links, of which there may be millions, however it is laid out. */
import { TextDecoder } from "node:util";
import { decodeText, utf16Of } from "../common/decode.js";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/** Finds where the entries of the top-level `links` begin and end. The rest of the grammar is left to `JSON.parse`. */
class Splitter {
  readonly #head: Buffer[] = [];
  #entry: Buffer[] = [];
  #depth = 0;
  #inText = false;
  #escaped = false;
  #inLinks = false;

  /** @returns the text of each link that ends in this chunk */
  take(chunk: Buffer): string[] {
    const entries: string[] = [];
    let from = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.#escaped) this.#escaped = false;
      else if (byte === QUOTE) this.#inText = !this.#inText;
      else if (this.#inText) this.#escaped = byte === BACKSLASH;
      else if (this.#inLinks && this.#depth === 2 && (byte === COMMA || byte === CLOSE_LIST)) {
        entries.push(decodeText(Buffer.concat([...this.#entry, chunk.subarray(from, at)])));
        this.#entry = [];
        from = byte === COMMA ? at + 1 : at;
        if (byte === CLOSE_LIST) {
          this.#inLinks = false;
          this.#depth = 1;
        }
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) this.#depth -= 1;
      else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && ++this.#depth === 2 && byte === OPEN_LIST) {
        this.#head.push(chunk.subarray(from, at + 1));
        from = at + 1;
        this.#inLinks = /[{,]\s*"links"\s*:\s*\[$/.test(Buffer.concat(this.#head).subarray(-256).toString());
      }
    }
    (this.#inLinks ? this.#entry : this.#head).push(chunk.subarray(from));
    return entries;
  }

  get head(): string {
    return decodeText(Buffer.concat(this.#head));
  }
}

/** The splitter takes any encoding in which a byte below 128 is ASCII. UTF-16 is not one. */
function* inUtf8(chunks: Iterable<Buffer>): Generator<Buffer> {
  let decoder: TextDecoder | null | undefined;
  for (const chunk of chunks) {
    const encoding = decoder === undefined && utf16Of(chunk);
    decoder ??= encoding ? new TextDecoder(encoding) : null;
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/**
 * Yields a document's links one by one.
 *
 * @returns the document with an empty list of links
 * @throws if it is not JSON, which for a file that is cut off shows only at the end
 */
export function* scanLinks(chunks: Iterable<Buffer>): Generator<unknown, unknown> {
  const splitter = new Splitter();
  for (const chunk of inUtf8(chunks)) {
    for (const entry of splitter.take(chunk)) if (entry.trim()) yield JSON.parse(entry);
  }
  const head: unknown = JSON.parse(splitter.head);
  return head;
}
