/** The parts of the manual that come from the code. `npm run reference` writes them, and a test compares. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { COMMANDS, TERMINAL } from "../src/cli/commands/index.js";
import { HINTS } from "../src/common/codes.js";
import { groupBy } from "../src/common/lists.js";
import { PACKAGE_ROOT } from "../src/common/package.js";
import { configSchema } from "../src/harvest/options/config.js";
import { defaultText, flagOf, type Option } from "../src/options/kinds.js";

const MARK = "<!-- The rest is written by `npm run reference`. -->";

const cell = (text: string): string => text.replaceAll("|", "\\|");
const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`).join("\n");

function optionTables(): string {
  const uses = COMMANDS.flatMap(({ name: command, groups }) =>
    Object.entries({ ...groups, Terminal: TERMINAL }).flatMap(([heading, options]) =>
      Object.entries<Option<unknown>>(options).map(([name, option]) => ({ command, heading, name, option })),
    ),
  );
  const options = [...groupBy(uses, ({ name, option }) => name + option.help + defaultText(option)).values()];
  const sections = [...groupBy(options, ([{ heading }]) => heading)].map(([heading, entries]) => {
    const rows = entries.map((same) => {
      const [{ name, option }] = same;
      const syntax = option.argument === "" ? name : `${flagOf(name)} ${option.argument ?? ""}`.trim();
      const meaning = option.help.replace(/(\w+=)?\{.*\}/, "`$&`") + (option.repeatable ? " (repeatable)" : "");
      return [
        `\`${syntax}\``,
        meaning,
        defaultText(option) ? `\`${defaultText(option)}\`` : "",
        same.length === COMMANDS.length ? "all" : same.map(({ command }) => command).join(", "),
      ];
    });
    return `### ${heading}\n\n${table(["Option", "Meaning", "Default", "Commands"], rows)}`;
  });
  return sections.join("\n\n");
}

const read = (path: string): string => readFileSync(join(PACKAGE_ROOT, path), "utf8");
const below = (path: string, text: string): [string, string] => [
  path,
  `${read(path).split(MARK)[0]}${MARK}\n\n${text}\n`,
];

/** Each file's path, and what it should hold. */
export async function referenceFiles(): Promise<[path: string, text: string][]> {
  const files: [string, string][] = [
    below("docs/options.md", optionTables()),
    below(
      "docs/errors.md",
      table(
        ["Code", "What to try"],
        Object.entries(HINTS).map(([code, hint]) => [`\`${code}\``, hint]),
      ),
    ),
    ["config.schema.json", JSON.stringify(configSchema())],
  ];
  const style = await resolveConfig(join(PACKAGE_ROOT, "package.json"));
  return Promise.all(files.map(async ([path, text]) => [path, await format(text, { ...style, filepath: path })]));
}

if (process.argv.includes("--write"))
  for (const [path, text] of await referenceFiles()) writeFileSync(join(PACKAGE_ROOT, path), text);
