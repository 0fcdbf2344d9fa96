import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { readTree, ROOT, scratch } from "./support/index.js";

test.each([
  ["demo", "demo-stac", 54],
  ["integrator", "out/stac", 5],
  ["update", "out", 5],
  ["custom-extension", "out", 3],
  ["config-file", "out", 5],
])("examples/%s.ts runs and makes its Items", async (name, folder, count) => {
  const cwd = scratch();
  await promisify(execFile)(
    join(ROOT, "node_modules/.bin/jiti"),
    [join(ROOT, `examples/${name}.ts`), ...(name === "demo" ? [] : [join(cwd, "out")])],
    { cwd },
  );
  expect(readTree(join(cwd, folder)).items).toHaveLength(count);
});
