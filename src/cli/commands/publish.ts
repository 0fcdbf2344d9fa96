import { HarvestError } from "../../common/errors.js";
import { publishSettingsOf, runPublish } from "../../publish/publish.js";
import { statusOf, type Invocation } from "./command.js";
import { countsLine, publishedLine, summariseProblems } from "../terminal/summary.js";

export async function publishCommand({ args, flags, terminal, signal }: Invocation): Promise<number> {
  const [dir = "", target = ""] = args;
  const { json, jsonLogs, quiet, verbose } = terminal.options;
  if (json && target === "-") {
    throw new HarvestError("BAD_OPTION", "--json and the target - would both write to standard output.");
  }
  const settings = publishSettingsOf({
    ...flags,
    signal,
    // Every error is listed as it comes, since each names a document that did not arrive.
    onProblem: (problem) =>
      verbose || jsonLogs || problem.severity === "error" ? terminal.problem(problem) : undefined,
    onProgress: ({ items }) => terminal.progress(`Items: ${countsLine({ ...items })}`, { items }),
  });
  const result = await runPublish(dir, target, settings);
  const { problems, problemCounts, ...counts } = result;
  summariseProblems(terminal, problems, problemCounts);
  const line = publishedLine(counts, settings.dryRun ?? false);
  if (json) await terminal.printJson(result, 2);
  else if (jsonLogs || target === "-") terminal.note(line, counts);
  else if (!quiet) await terminal.print(line);
  return statusOf(problems);
}
