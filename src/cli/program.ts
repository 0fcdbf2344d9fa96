import { Command, Option as Flag } from "commander";
import { listOf, type JsonObject } from "../common/json.js";
import { VERSION } from "../common/package.js";
import { printable } from "../common/text.js";
import { defaultText, flagOf, type Option } from "../options/kinds.js";
import { maskSecrets } from "../net/secrets.js";
import type { CommandSpec } from "./commands/command.js";
import { COMMANDS, TERMINAL } from "./commands/index.js";

function flagFor(name: string, option: Option<unknown>, heading: string): Flag {
  const { argument, help, fromText = (word: string): unknown => word, repeatable } = option;
  const shown = defaultText(option) ? ` (default: ${defaultText(option)})` : "";
  // An argument in square brackets may be left out.
  const syntax = argument?.startsWith("[") ? argument : `<${argument}>`;
  const flag = new Flag(argument ? `${flagOf(name)} ${syntax}` : flagOf(name), help + shown).helpGroup(`${heading}:`);
  return argument
    ? flag.argParser((word, earlier: unknown) =>
        repeatable ? [...listOf(earlier), ...listOf(fromText(word))] : fromText(word),
      )
    : flag;
}

function addCommand(program: Command, spec: CommandSpec): Command {
  const command = program.command(spec.name).description(spec.summary);
  for (const [syntax, help] of spec.arguments) command.argument(syntax, help);
  for (const [heading, table] of Object.entries({ ...spec.groups, Terminal: TERMINAL })) {
    for (const [name, option] of Object.entries<Option<unknown>>(table)) {
      const isHidden = spec.common !== undefined && !spec.common.includes(name);
      if (option.argument !== "") command.addOption(flagFor(name, option, heading).hideHelp(isHidden));
    }
  }
  const helpAll = new Flag("--help-all", "show every option").helpGroup("Terminal:").hideHelp(!spec.common);
  command.addOption(helpAll).on("option:help-all", () => {
    for (const flag of command.options) flag.hideHelp(false);
    command.help();
  });
  command.addHelpOption(new Flag("-h, --help", "show this help").helpGroup("Terminal:"));
  return command.addHelpText(
    "after",
    `\nExamples:\n${spec.examples.map((example) => `  tds2stac ${example}`).join("\n")}`,
  );
}

/** The command line's grammar. It throws where commander would exit. */
export function buildProgram(
  run: (spec: CommandSpec, args: (string | undefined)[], flags: JsonObject) => Promise<void>,
): Command {
  const program = new Command("tds2stac")
    .description("Harvests THREDDS Data Server catalogs into STAC.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("See --help for the commands and their options.")
    .configureOutput({
      outputError: (message, write) =>
        write(
          `${message
            .trim()
            .split("\n")
            .map((line) => printable(maskSecrets(line)))
            .join(" ")}\n`,
        ),
    })
    .addHelpText(
      "after",
      "\nStart with:\n  tds2stac harvest https://host/thredds/catalog/catalog.html --auto --limit 10",
    );
  for (const spec of COMMANDS) {
    const command = addCommand(program, spec);
    command.action(() => run(spec, command.args, command.opts()));
  }
  return program;
}
