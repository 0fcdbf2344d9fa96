// The files of a series have their header and axes in much the same place, so one shows how much to ask of the next.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Bytes } from "../../../formats/bytes.js";
import { Refusal } from "../../../net/refusal.js";
import type { DatasetClient } from "../../documents.js";
import { httpBytes, type HttpBytes } from "./http-bytes.js";
import { withHead } from "./wrappers.js";

/** Holds the header and the axes of most files. */
const USUAL = 512 * 1024;
const STEP = 32 * 1024;

export interface HintedBytes extends Bytes {
  /** Tells the hints how much of its start this file needed. */
  noteReach(): void;
}

/** Some proxies ignore a short range, and a file that is sent whole may fit the usual one. */
async function openFirst(url: string, client: DatasetClient, length: number): Promise<HttpBytes> {
  try {
    return await httpBytes(url, client, length);
  } catch (error) {
    if (length === USUAL || !(error instanceof Refusal)) throw error;
    return httpBytes(url, client, USUAL);
  }
}

/**
 * Opens a file with as short a request as the hints suggest, and makes the usual one if that was too short.
 * So all beyond the usual range, which goes through `wrap`, is asked for alike with any hint or none.
 */
export async function withFirstRange(
  url: string,
  client: DatasetClient,
  wrap: (bytes: Bytes) => Bytes,
): Promise<HintedBytes> {
  const length = Math.min(Math.ceil((client.hints.likelyReach(url) ?? USUAL) / STEP) * STEP, USUAL);
  const first = await openFirst(url, client, length);
  const rest = wrap(first);
  const short = withHead(rest, first.head);
  const isShortened = length < USUAL && first.head.length === length && length < first.size;
  let usual: Promise<Bytes> | undefined;
  let reach = 0;
  return {
    size: first.size,
    async slice(start, end) {
      if (start < USUAL) reach = Math.max(reach, end);
      if (!isShortened || end <= length) return short.slice(start, end);
      if (start < USUAL)
        usual ??= httpBytes(url, client, USUAL, first.version).then(({ head }) => withHead(rest, head));
      // A slice far into the file waits for that request too, or it would be weighed without those that follow from it.
      else await nextTurn();
      return ((await usual) ?? short).slice(start, end);
    },
    // From a server that ignores `Range`, a shorter request would get fewer files whole.
    noteReach: () => (first.isRanged ? client.hints.noteReach(url, reach) : undefined),
  };
}
