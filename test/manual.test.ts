// The manual's examples, taken from its pages and run as they are written.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { demo } from "./support/demo.js";
import { grid, readTree, ROOT, scratch, scratchFile, serve, tds2stac } from "./support/index.js";
import { peer } from "./support/peers.js";
import { run } from "./support/process.js";

const XARRAY = peer("xarray");

const blocks = (page: string, language: string) =>
  [...readFileSync(join(ROOT, "docs", page), "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter(([, name]) => name === language)
    .map(([, , code]) => code!);

/** The arguments of a command line that quotes with single quotes at most. */
const argumentsOf = (line: string) => line.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ""));

test.each([
  { page: "write-a-rule", file: "rules.json", wanted: { "netcdf:conventions": "CF-1.8" } },
  { page: "write-a-plugin", file: "hemisphere.ts", wanted: { "my:hemisphere": "north" } },
])("how-to/$page gives the property that it promises", async ({ page, file, wanted }) => {
  const server = await serve([grid("a.nc", 0, { attributes: { Conventions: "CF-1.8" } })]);
  const cwd = scratch();
  scratchFile(file, blocks(`how-to/${page}.md`, file.split(".")[1]!)[0]!, cwd);
  const [, ...args] = argumentsOf(blocks(`how-to/${page}.md`, "sh")[0]!.replace("URL", server.catalog()));
  expect(await tds2stac(args, { cwd })).toMatchObject({ status: 0 });
  expect(readTree(join(cwd, "stac")).items[0].properties).toMatchObject(wanted);
});

test("the TypeScript of the how-to pages passes a strict compiler", () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/tds2stac"), "junction");
  symlinkSync(join(ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"), "junction");
  const examples = ["from-tds2stac", "write-a-plugin"].flatMap((page) => blocks(`how-to/${page}.md`, "ts"));
  const files = examples.map((code, index) => scratchFile(`${index}.mts`, code, cwd));
  const flags = "--strict --noEmit --skipLibCheck --module nodenext --types node".split(" ");
  const { stdout, status } = spawnSync(join(ROOT, "node_modules/.bin/tsc"), [...flags, ...files], { cwd });
  expect({ files: files.length, status, said: String(stdout) }).toEqual({ files: 3, status: 0, said: "" });
});

test("the tutorial goes from a harvest through curation to a plot", { timeout: 300_000 }, async ({ skip }) => {
  const { origin } = await demo();
  const cwd = scratch();
  const code = (language: string) =>
    blocks("tutorial.md", language).join("").replaceAll("http://127.0.0.1:8070", origin);
  scratchFile("archive.yaml", code("yaml"), cwd);
  const commands = code("sh")
    .trim()
    .split("\n")
    .map((line) => argumentsOf(line).slice(1));
  for (const args of commands.slice(0, -1)) expect(await tds2stac(args, { cwd })).toMatchObject({ status: 0 });
  const curated = readTree(join(cwd, "stac")).items.filter(({ collection }) => collection === "european-temperature");
  expect(curated.map(({ properties }) => properties.license)).toEqual(Array(36).fill("CC-BY-4.0"));

  const { output } = tds2stac([...commands.at(-1)!, "--port", "0"], { cwd });
  const address = await vi.waitUntil(
    () => /http:\/\/127\.0\.0\.1:\d+/.exec(output.stdout + output.stderr)?.[0],
    60_000,
  );
  skip(!XARRAY, "The plot needs the peer xarray.");
  const points = "print(len(plt.gca().lines[0].get_ydata()))";
  scratchFile("example.py", code("python").replace("http://127.0.0.1:8080", address) + points, cwd);
  const args = [join(ROOT, "test/serve/api/offline.py"), cwd, "example"];
  const { stdout } = await run(join(XARRAY!, "python"), args, { cwd, env: { PYTHONPATH: cwd } });
  expect(stdout).toBe("1095\n");
  expect(readFileSync(join(cwd, "munich.png"), "latin1")).toMatch(/^.PNG/);
});
