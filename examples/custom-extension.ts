/** A plugin with a schema and a summary. Run it with `npx jiti examples/custom-extension.ts`. */
import { harvest, type Plugin } from "tds2stac";
import { startSampleServer } from "./sample-server/server.js";

const hemisphere: Plugin = {
  name: "hemisphere",
  summaries: ["sample:hemisphere"],
  schema: { properties: { properties: { required: ["sample:hemisphere"] } } },
  item({ properties }, { description }) {
    const [, south = 0, , north = 0] = description.footprint?.bbox ?? [];
    properties["sample:hemisphere"] = south >= 0 ? "north" : north <= 0 ? "south" : "both";
  },
};

const server = await startSampleServer();
const out = process.argv[2] ?? "demo-stac/extension";
console.log((await harvest(server.catalog("stations"), { out, plugins: [hemisphere] })).items);
await server.close();
