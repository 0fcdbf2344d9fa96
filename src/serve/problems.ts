import { createReadStream, realpathSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { HINTS } from "../common/codes.js";
import { isText, own, parseObject } from "../common/json.js";
import { shorten } from "../common/text.js";
import { PROBLEMS_FILE, statOf } from "../tree/files.js";
import type { Tree } from "../tree/read-tree.js";

interface ProblemGroup {
  code: string;
  severity: "error" | "warning";
  count: number;
  hint?: string;
  examples: { message: string; url: string }[];
}

const MOST_EXAMPLES = 10;

/** The last run's problems by cause, errors first; null if the tree has no record of a run. The file may be huge. */
export async function lastProblems({ dir }: Tree): Promise<ProblemGroup[] | null> {
  const file = join(dir, PROBLEMS_FILE);
  if (!statOf(file)?.isFile() || realpathSync.native(file) !== file) return null;
  const groups = new Map<string, ProblemGroup>();
  for await (const line of createInterface({ input: createReadStream(file), crlfDelay: Infinity })) {
    // A run that is under way, or was killed, leaves half a line.
    const problem = parseObject(line) ?? {};
    const { code, message, url } = problem;
    if (!isText(code) || !isText(message)) continue;
    const severity = problem["severity"] === "error" ? "error" : "warning";
    const key = `${severity} ${code}`;
    const group = groups.get(key) ?? { code, severity, count: 0, hint: own<string>(HINTS, code), examples: [] };
    groups.set(key, group);
    if (++group.count <= MOST_EXAMPLES)
      group.examples.push({ message: shorten(message, 1000), url: isText(url) ? url : "" });
  }
  return [...groups.values()].sort((a, b) => a.severity.localeCompare(b.severity) || b.count - a.count);
}
