// Catalogs go on listing NcML after an upgrade to TDS 5, which comes without it. There it is asked after the routes.
import type { Source } from "../provenance.js";
import type { Inquiry } from "../inquiry.js";
import { RunNotes } from "./memory.js";

/** So many datasets in a row must have had no NcML, though a route opened them. */
const PROOF = 3;

const absences = new RunNotes<number>();

const hostOf = ({ dataset }: Inquiry): string => new URL(dataset.catalog).host;

/** The sources in the order in which to ask them. */
export function withAbsentNcmlLater(inquiry: Inquiry, sources: readonly Source[], lastRoute?: Source): Source[] {
  const isAbsent = (absences.get(inquiry.documents.http, hostOf(inquiry)) ?? 0) >= PROOF;
  if (!isAbsent || !lastRoute || sources[0] !== "ncml") return [...sources];
  return sources.slice(1).flatMap((source) => (source === lastRoute ? [source, "ncml"] : [source]));
}

export function noteNcml(inquiry: Inquiry, wasOpened: boolean): void {
  const { http } = inquiry.documents;
  const asked = inquiry.asked.find(({ source }) => source === "ncml");
  if (!asked || !wasOpened) return;
  const host = hostOf(inquiry);
  absences.set(http, host, asked.outcome === "absent" ? (absences.get(http, host) ?? 0) + 1 : 0);
}
