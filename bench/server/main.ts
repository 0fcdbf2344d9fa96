/** The sample server in a process of its own. It takes a Site and some loopback addresses, and prints its first catalog. */
import { startSampleServer, type Intercept } from "../../examples/sample-server/server.js";
import { tag } from "../../examples/sample-server/xml.js";
import { parseOwn } from "../../src/common/json.js";
import { FIRST_FILE, generatedArchive, type Site } from "./archive.js";
import { downloadsLike } from "./downloads.js";

const NAMESPACES = {
  xmlns: "http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0",
  "xmlns:xlink": "http://www.w3.org/1999/xlink",
};

const [written = "", ...hosts] = process.argv.slice(2);
const site = parseOwn<Site>(written);
const archive = generatedArchive(site, site.format && downloadsLike(FIRST_FILE, site.format));
const catalogs: string[] = [];

const intercept: Intercept = ({ url = "" }, response, proceed) => {
  if (url === "/federation.xml") response.end(federation());
  else if (site.slow !== undefined && url.endsWith(site.slow)) setTimeout(proceed, 5000);
  else proceed();
};

function federation(): string {
  const references = catalogs.map((href) => tag("catalogRef", { "xlink:href": href }));
  return tag("catalog", NAMESPACES, references);
}

for (const host of hosts) {
  catalogs.push(
    (await startSampleServer({ archive, record: false, host, latency: site.latency, intercept })).catalog(),
  );
}
console.log(catalogs[0]);
