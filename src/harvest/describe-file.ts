// Describes a netCDF file on this machine, as a harvest would if a server offered it for download.
import { open, stat, type FileHandle } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { errorOf, HarvestError, isError, codeOf, messageOf } from "../common/errors.js";
import type { Bytes } from "../formats/bytes.js";
import { maskSecrets } from "../net/secrets.js";
import { Tally } from "../report/report.js";
import { itemId } from "../stac/ids.js";
import type { Dataset } from "../thredds/dataset.js";
import { connect } from "./connect.js";
import type { DatasetReport } from "./describe-url.js";
import { makeItem } from "./make/make-item.js";
import type { Settings } from "./options/index.js";
import { loadSetup } from "./setup.js";

/** The start URL of a run that has none, so that plugins may ask only the hosts that the options allow. */
const NO_SERVER = "https://local.invalid/";
const HINT = "Give a netCDF file, or a dataset's address that starts with http:// or https://.";

async function openFile(typed: string): Promise<{ dataset: Dataset; handle: FileHandle; size: number }> {
  try {
    const path = typed.startsWith("file:") ? fileURLToPath(typed) : resolve(typed);
    // Opening a pipe would wait for its writer.
    const stats = await stat(path);
    if (!stats.isFile()) throw new Error("not a plain file");
    const [name, url] = [basename(path), pathToFileURL(path).href];
    const dataset = {
      identity: url,
      name,
      path: name,
      catalog: url,
      access: [{ name: "http", type: "HTTPServer", url }],
      size: { bytes: stats.size, exact: true },
      modified: stats.mtime.toISOString().replace(/\.\d+/, ""),
      metadata: {},
    };
    return { dataset, handle: await open(path), size: stats.size };
  } catch (error) {
    // The system's own message repeats the name, which may be an address with a password.
    const why = codeOf(error) === "ENOENT" ? "there is none" : codeOf(error) || messageOf(error);
    const message = `"${maskSecrets(typed)}" is not an http or https address, nor a file that can be read (${why}).`;
    throw new HarvestError("BAD_URL", message, { hint: HINT });
  }
}

function fileBytes(handle: FileHandle, size: number): Bytes {
  return {
    size,
    async slice(start, end) {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(end - start), 0, end - start, start);
      return buffer.subarray(0, bytesRead);
    },
  };
}

export async function describeFile(typed: string, given: Settings): Promise<DatasetReport> {
  if (!given.sources.includes("file")) {
    const message = `A local file has only the source "file", which --sources ${given.sources.join()} leaves out.`;
    throw new HarvestError("BAD_OPTION", message, { hint: "Add file to --sources, or give the dataset's address." });
  }
  const settings: Settings = { ...given, sources: ["file"] };
  const tally = new Tally(settings);
  const setup = await loadSetup(settings, tally.problem);
  const { http } = connect(NO_SERVER, settings);
  const { dataset, handle, size } = await openFile(typed);
  try {
    const { identity, name } = dataset;
    const plan = { id: itemId(name), collection: "local", identity, position: { folders: [], alone: false } };
    const localFile = fileBytes(handle, size);
    const {
      item = null,
      sources,
      problems,
    } = await makeItem({ ...plan, datasets: [dataset] }, setup, http, undefined, localFile);
    if (!sources?.variables) {
      const failure = problems.find(isError);
      const why = sources?.asked[0]?.problem ?? `${dataset.catalog} is not a netCDF file with variables.`;
      throw failure ? errorOf(failure) : new HarvestError("NOT_A_DATASET", why, { url: dataset.catalog, hint: HINT });
    }
    problems.forEach(tally.problem);
    // It has no page in a catalog.
    if (item) item.links = item.links.filter(({ href }) => href !== dataset.catalog);
    return { item, sources, problems: tally.report.problems };
  } finally {
    await Promise.all([handle.close(), http.close()]);
  }
}
