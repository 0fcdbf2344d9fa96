import { plural } from "../../../common/text.js";
import type { Omissions } from "../../../search/query.js";
import type { ProblemGroup, Problems } from "../../problem-types.js";
import { link, make, safeUrl } from "../dom.js";

function examples(lines: HTMLElement[], total: number, rest: string): HTMLElement {
  const more = total - lines.length;
  return make("ul", "", ...lines, more > 0 && make("li", "muted", `${more.toLocaleString("en-US")} more: ${rest}`));
}

function groupElement(group: ProblemGroup): HTMLElement {
  const lines = group.examples.map(({ message, url }) => {
    const address = safeUrl(url);
    return make("li", "", `${message} `, address && link("Open", address));
  });
  return make(
    "details",
    "",
    make("summary", group.severity, `${plural(group.count, group.severity)} ${group.code}`),
    group.hint !== undefined && make("p", "", make("b", "", group.hint)),
    examples(lines, group.count, "see .tds2stac/problems.ndjson."),
  );
}

function lastRunElements(groups: ProblemGroup[] | null): HTMLElement[] {
  if (groups?.length) return groups.map(groupElement);
  return [make("p", "muted", groups ? "None." : "This folder has no record of a harvest.")];
}

/** The parts of the tree that the page could not show. */
function omissionsElement({ count, examples: messages }: Omissions): HTMLElement {
  const lines = messages.map((message) => make("li", "", message));
  const summary = make("summary", "error", `${plural(count, "link")} in the tree not followed`);
  return make("details", "", summary, examples(lines, count, "tds2stac validate lists them."));
}

export function problemElements({ lastRun, omissions }: Problems): HTMLElement[] {
  return [...lastRunElements(lastRun), ...(omissions.count > 0 ? [omissionsElement(omissions)] : [])];
}
