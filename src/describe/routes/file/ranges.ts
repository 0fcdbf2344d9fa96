// Asks a server for parts of one file, and makes sure that they are those parts of that same file.
import { HarvestError } from "../../../common/errors.js";
import type { Reply } from "../../../net/client.js";
import { Refusal } from "../../../net/refusal.js";
import { StatusError } from "../../../net/status.js";
import { header } from "../../../net/transport.js";
import { looksLikeHtml, wrongDocument } from "../../../xml/parse.js";
import type { DatasetClient } from "../../documents.js";

export interface RangeReply {
  bytes: Buffer;
  /** Of the whole file. */
  size: number;
  /** Changes when the file does. */
  version: string;
  /** Whether the server heeds `Range`. */
  isRange: boolean;
}

export const changed = (url: string): HarvestError =>
  new HarvestError("CUT_OFF", `${url} changed while it was being read.`, { url });

function partOf(reply: Reply, start: number, end: number, url: string): RangeReply {
  const { status, body: bytes } = reply;
  const unfit = (why: string): Error => new Refusal("REFUSED", url, `${url} cannot be read in parts: ${why}.`);
  const stamps = `${header(reply, "last-modified")} ${header(reply, "etag")}`;
  if (status !== 206) {
    const text = bytes.toString("latin1", 0, 400);
    if (/^\s*</.test(text) && looksLikeHtml(text)) throw wrongDocument(text, url, "a netCDF file");
    if (reply.clipped || start > 0) throw unfit(`it answered ${status} with the whole file, ignoring Range`);
    return { bytes, size: bytes.length, version: `${bytes.length} ${stamps}`, isRange: false };
  }
  if (!/^(identity)?$/i.test(header(reply, "content-encoding") ?? "")) throw unfit("its server compresses them");
  const range = /^bytes (\d+)-(\d+)\/(\d{1,15})$/.exec(header(reply, "content-range") ?? "") ?? [];
  const [, first, last = NaN, size = NaN] = range.map(Number);
  if (first !== start || !(last >= start && last < size)) throw unfit("it answered 206 with another range or no size");
  if (bytes.length !== Math.min(last + 1, end) - start) {
    throw new HarvestError("CUT_OFF", `${url} sent ${bytes.length} bytes as the range ${first}-${last}.`, { url });
  }
  return { bytes, size, version: `${size} ${stamps}`, isRange: true };
}

/** The bytes from `start` up to `end`, or fewer. No more is ever taken, whatever the server makes of `Range`. */
export async function fetchPart(
  url: string,
  documents: DatasetClient,
  start: number,
  end: number,
): Promise<RangeReply> {
  const headers = { range: `bytes=${start}-${end - 1}`, "accept-encoding": "identity" };
  try {
    const request = { service: "file", headers, clip: end - start };
    return await documents.fetch(url, request, (reply) => partOf(reply, start, end, url));
  } catch (error) {
    if (!(error instanceof StatusError) || error.status !== 416) throw error;
    if (start > 0) throw changed(url);
    return { bytes: Buffer.alloc(0), size: 0, version: "", isRange: false };
  }
}
