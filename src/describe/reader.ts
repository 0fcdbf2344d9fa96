import { interpret } from "../cf/coordinates/coordinates.js";
import { problemOf } from "../common/errors.js";
import { outcomeOf, throwIfOurs } from "../net/refusal.js";
import type { Outcome } from "../net/status.js";
import type { Dataset } from "../thredds/dataset.js";
import { accessTo, documentUrl } from "../thredds/services.js";
import type { DatasetClient } from "./documents.js";
import { measure, type Wanted } from "./measure/measure.js";
import { isRoute, type Miss, type Provenance, type Source } from "./provenance.js";
import type { Reading } from "./reading.js";
import type { Cost, Route } from "./routes/route.js";
import { attributeCandidates } from "./stated/attributes.js";
import { readingOf, SERVICES, type Service } from "./stated/services.js";

/** Reads one dataset from its sources, each at most once, and records how they answered. */
export class DatasetReader {
  readonly dataset: Dataset;
  readonly client: DatasetClient;
  readonly wanted: Wanted;
  readonly sources: readonly Source[];
  readonly asked: Provenance["asked"] = [];
  readonly misses: Miss[] = [];
  readonly #readings = new Map<Source, Reading | undefined>();

  constructor(dataset: Dataset, client: DatasetClient, wanted: Wanted, sources: readonly Source[]) {
    this.dataset = dataset;
    this.client = client;
    this.wanted = wanted;
    this.sources = sources;
  }

  /** `read` once a route has given all the values asked of it; `refused` once one has turned down this very dataset. */
  get state(): "read" | "refused" | "unknown" {
    if ([...this.#readings.values()].some((reading) => reading?.isComplete)) return "read";
    const isRefusal = ({ source, outcome, problem }: Miss): boolean =>
      isRoute(source) && (outcome === "refused" || problem.code === "REFUSED");
    return this.misses.some(isRefusal) ? "refused" : "unknown";
  }

  /** Opens the dataset by a route, and measures it with the header and the values that this one route gives. */
  open(route: Route): Promise<Reading | undefined> {
    return this.#firstOf(route.source, route.addresses(this.dataset), async (url) => {
      const { errors, ...measured } = await this.#measure(route, url);
      const worst = errors.find((error) => outcomeOf(error) === "failed") ?? errors[0];
      if (worst === undefined) this.asked.push({ source: route.source, url });
      else this.#miss(route.source, url, worst);
      return measured;
    });
  }

  /** Like `open`, if the route gives all for no more than this. Otherwise it leaves no trace. */
  async tryWithin(route: Route, ceiling: Cost): Promise<Reading | undefined> {
    const [url = ""] = route.addresses(this.dataset);
    const reading = await this.#measure(route, url, ceiling).catch(throwIfOurs);
    if (!reading?.isComplete) return undefined;
    this.asked.push({ source: route.source, url });
    this.#readings.set(route.source, reading);
    return reading;
  }

  missed(source: Source, outcome: Outcome): boolean {
    return this.misses.some((miss) => miss.source === source && miss.outcome === outcome);
  }

  /** @param earlier the readings so far, against which the service's extent is weighed */
  ask(service: Service, earlier: readonly Reading[]): Promise<Reading | undefined> {
    // NCSS may be listed twice, for grids and for points.
    return this.#firstOf(service, accessTo(this.dataset, service).map(documentUrl), async (url) => {
      const retries = this.state === "unknown" ? undefined : 1;
      const statement = await this.client.xml(url, { service, retries }, SERVICES[service]);
      const reading = await readingOf(service, statement, earlier);
      this.asked.push({ source: service, url });
      return reading;
    });
  }

  async #firstOf(
    source: Source,
    urls: string[],
    read: (url: string) => Promise<Reading>,
  ): Promise<Reading | undefined> {
    if (this.#readings.has(source)) return this.#readings.get(source);
    this.#readings.set(source, undefined);
    for (const url of urls) {
      try {
        const reading = await read(url);
        this.#readings.set(source, reading);
        return reading;
      } catch (error) {
        this.#miss(source, url, error);
      }
    }
    return undefined;
  }

  async #measure(route: Route, url: string, ceiling?: Cost): Promise<Reading & { errors: unknown[] }> {
    const opened = await route.open(url, this.client, ceiling);
    try {
      const file = interpret(opened.header);
      const { footprint, time, ...measured } = await measure(file, opened.sampler, this.wanted);
      measured.errors.forEach(throwIfOurs);
      const stated = attributeCandidates(file);
      return {
        ...measured,
        source: route.source,
        file,
        footprint: [...footprint, ...stated.footprint],
        time: [...time, ...stated.time],
        isComplete: measured.errors.length === 0,
      };
    } finally {
      opened.close();
    }
  }

  #miss(source: Source, url: string, error: unknown): void {
    const isFallback = source !== "dap2" && source !== "file" && this.state !== "unknown";
    const outcome = outcomeOf(error, isFallback);
    const problem = problemOf(error, url);
    this.asked.push({ source, url, problem: problem.message, outcome });
    this.misses.push({ source, outcome, problem });
  }
}
