import { HarvestError } from "../../common/errors.js";
import { plural } from "../../common/text.js";
import { Tally } from "../../report/report.js";
import { inspectCatalog, listDatasets, proposeConfig } from "../../harvest/inspect.js";
import { countDatasets, type CatalogTree } from "../../thredds/inspector.js";
import { choiceLines } from "../terminal/choices.js";
import { statusOf, type Invocation } from "./command.js";
import { requestsOf } from "./requests.js";
import { summariseProblems } from "../terminal/summary.js";

export async function listCommand(invocation: Invocation): Promise<number> {
  const { terminal } = invocation;
  const { problem: onProblem, report } = new Tally({});
  for (const { url, settings } of await requestsOf(invocation)) {
    for await (const dataset of listDatasets(url, { ...settings, onProblem })) {
      const { name, id = null, catalog, path, modified = "" } = dataset;
      const access = dataset.access.map(({ type, url: address }) => ({ type, url: address }));
      const cells = [path, modified, access.map(({ type }) => type).join(",")];
      if (terminal.options.json) await terminal.printJson({ name, id, catalog, access });
      else await terminal.print(cells.map((cell) => cell.replaceAll("\t", " ")).join("\t"));
    }
  }
  summariseProblems(terminal, report.problems, report.problemCounts);
  return statusOf(report.problems);
}

const MOST_SIBLINGS = 25;

function treeLines(tree: CatalogTree, most: number, lead = "", indent = ""): string[] {
  const loose = tree.loose ? `, ${tree.datasets} of them loose` : "";
  const label = `${lead}${tree.name}  (${tree.unread ? "not read" : plural(countDatasets(tree), "dataset") + loose})`;
  const [shown, hidden] = [tree.children.slice(0, most), tree.children.slice(most)];
  const below = shown.flatMap((child, index) => {
    const last = index === tree.children.length - 1;
    return treeLines(child, most, indent + (last ? "└─ " : "├─ "), indent + (last ? "   " : "│  "));
  });
  const unseen = hidden.reduce((sum, child) => sum + countDatasets(child), 0);
  const more = `${indent}└─ … ${plural(hidden.length, "more catalog")}  (${plural(unseen, "dataset")}; --verbose shows them)`;
  return [label, ...below, ...(hidden.length > 0 ? [more] : [])];
}

export async function inspectCommand(invocation: Invocation): Promise<number> {
  const { terminal } = invocation;
  const { problem: onProblem, report } = new Tally({});
  const { yaml, ...flags } = invocation.flags;
  const requests = await requestsOf({ ...invocation, flags });
  if (yaml && (terminal.options.json || requests.length > 1))
    throw new HarvestError("BAD_OPTION", "--yaml prints one file, so it takes one catalog and no --json.");
  for (const { url, settings } of requests) {
    if (yaml) {
      await terminal.print(...(await proposeConfig(url, { ...settings, onProblem })).trimEnd().split("\n"));
      continue;
    }
    const { scenario, depth, collections, choices, tree } = await inspectCatalog(url, { ...settings, onProblem });
    if (terminal.options.json) {
      await terminal.printJson({ scenario, depth, collections, choices }, 2);
      continue;
    }
    if (choices?.products.length || settings.collections?.length) {
      const ofEntries = collections.filter(({ id }) => !choices?.products.some((product) => product.id === id));
      for (const { id, title, datasets } of ofEntries)
        await terminal.print(`${id}  (${plural(datasets, "dataset")})  ${title}`);
      if (choices) await terminal.print(...choiceLines(choices, terminal.options.verbose));
      continue;
    }
    for (const line of treeLines(tree, terminal.options.verbose ? Infinity : MOST_SIBLINGS)) await terminal.print(line);
    await terminal.print(
      "",
      `${scenario}, depth ${depth}. --depth ${settings.depth} cuts ${plural(collections.length, "collection")}:`,
    );
    for (const { id, datasets } of collections) await terminal.print(`  ${id}  (${plural(datasets, "dataset")})`);
  }
  summariseProblems(terminal, report.problems, report.problemCounts);
  return statusOf(report.problems);
}
