/**
 * `npm run demo`: harvests the sample server into a folder, and says what it made. On a terminal, or with `--stay`,
 * the server then stays up, so that the tree's links work. `--port` gives it another port.
 */
import { rmSync } from "node:fs";
import { parseArgs } from "node:util";
import { harvest } from "tds2stac";
import { demoArchive } from "./sample-server/archive.js";
import { startSampleServer, type SampleServer } from "./sample-server/server.js";

const out = "demo-stac";
const { values: flags } = parseArgs({
  options: { port: { type: "string", default: "8070" }, stay: { type: "boolean" } },
});

async function start(port: number): Promise<SampleServer> {
  try {
    return await startSampleServer({ archive: demoArchive(), port, record: false });
  } catch (error) {
    if (!(error instanceof Error && "code" in error && error.code === "EADDRINUSE")) throw error;
    console.log(`Port ${port} is in use, so the sample server takes another.`);
    return start(0);
  }
}

const server = await start(Number(flags.port));
rmSync(out, { recursive: true, force: true });

const counts = new Map<string, number>();
console.log(`Harvesting the sample server at ${server.catalog()}`);
const report = await harvest(server.catalog(), {
  out,
  auto: true,
  cubes: true,
  onItem: ({ collection }) => counts.set(collection, (counts.get(collection) ?? 0) + 1),
});
console.log(`Made ${report.items.added} Items in ${report.collections} Collections with ${report.requests} requests:`);
for (const [id, count] of [...counts].sort(([a], [b]) => a.localeCompare(b)))
  console.log(`  ${out}/${id}/collection.json  (${count} ${count === 1 ? "Item" : "Items"})`);
for (const { severity, message } of report.problems) console.log(`${severity}: ${message}`);
console.log(`The root is ${out}/catalog.json. See it on a map with: npx tds2stac serve ${out}`);

if (flags.stay || process.stdout.isTTY) {
  console.log(`The sample server stays up at ${server.origin} until you press Ctrl-C. Go on in another terminal.`);
} else {
  await server.close();
  console.log("The sample server has stopped. To keep it up, so that the data can be opened: npm run demo -- --stay");
}
