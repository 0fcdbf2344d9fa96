/** A TDS2STAC script, translated line by line. Run it with `npx jiti examples/integrator.ts`. */
import { Recognizer, TDS2STACIntegrator } from "tds2stac";
import { startSampleServer } from "./sample-server/server.js";

const server = await startSampleServer();
const url = server.catalog("ocean");

console.log(await new Recognizer(url, { nested_check: true }).run());

const report = await new TDS2STACIntegrator(url, {
  stac_dir: process.argv[2] ?? "demo-stac/integrator",
  stac_id: "ocean",
  depth_number: 1,
  collection_tuples: [["catalog_ocean_pacific", "pacific", "Tropical Pacific", "Monthly temperatures."]],
  extension_properties: { item_extensions: ["common_metadata", "item_datacube_extension"] },
  asset_properties: { item_thumbnail: true, assets_list_avoided: ["wcs"] },
}).run();

console.log(report.items);
await server.close();
