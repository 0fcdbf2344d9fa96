/** What `status` finds wrong: the errors of the last runs, and what files lack. A file has one entry. */
import { groupBy, uniqueBy } from "../../../common/lists.js";
import { plural } from "../../../common/text.js";
import type { Omissions } from "../../../search/query.js";
import { faultsText, minuteOf, type RunSummary } from "../../../status/types.js";
import type { PageStatus } from "../../status-types.js";
import { link, make, safeUrl } from "../dom.js";

const MOST_ENTRIES = 200;

const OUTCOMES = {
  running: "is under way",
  done: "went well",
  partial: "had errors",
  failed: "failed",
  stopped: "was stopped",
};

interface Note {
  name: string;
  url?: string;
  date: string;
  message: string;
  isError?: boolean;
}

function entry(notes: [Note, ...Note[]]): HTMLElement {
  const { name, url = "", date } = notes.at(-1) ?? notes[0];
  const address = safeUrl(url);
  const messages = notes.map(({ message, isError }) => make("span", isError ? "error" : "", `${message} `));
  return make(
    "li",
    "",
    address ? link(name, address) : name,
    make("span", "muted", ` ${date}`),
    make("div", "", ...messages),
  );
}

const errorNotes = ({ started, errors, url: start }: RunSummary): Note[] =>
  errors.map(({ url, message }) => ({ name: url || start, url, date: minuteOf(started), message, isError: true }));

function runLine({ started, outcome, errorCount, errors }: RunSummary): HTMLElement {
  const more =
    errorCount > errors.length ? ` All ${plural(errorCount, "error")} are in .tds2stac/problems.ndjson.` : "";
  return make("p", errorCount > 0 ? "error" : "", `The run of ${minuteOf(started)} ${OUTCOMES[outcome]}.${more}`);
}

/** The parts of the tree that the page could not show. */
function omissionsElement({ count, examples }: Omissions): HTMLElement {
  const summary = make("summary", "error", `${plural(count, "link")} in the tree not followed`);
  const rest = count > examples.length && make("li", "muted", "tds2stac validate lists the rest.");
  return make("details", "", summary, make("ul", "", ...examples.map((message) => make("li", "", message)), rest));
}

/** @param only the Collection whose files are shown, if not all are */
export function problemElements({ runs, collections, files, omissions }: PageStatus, only?: string): HTMLElement[] {
  const lastRuns = uniqueBy(runs, ({ url }) => url);
  const counts: Record<string, number> = {};
  for (const { faults } of collections.filter(({ id }) => id === (only ?? id)))
    for (const [fault, count] of Object.entries(faults)) counts[fault] = (counts[fault] ?? 0) + count;
  const seen = runs[0] ? `as of ${runs[0].started.slice(0, 10)}` : "";
  const shown = files.filter(({ collection }) => collection === (only ?? collection));
  const faults = shown.flatMap(({ name, url, modified, faults: own }) =>
    own.map(({ message }) => ({ name, url, message, date: modified ? `modified ${modified.slice(0, 10)}` : seen })),
  );
  const notes = groupBy<Note>([...lastRuns.flatMap(errorNotes), ...faults], ({ url, name }) => url || name);
  const listed = [...notes.values()].slice(0, MOST_ENTRIES);
  const lacking = faultsText(counts);
  return [
    ...(runs.length > 0 ? lastRuns.map(runLine) : [make("p", "muted", "This folder has no record of a run.")]),
    ...(omissions.count > 0 ? [omissionsElement(omissions)] : []),
    make("p", "", lacking ? `${lacking}.` : "No file lacks anything."),
    make("ul", "", ...listed.map(entry)),
    make("p", "muted", lacking && "A long list is cut short here. tds2stac status --csv gives it whole."),
  ];
}
