/** The sample server in a process of its own. It takes a Shape and some loopback addresses, and prints its catalogs. */
import { tag } from "../examples/sample-server/xml.js";
import { startSampleServer, type Intercept } from "../examples/sample-server/server.js";
import { parseOwn } from "../src/common/json.js";
import { generatedArchive, type Shape } from "./archive.js";

const [written = "", ...hosts] = process.argv.slice(2);
const shape = parseOwn<Shape>(written);
const catalogs: string[] = [];

const intercept: Intercept = ({ url = "" }, response, proceed) => {
  const namespaces = {
    xmlns: "http://www.unidata.ucar.edu/namespaces/thredds/InvCatalog/v1.0",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
  };
  if (url === "/federation.xml")
    response.end(
      tag(
        "catalog",
        namespaces,
        catalogs.map((href) => tag("catalogRef", { "xlink:href": href })),
      ),
    );
  else if (shape.slow && url.endsWith(shape.slow)) setTimeout(proceed, 5000);
  else proceed();
};

for (const host of hosts) {
  const server = await startSampleServer({
    archive: generatedArchive(shape),
    latency: shape.latency,
    record: false,
    host,
    intercept,
  });
  catalogs.push(server.catalog());
}
console.log(catalogs[0]);
