import { join } from "node:path";
import { groupBy } from "../../common/lists.js";
import { plural } from "../../common/text.js";
import { ADVICE, type Validation } from "../../validate/findings.js";
import { validateTree } from "../../validate/validate.js";
import { EXIT, type Invocation } from "./command.js";

const checkedLine = ({ checked: { catalogs, collections, items } }: Validation): string =>
  `${plural(catalogs, "Catalog")}, ${plural(collections, "Collection")} and ${plural(items, "Item")}`;

/** The findings by kind, each kind followed by what to do about it. */
function findingLines(dir: string, { findings, findingCounts }: Validation, quiet: boolean): string[][] {
  const shown = findings.filter(({ severity }) => !quiet || severity === "error");
  return [...groupBy(shown, ({ code }) => code).values()].map((group) => {
    const [{ code, severity }] = group;
    const total = findingCounts[code] ?? group.length;
    const hidden = total - group.length;
    return [
      `${plural(total, severity)} ${code}`,
      ...group.map(({ file, field, message }) => `  ${join(dir, file)}: ${field || "the file"} ${message}.`),
      ...(hidden > 0 ? [`  … and ${hidden.toLocaleString("en-US")} more; raise --max-findings to see them.`] : []),
      `  ${ADVICE[code]}`,
      "",
    ];
  });
}

export async function validateCommand({ args: [dir = ""], flags, terminal, signal }: Invocation): Promise<number> {
  const result = await validateTree(dir, { ...flags, signal }, (sofar) =>
    terminal.progress(`${checkedLine(sofar)} checked, ${plural(sofar.errors, "error")}`),
  );
  const status = result.valid ? EXIT.done : EXIT.couldNotRun;
  // The verdict stands even if a reader closes the pipe before the findings end.
  process.exitCode = status;
  const { json, quiet } = terminal.options;
  if (json) await terminal.printJson(result, 2);
  else {
    for (const line of findingLines(dir, result, quiet).flat()) await terminal.print(line);
    const verdict = `${result.valid ? "Valid" : "Not valid"}: ${plural(result.errors, "error")}`;
    if (!quiet) await terminal.print(`${verdict} and ${plural(result.warnings, "warning")} in ${checkedLine(result)}.`);
  }
  return status;
}
