import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { referenceFiles } from "../scripts/reference.js";
import * as library from "../src/index.js";
import { grids, readJson, readTree, ROOT, scratch, scratchFile, serve } from "./support/index.js";

test("the library exports these names and no others; each must keep working", () => {
  expect(Object.keys(library).sort()).toEqual([
    "CollectionHarvester",
    "ExistenceValidator",
    "HarvestError",
    "ItemHarvester",
    "JSONFileWebServiceListScraper",
    "NestedCollectionInspector",
    "Recognizer",
    "STACCreator",
    "TDS2STACIntegrator",
    "Thumbnails",
    "WebServiceContentScraper",
    "WebServiceListScraper",
    "describe",
    "harvest",
    "inspect",
    "items",
    "publish",
    "validate",
  ]);
});

test("the reference is in step with the declared options and codes; `npm run reference` makes it so", async () => {
  const files = await referenceFiles();
  expect(files.map(([path]) => [path, readFileSync(join(ROOT, path), "utf8")])).toEqual(files);
});

test("every link in the installed manual leads to a file, and to a heading that it has", () => {
  const { home } = installed();
  const pages = [
    "README.md",
    ...readdirSync(join(home, "docs"), { recursive: true, encoding: "utf8" }).map((name) => `docs/${name}`),
  ];
  const anchorsOf = (file: string) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading!
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(join(home, page), "utf8").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
        .filter(([, path, anchor]) => {
          const file = path ? join(home, dirname(page), path) : join(home, page);
          return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
  expect(broken).toEqual([]);
});

/** The packed files in a new project, beside only the dependencies that the package declares. */
function installed() {
  const project = scratch();
  const home = join(project, "node_modules/tds2stac");
  // `npm pack` itself would build anew, under the feet of the other tests.
  for (const path of ["package.json", "README.md", "LICENSE", ...readJson(ROOT, "package.json").files])
    cpSync(join(ROOT, path), join(home, path), { recursive: true });
  for (const name of Object.keys(readJson(home, "package.json").dependencies)) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(project, "node_modules", name));
  }
  return { project, home, command: join(home, readJson(home, "package.json").bin.tds2stac) };
}

test("the packed package harvests, with a shipped plugin and rules, and its types resolve", async () => {
  const [{ project, command }, server] = [installed(), await serve(grids(2))];
  const run = (...args: string[]) => promisify(execFile)(process.execPath, args, { cwd: project });
  const rules = "node_modules/tds2stac/tag_configs/default.json";
  await run(command, "harvest", server.catalog(), "--plugin", "cmip6", "--tag-config", rules);
  expect(readTree(join(project, "stac")).ids).toHaveLength(2);

  const program = `import { harvest, type Asset, type Link, type Plugin, type XmlElement } from "tds2stac";
    export type Parts = [Asset["href"], Link["rel"], XmlElement["children"]];
    const mine: Plugin = { name: "mine", item(item) { item.properties["a"] = item.id.length; } };
    const added: number = (await harvest("url", { plugins: [mine] })).items.added;
    // @ts-expect-error
    await harvest("url", { depth: String(added) });`;
  scratchFile("program.mts", program, project);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--ignoreConfig"];
  const checked = await run(join(ROOT, "node_modules/.bin/tsc"), ...flags, "program.mts").catch((error) => error);
  expect([checked.stdout, checked.code]).toEqual(["", undefined]);
});
