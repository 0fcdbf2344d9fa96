import { spawnSync } from "node:child_process";
import { existsSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, type TestContext } from "vitest";
import { scratch } from "../support/index.js";
import { needed } from "../support/peers.js";
import { treeOf } from "../validate/trees.js";
import { filesOf, served } from "../serve/serve.js";

/** A harvested tree on a small disk of its own. */
function treeOnDisk(skip: TestContext["skip"], count: number) {
  const disk = scratch();
  const mounted = spawnSync("mount", ["-t", "tmpfs", "-o", "size=20m", "tmpfs", disk]).status === 0;
  skip(!needed("The right to mount a small disk", mounted), "needs the right to mount a small disk");
  onTestFinished(() => void spawnSync("umount", ["-l", disk]));
  const items = Array.from({ length: count }, (_, index) => [
    `i${index}`,
    { properties: { history: "x".repeat(3000) } },
  ]);
  return treeOf({ ...filesOf(Object.fromEntries(items)), ".tds2stac/problems.ndjson": "" }, disk);
}

test("a read-only tree is searched, although it has an index that is out of date", async ({ skip }) => {
  const dir = treeOnDisk(skip, 2);
  const earlier = await served(dir);
  expect(await earlier.ids()).toHaveLength(2);
  await earlier.close();
  treeOf(filesOf({ fresh: {} }), dir);
  expect(spawnSync("mount", ["-o", "remount,ro", dir]).status).toBe(0);
  const { ids, log } = await served(dir);
  expect(await ids()).toEqual(["fresh"]);
  expect(log.filter((line) => !line.startsWith("debug"))).toEqual([]);
});

test("an index that fills the tree's disk gives the room back, and moves to the cache", async ({ skip }) => {
  const dir = treeOnDisk(skip, 300);
  const { bavail, bsize } = statfsSync(dir);
  writeFileSync(join(dir, "ballast"), Buffer.alloc(bavail * bsize - 400_000));
  const { ask, log } = await served(dir);
  await expect.poll(async () => (await ask("/search")).json.numberMatched, { timeout: 40_000 }).toBe(300);
  expect(log).toContainEqual(expect.stringMatching(/^warn: The search index failed.*full/));
  expect(existsSync(join(dir, ".tds2stac/search.sqlite"))).toBe(false);
});
