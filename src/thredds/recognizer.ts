// Kept apart from the inspector, whose types are public and so must not lead to Node's own.
import type { HttpClient } from "../net/client.js";
import { header } from "../net/transport.js";
import type { Dataset, Listing, Scenario } from "./dataset.js";
import { accessTo } from "./services.js";

/** A file has a size or a modified date. Failing both, only a file can say how long its download is. */
async function isFile(dataset: Dataset, http: HttpClient): Promise<boolean> {
  if (dataset.size || !dataset.undated) return true;
  const [download] = accessTo(dataset, "http");
  if (!download) return false;
  const probe = { method: "HEAD", headers: { "accept-encoding": "identity" } } as const;
  return http.get(download.url, (reply) => header(reply, "content-length") !== undefined, probe).catch(() => false);
}

export async function recognize({ datasets, refs, outline }: Listing, http: HttpClient): Promise<Scenario> {
  const [first] = datasets;
  if (outline.topRef) return outline.topDataset ? "Eighth Scenario" : "Second Scenario";
  if (refs.length > 0) return !first ? "First Scenario" : datasets.length === 1 ? "Third Scenario" : "Ninth Scenario";
  if (!first) return "Fourth Scenario";
  if (datasets.length + outline.containers > 1) return "Fifth Scenario";
  return (await isFile(first, http)) ? "Sixth Scenario" : "Seventh Scenario";
}
