import { interpret } from "../cf/coordinates/coordinates.js";
import type { Header } from "../cf/variable.js";
import { codeOf, messageOf, problemOf, warning, type Problem } from "../common/errors.js";
import { outcomeOf } from "../net/refusal.js";
import type { Dataset } from "../thredds/dataset.js";
import { accessTo, documentUrl } from "../thredds/services.js";
import type { Provenance, Source } from "./provenance.js";
import type { DatasetClient } from "./documents.js";
import { measure, type Wanted } from "./measure/measure.js";
import type { Reading } from "./reading.js";
import type { Route } from "./routes/route.js";
import { attributeCandidates } from "./stated/attributes.js";
import { readingOf, SERVICES, type Service } from "./stated/services.js";

/** The questions put to the services of one dataset, with a record of how each was answered. */
export class Inquiry {
  readonly dataset: Dataset;
  readonly documents: DatasetClient;
  readonly wanted: Wanted;
  readonly asked: Provenance["asked"] = [];
  /** What went wrong in a way that may pass, by source. */
  readonly failures = new Map<Source, Problem>();
  readonly warnings: Problem[] = [];
  readonly #readings = new Map<Route, Promise<Reading | undefined>>();

  constructor(dataset: Dataset, documents: DatasetClient, wanted: Wanted) {
    this.dataset = dataset;
    this.documents = documents;
    this.wanted = wanted;
  }

  /** Opens the dataset by a route, and measures it with the header and the values that this one route gives. */
  open(route: Route): Promise<Reading | undefined> {
    const reading =
      this.#readings.get(route) ??
      this.#firstOf(route.source, route.addresses(this.dataset), (url) => this.#measure(route, url));
    this.#readings.set(route, reading);
    return reading;
  }

  /** The header alone; nothing if this route cannot give it. */
  header(route: Route): Promise<Header | undefined> {
    return this.#firstOf(route.source, route.addresses(this.dataset), async (url) => {
      const opened = await route.open(url, this.documents);
      opened.close();
      this.asked.push({ source: route.source, url });
      return opened.header;
    });
  }

  /** @param earlier the readings so far, of which one may have the header that the service's extent goes with */
  ask(service: Service, earlier: readonly Reading[]): Promise<Reading | undefined> {
    const whole = earlier.find(hasWholeHeader)?.file;
    // NCSS may be listed twice, for grids and for points.
    return this.#firstOf(service, accessTo(this.dataset, service).map(documentUrl), async (url) => {
      const reading = await readingOf(service, await this.documents.xml(url, service, SERVICES[service]), whole);
      this.asked.push({ source: service, url });
      return reading;
    });
  }

  async #firstOf<T>(source: Source, urls: string[], read: (url: string) => Promise<T>): Promise<T | undefined> {
    for (const url of urls) {
      try {
        return await read(url);
      } catch (error) {
        this.#record(source, url, error);
      }
    }
    return undefined;
  }

  async #measure(route: Route, url: string): Promise<Reading> {
    const { source } = route;
    const opened = await route.open(url, this.documents);
    try {
      const file = interpret(opened.header);
      const { errors, footprint, time, ...measured } = await measure(file, opened.sampler, this.wanted);
      const worst = errors.find((error) => outcomeOf(error) === "failed") ?? errors[0];
      if (worst === undefined) this.asked.push({ source, url });
      else this.#record(source, url, worst);
      const stated = attributeCandidates(file);
      return {
        ...measured,
        source,
        file,
        footprint: [...footprint, ...stated.footprint],
        time: [...time, ...stated.time],
        isComplete: errors.length === 0,
      };
    } finally {
      opened.close();
    }
  }

  #record(source: Source, url: string, error: unknown): void {
    const outcome = outcomeOf(error);
    this.asked.push({ source, url, problem: messageOf(error), outcome });
    if (outcome === "failed") this.failures.set(source, problemOf(error, url));
    if (codeOf(error) === "HOST_NOT_ALLOWED") this.warnings.push(warning("HOST_NOT_ALLOWED", url, messageOf(error)));
  }
}

/** NcML and the routes give the file's whole header, so what one of them lacks the others lack too. */
export const hasWholeHeader = ({ source, isComplete, file }: Reading): boolean =>
  file !== undefined && (source === "ncml" || isComplete !== undefined);
