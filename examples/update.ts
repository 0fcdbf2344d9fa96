/** A first harvest of old files, then an update that takes only newer ones. Run it with `npx jiti examples/update.ts`. */
import { harvest } from "tds2stac";
import { startSampleServer } from "./sample-server/server.js";

const server = await startSampleServer();
const url = server.catalog("reanalysis/2024");
const out = process.argv[2] ?? "demo-stac/update";

console.log((await harvest(url, { out, modifiedBefore: "2024-04-01" })).items);
// A nightly job would say "2d" here. What is already in the tree stays.
console.log((await harvest(url, { out, modifiedAfter: "2024-04-01" })).items);
await server.close();
