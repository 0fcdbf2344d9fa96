// Opens a netCDF-4 or other HDF5 file. Where its bytes lie shows only as the library reads, so they are fetched then.
import { oneLine, shorten } from "../../../../common/text.js";
import { Refusal } from "../../../../net/refusal.js";
import { opened, type Read } from "../../opened.js";
import type { OpenDataset } from "../../route.js";
import { countsOf, product, type Values } from "../../../../formats/values.js";
import { BLOCK, blockAt, blocksOf, type Budget, type RemoteFile } from "../remote-file.js";
import type { Hdf5Variable, Hdf5Task, Hdf5Result } from "./messages.js";
import { Pool } from "./pool.js";
import { LibraryError, type Provide } from "./thread.js";
import { withFills, writtenPart } from "./unwritten.js";

const SIGNATURE = Buffer.from("\u0089HDF\r\n\u001a\n", "latin1");
const [LEAST_AHEAD, MOST_AHEAD] = [8 * BLOCK, 128 * BLOCK];
/** For a read of more chunks than it may make requests: enough to get them if they lie together. */
const TRIAL_REQUESTS = 12;

const pool = new Pool(15_000);

/** The signature may follow a user block of 512 bytes, or of twice that, and so on up to 16 KiB. */
export function isHdf5(head: Buffer): boolean {
  for (let at = 0; at < Math.min(head.length, BLOCK); at = Math.max(512, 2 * at)) {
    if (SIGNATURE.equals(head.subarray(at, at + SIGNATURE.length))) return true;
  }
  return false;
}

/** Fetches what the library asks for and some more, and twice as much more each time that it reads straight on. */
function provider(file: RemoteFile, allowance: Budget): Provide {
  let [ahead, reached] = [LEAST_AHEAD, -Infinity];
  return async (start, end) => {
    if (end - start > allowance.bytes + file.loadedBytes) throw file.overBudget();
    file.need(end);
    const missing = blocksOf(start, end).find((block) => !file.has(block));
    if (missing !== undefined) {
      const from = missing * BLOCK;
      const isOnward = from >= reached && from - reached <= LEAST_AHEAD;
      ahead = isOnward ? Math.min(2 * ahead, MOST_AHEAD) : LEAST_AHEAD;
      const blocks = blocksOf(from, Math.max(end, from + Math.min(ahead, allowance.bytes / 2)));
      await file.load(blocks, allowance);
      reached = from + blocks.length * BLOCK;
    }
    // Some blocks more than were asked for spare the thread the next few questions.
    let last = blockAt(end - 1);
    while (file.has(last + 1) && (last + 1) * BLOCK < end + LEAST_AHEAD) last += 1;
    const first = blockAt(start) * BLOCK;
    return { start: first, bytes: file.bytes(first, Math.min((last + 1) * BLOCK, file.size)) };
  };
}

function run(file: RemoteFile, values?: Hdf5Task["values"], chunks = 0): Promise<Hdf5Result> {
  return file.inTurn(async (allowance) => {
    if (chunks > allowance.requests) allowance.requests = Math.min(allowance.requests, TRIAL_REQUESTS);
    try {
      const result = await pool.run({ size: file.size, head: file.head, values }, provider(file, allowance));
      file.need(result.reach);
      return result;
    } catch (error) {
      if (!(error instanceof LibraryError)) throw error;
      const reason = shorten(oneLine(error.message), 200);
      throw new Refusal("MALFORMED", file.url, `${file.url} cannot be read as HDF5: ${reason}.`);
    }
  });
}

/** About how many chunks a read touches. */
function chunksOf({ variable, slices }: Read<Hdf5Variable>): number {
  const spans = slices.map(([start, , stop], at) =>
    Math.ceil((stop - start + 1) / (variable.chunks?.[at] ?? Infinity)),
  );
  return product(countsOf(slices).map((count, at) => Math.min(count, spans[at] || 1)));
}

export async function openHdf5(file: RemoteFile): Promise<OpenDataset> {
  const { header = { attributes: [], variables: [] } } = await run(file);
  const fetch = async (read: Read<Hdf5Variable>): Promise<Values> => {
    const slices = writtenPart(read.variable, read.slices);
    const { values = [] } = slices ? await run(file, { path: read.variable.path, slices }, chunksOf(read)) : {};
    return withFills(read.variable, read.slices, values);
  };
  return opened(file.url, header, fetch, () => file.close());
}
