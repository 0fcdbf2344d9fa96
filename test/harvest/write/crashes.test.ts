import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  grid,
  grids,
  harvested,
  readTree,
  scratch,
  scratchFile,
  serve,
  snapshot,
  tds2stac,
} from "../../support/index.js";
import { needed } from "../../support/peers.js";

/** Every file is whole and every link leads somewhere, whether or not the root reaches it yet. */
function expectSound(out: string) {
  for (const [path, text] of Object.entries(snapshot(out)).filter(([name]) => name.endsWith(".json"))) {
    const local = JSON.parse(text).links.filter(({ href }: any) => href.startsWith("."));
    expect(
      local.filter(({ href }: any) => !existsSync(join(out, dirname(path), href))),
      path,
    ).toEqual([]);
  }
}

/** Makes the command die by SIGKILL just before its nth change to the tree. */
const KILLER = `
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
let left = Number(process.env.DIE_AT);
for (const name of ["renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (...args) => (--left === 0 && process.kill(process.pid, "SIGKILL"), real(...args));
}
syncBuiltinESMExports();`;

test("a kill before any single write leaves a sound tree, and the next run finishes it", async () => {
  const files = [grid("a/1.nc"), grid("a/2.nc", 400), grid("b/3.nc")];
  const server = await serve(files);
  const env = { NODE_OPTIONS: `--import=${scratchFile("killer.mjs", KILLER)}` };
  const options = { depth: 1, split: "year", prune: true, force: true } as const;
  const first = snapshot((await harvested(server.catalog(), options)).out);
  const before = [...files];
  const after = [grid("a/1.nc", 800, { modified: "2025-06-01" }), before[1], grid("c/4.nc")];
  files.splice(0, 3, ...after);
  const fresh = snapshot((await harvested(server.catalog(), options)).out);
  let kills = 0;
  for (let status: number | null = null; status === null; kills++) {
    files.splice(0, 3, ...before);
    const { out } = await harvested(server.catalog(), options);
    expect(snapshot(out)).toEqual(first);
    files.splice(0, 3, ...after);
    ({ status } = await tds2stac(
      ["harvest", server.catalog(), "--out", out, "--depth", "1", "--split", "year", "--prune", "--force"],
      { env: { ...env, DIE_AT: String(kills + 1) } },
    ));
    expectSound(out);
    await harvested(server.catalog(), { ...options, out });
    expect([snapshot(out), readdirSync(join(out, ".tds2stac")).sort()]).toEqual([
      fresh,
      ["harvests.json", "ledger.sqlite", "problems.ndjson", "runs.ndjson"],
    ]);
  }
  expect(kills).toBeGreaterThan(12);
}, 180_000);

test.each([
  ["SIGKILL", null],
  ["SIGINT", 130],
] as const)("after %s the next run goes on from about there", async (signal, status) => {
  const [server, out] = [await serve(grids(120)), scratch()];
  const run = tds2stac(["harvest", server.catalog(), "--out", out]);
  server.options.intercept = (_, __, proceed) =>
    server.requests.length < 80 ? proceed() : server.requests.length === 80 ? void run.child.kill(signal) : undefined;
  expect((await run).status).toBe(status);
  expectSound(out);
  if (signal === "SIGINT") expect(readTree(out).ids.length).toBeGreaterThan(55);
  server.options.intercept = undefined;
  expect((await harvested(server.catalog(), { out })).report.requests).toBeLessThan(80);
  expect(snapshot(out)).toEqual(snapshot((await harvested(server.catalog())).out));
});

test("a second run on the same folder is refused at once, and a dead one leaves no lock", async () => {
  const [server, out] = [await serve({ archive: grids(2), intercept: () => undefined }), scratch()];
  const first = tds2stac(["harvest", server.catalog(), "--out", out]);
  await vi.waitFor(() => expect(server.requests).toHaveLength(1), 20_000);
  expect(await tds2stac(["harvest", server.catalog(), "--out", out])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Another run is using"),
  });
  first.child.kill("SIGKILL");
  await first;
  server.options.intercept = undefined;
  expect((await harvested(server.catalog(), { out })).ids).toHaveLength(2);
});

test("a full disk stops the run cleanly, and the next one finishes", async ({ skip }) => {
  const disk = scratch();
  const mounted = spawnSync("mount", ["-t", "tmpfs", "-o", "size=40m", "tmpfs", disk]).status === 0;
  skip(!needed("The right to mount a small disk", mounted), "needs the right to mount a small disk");
  onTestFinished(() => void spawnSync("umount", ["-l", disk]));
  const server = await serve(grids(100));
  const fresh = snapshot((await harvested(server.catalog())).out);
  for (const room of [150_000, 450_000, 800_000]) {
    const out = join(disk, "stac");
    writeFileSync(join(disk, "ballast"), Buffer.alloc(40 * 2 ** 20 - room));
    expect(await tds2stac(["harvest", server.catalog(), "--out", out])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: Cannot (write|use) .*the disk has room\.\n$/),
    });
    expectSound(out);
    rmSync(join(disk, "ballast"));
    await harvested(server.catalog(), { out });
    expect([snapshot(out), readFileSync(join(out, ".tds2stac/problems.ndjson"), "utf8")]).toEqual([fresh, ""]);
    rmSync(out, { recursive: true });
  }
});
