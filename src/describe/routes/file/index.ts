// Opens the file itself, by HTTP ranges. That costs the server no more than any download, and needs no service.
import { plural, printable } from "../../../common/text.js";
import { FormatError, type Bytes } from "../../../formats/bytes.js";
import type { FileContents, Declared } from "../../../formats/declared.js";
import { openNetcdf } from "../../../formats/netcdf.js";
import type { Values } from "../../../formats/values.js";
import { Refusal } from "../../../net/refusal.js";
import { accessTo } from "../../../thredds/services.js";
import { opened, type Read } from "../opened.js";
import { isTooLarge, TooCostly, type Cost, type OpenDataset, type Route } from "../route.js";
import { withFirstRange } from "./first-range.js";
import { batchedByTurn, withBlockCache, withBudget, type Budget } from "./wrappers.js";

/** What one file may cost beyond its first range. */
const BUDGET: Cost = { requests: 200, bytes: 100_000_000 };
/** A disk needs no sparing, but what is read stays in memory. */
const LOCAL_BUDGET: Cost = { requests: 100_000, bytes: 1e9 };

const inWords = ({ requests, bytes }: Cost): string =>
  `${plural(requests, "request")} and ${Math.ceil(bytes / 1e5) / 10} MB`;

const estimate = (url: string, cost: Cost): string => `A read of ${url} would take ${inWords(cost)}`;

const upTo = (ceiling: Cost, url: string): Budget => ({
  ...ceiling,
  share: 1,
  refusal: (cost) => new TooCostly("TOO_LARGE", url, `${estimate(url, cost)}.`),
});

const byHalves = (budget: Cost, url: string): Budget => ({
  ...budget,
  share: 0.5,
  refusal: (cost) =>
    new Refusal(
      "TOO_LARGE",
      url,
      `${estimate(url, cost)}, more than half of what is left of a file's ${inWords(budget)}.`,
    ),
});

/** Opens the bytes of a netCDF file, wherever they come from, as a dataset. */
async function openBytes(url: string, bytes: Bytes, close?: () => void): Promise<OpenDataset> {
  const refuse = (error: unknown, lead = ""): never => {
    throw error instanceof FormatError ? new Refusal(error.code, url, `${lead}${url} ${error.message}.`) : error;
  };
  const file: FileContents<Declared> = await openNetcdf(bytes).catch(refuse);
  const read = ({ variable, slices }: Read<Declared>): Promise<Values> =>
    file.read(variable, slices).catch((error: unknown) => refuse(error, `${printable(variable.name)} was not read: `));

  // The reads of one turn share their requests. If they are too much together, each is weighed alone.
  const readTogether = batchedByTurn(async (reads: Read<Declared>[]) => {
    const attempts = reads.map((one) => ({ one, values: read(one) }));
    await Promise.allSettled(attempts.map(({ values }) => values));
    for (const attempt of reads.length > 1 ? attempts : []) {
      attempt.values = attempt.values.catch((error: unknown) =>
        isTooLarge(error) ? read(attempt.one) : Promise.reject(error),
      );
      await Promise.allSettled([attempt.values]);
    }
    return attempts.map(({ values }) => values);
  });
  return opened(url, file, async (one) => (await readTogether(one)) ?? [], close);
}

export const download: Route = {
  source: "file",
  addresses: (dataset) => accessTo(dataset, "http").map(({ url }) => url),
  async open(url, client, ceiling) {
    const limited = (bytes: Bytes, budget: Budget): Bytes => withBlockCache(withBudget(bytes, budget));
    if (client.localFile) return openBytes(url, limited(client.localFile, byHalves(LOCAL_BUDGET, url)));
    const budget = ceiling ? upTo(ceiling, url) : byHalves(BUDGET, url);
    const bytes = await withFirstRange(url, client, (http) => limited(http, budget));
    return openBytes(url, bytes, () => bytes.noteReach());
  },
};
