import { posix } from "node:path";
import { errorOf, HarvestError, isError, type Problem } from "../common/errors.js";
import { percentDecode, plural } from "../common/text.js";
import type { Provenance } from "../describe/provenance.js";
import { collectionId, itemId } from "../stac/ids.js";
import type { Item } from "../stac/types.js";
import type { Dataset } from "../thredds/dataset.js";
import { catalogXmlUrl, identityOf, splitAccessUrl, viewedDataset } from "../thredds/urls.js";
import { connect } from "./connect.js";
import { localExecutor, type Executor } from "./make/executor.js";
import { makeItem } from "./make/make-item.js";
import type { Settings } from "./options/index.js";
import { loadSetup } from "./setup.js";
import { Tally } from "../report/report.js";

/** One dataset's Item, and where its values came from. There is no Item if it failed or has no time. */
export interface DatasetReport {
  item: Item | null;
  sources: Provenance;
  problems: Problem[];
}

async function fromCatalog(url: string, executor: Executor): Promise<Dataset> {
  const { listing, problems } = await executor.readCatalog(catalogXmlUrl(url));
  const [only, another] = listing?.datasets ?? [];
  if (!listing) throw errorOf(problems[0]);
  if (only && !another) return only;
  const id = viewedDataset(url);
  const message =
    id === undefined
      ? `${url} lists ${plural(listing?.datasets.length ?? 0, "dataset")}, not one.`
      : `${url} has no dataset with the ID ${id}.`;
  throw new HarvestError("NOT_A_DATASET", message, { url });
}

/** A dataset known only by an access URL: its folder's listing may have its entry; else the usual services are tried. */
async function fromAccess(
  url: string,
  executor: Executor,
): Promise<{ dataset: Dataset; listed: boolean; alone: boolean }> {
  const tds = splitAccessUrl(url);
  const bare = url.replace(/\.(html|dds|das|dmr(\.xml)?)$/, "");
  const encoded = tds?.path ?? new URL(bare).pathname;
  const catalog = tds
    ? `${tds.context}/catalog/${posix.join(posix.dirname(encoded), "catalog.xml")}`
    : new URL("catalog.xml", bare).href;
  const path = percentDecode(encoded);
  const { listing } = await executor.readCatalog(catalog);
  const entry = listing?.datasets.find(
    (dataset) => dataset.path === path || dataset.access.some((access) => access.url === bare),
  );
  if (entry) return { dataset: entry, listed: true, alone: listing?.datasets.length === 1 };
  const services = [
    ["NCML", "ncml"],
    ["OPENDAP", "dodsC"],
    ["HTTPServer", "fileServer"],
    ["DAP4", "dap4"],
    ["NetcdfSubset", "ncss/grid"],
    ["ISO", "iso"],
    ["WMS", "wms"],
  ];
  const offered = services.filter(([, base], index) => index < 2 || url.includes(`/${base}/`));
  const access = tds
    ? offered.map(([type = "", base]) => ({ name: type, type, url: `${tds.context}/${base}/${encoded}` }))
    : [{ name: "dap", type: "OPENDAP", url: bare }];
  return {
    dataset: {
      identity: identityOf(new URL(url).hostname, path),
      name: posix.basename(path),
      path,
      catalog,
      access,
      metadata: {},
    },
    listed: false,
    alone: true,
  };
}

export async function describeUrl(typed: string, settings: Settings): Promise<DatasetReport> {
  const tally = new Tally(settings);
  const setup = await loadSetup(settings, tally.problem);
  const { url, http } = connect(typed, settings);
  try {
    const executor = localExecutor(setup, http);
    const isCatalog =
      viewedDataset(url) !== undefined ||
      (!splitAccessUrl(url) && /(\/catalog\/.*\.(xml|html)|\/catalog\.(xml|html)|\.xml|\/)$|output=thredds/.test(url));
    const { dataset, listed, alone } = isCatalog
      ? { dataset: await fromCatalog(url, executor), listed: true, alone: viewedDataset(url) === undefined }
      : await fromAccess(url, executor);
    const plan = {
      id: itemId(dataset.id ?? dataset.path),
      collection: collectionId(dataset.catalog),
      identity: dataset.identity,
      position: { folders: [], alone },
    };
    const {
      item = null,
      sources = { rejected: [], asked: [] },
      problems,
    } = await makeItem({ ...plan, datasets: [dataset] }, setup, http);
    settings.signal?.throwIfAborted();
    if (!listed && sources.asked.every(({ problem }) => problem)) {
      const failure = problems.find(isError);
      throw failure
        ? errorOf(failure)
        : new HarvestError("NOT_A_DATASET", `No service describes a dataset at ${url}.`, { url });
    }
    problems.forEach(tally.problem);
    return { item, sources, problems: tally.report.problems };
  } finally {
    await http.close();
  }
}
