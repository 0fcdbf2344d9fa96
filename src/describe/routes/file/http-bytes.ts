// Asks a server for parts of one file, and makes sure that they are those parts of that same file.
import { HarvestError } from "../../../common/errors.js";
import { printable, shorten } from "../../../common/text.js";
import type { Bytes } from "../../../formats/bytes.js";
import type { Reply } from "../../../net/client.js";
import { Refusal } from "../../../net/refusal.js";
import { StatusError } from "../../../net/status.js";
import { header } from "../../../net/transport.js";
import { looksLikeHtml, wrongDocument } from "../../../xml/parse.js";
import type { DatasetClient } from "../../documents.js";

/** A server may send less of a range than was asked for, but not so little that a file takes this many more requests. */
const MOST_SHORT_REPLIES = 200;

/** What a server says of a file, by which a change shows. */
export interface DownloadVersion {
  /** Infinity if the server does not say. */
  size: number;
  modified?: string;
  etag?: string;
}

/** Each slice is a request. */
export interface HttpBytes extends Bytes {
  version: DownloadVersion;
  /** The start of the file, from the request that opened it. */
  head: Buffer;
  /** Whether the server heeds `Range`. If not, the head is the whole file. */
  isRanged: boolean;
}

interface FilePart {
  bytes: Buffer;
  version: DownloadVersion;
  isRanged: boolean;
}

const NOTHING: FilePart = { bytes: Buffer.alloc(0), version: { size: 0 }, isRanged: false };

function partOf(reply: Reply, start: number, end: number, url: string): FilePart {
  const { status, body: bytes } = reply;
  const unfit = (why: string): Error => new Refusal("REFUSED", url, `${url} cannot be read in parts: ${why}.`);
  const stamps = { modified: header(reply, "last-modified"), etag: header(reply, "etag") };
  if (status !== 206) {
    const text = bytes.toString("latin1", 0, 400);
    if (/^\s*</.test(text) && looksLikeHtml(text)) throw wrongDocument(text, url, "a netCDF file");
    if (reply.clipped || start > 0) throw unfit(`it answered ${status} with the whole file, ignoring Range`);
    return { bytes, version: { size: bytes.length, ...stamps }, isRanged: false };
  }
  if (!/^(identity)?$/i.test(header(reply, "content-encoding") ?? "")) throw unfit("its server compresses them");
  const range = header(reply, "content-range") ?? "";
  // A TDS says "bytes 0--1/0" of an empty file.
  if (range.endsWith("/0")) return NOTHING;
  const [, first, last = NaN, size = Infinity] =
    /^bytes (\d+)-(\d+)\/(?:(\d{1,15})|\*)$/.exec(range)?.filter(Boolean).map(Number) ?? [];
  if (first !== start || !(last >= start && last < size)) throw unfit("it answered 206 with another range");
  if (bytes.length !== Math.min(last + 1, end) - start) {
    throw new HarvestError("CUT_OFF", `${url} sent ${bytes.length} bytes as the range ${first}-${last}.`, { url });
  }
  return { bytes, version: { size, ...stamps }, isRanged: true };
}

/** What shows that two replies may not be of the same bytes. */
function differenceOf(before: DownloadVersion, now: DownloadVersion): string | undefined {
  const seen = (what: string, field: keyof DownloadVersion): string | undefined =>
    before[field] === now[field]
      ? undefined
      : `the ${what} ${before[field] ?? "(none)"} and then ${now[field] ?? "(none)"}`;
  const areSizesKnown = before.size < Infinity && now.size < Infinity;
  // A strong ETag stands for the very bytes, whatever date comes with it.
  const isStrong = before.etag !== undefined && !before.etag.startsWith("W/");
  return (
    (areSizesKnown ? seen("size", "size") : undefined) ??
    seen("ETag", "etag") ??
    (isStrong ? undefined : seen("date", "modified"))
  );
}

function mixedUp(url: string, seen: string): HarvestError {
  const why = "Either the file was replaced, or the servers at that address do not agree on it";
  return new HarvestError("CUT_OFF", `${url} answered with ${shorten(printable(seen), 300)}. ${why}.`, { url });
}

/**
 * The bytes from `start` up to `end`, or fewer. No more is ever taken, whatever the server makes of `Range`.
 * A reply of another version is asked for again, since the first of several mirrors may answer next time.
 */
async function fetchPart(
  url: string,
  client: DatasetClient,
  start: number,
  end: number,
  known?: DownloadVersion,
): Promise<FilePart> {
  const headers = { range: `bytes=${start}-${end - 1}`, "accept-encoding": "identity" };
  try {
    return await client.fetch(url, { service: "file", headers, clip: end - start }, (reply) => {
      const part = partOf(reply, start, end, url);
      const difference = known && differenceOf(known, part.version);
      if (difference) throw mixedUp(url, difference);
      return part;
    });
  } catch (error) {
    if (!(error instanceof StatusError) || error.status !== 416) throw error;
    if (known && known.size < Infinity) throw mixedUp(url, `the size ${known.size} and then no byte ${start}`);
    return NOTHING;
  }
}

/** Opens a file with a request for its first bytes. With `known`, it must still be of that version. */
export async function httpBytes(
  url: string,
  client: DatasetClient,
  headLength: number,
  known?: DownloadVersion,
): Promise<HttpBytes> {
  const { bytes: head, version, isRanged } = await fetchPart(url, client, 0, headLength, known);
  let shortReplies = 0;

  async function slice(start: number, end: number): Promise<Buffer> {
    const { bytes } = await fetchPart(url, client, start, end, version);
    if (bytes.length === 0 || bytes.length === end - start) return bytes;
    shortReplies += 1;
    if (shortReplies > MOST_SHORT_REPLIES) throw new Refusal("REFUSED", url, `${url} sends too little of each range.`);
    return Buffer.concat([bytes, await slice(start + bytes.length, end)]);
  }

  return { size: version.size, slice, version, head, isRanged };
}
