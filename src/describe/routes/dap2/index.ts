// Opens a dataset by DAP2: its header from `.dds` and `.das`, and its values from `.dods`.
import { percentDecode, percentEncode, printable } from "../../../common/text.js";
import type { Reply } from "../../../net/client.js";
import { outcomeOf, Refusal } from "../../../net/refusal.js";
import { header } from "../../../net/transport.js";
import { accessTo, withSuffix } from "../../../thredds/services.js";
import { withQuery } from "../../../thredds/urls.js";
import type { DatasetClient } from "../../documents.js";
import { batched, brackets, expectSlab, type Slab } from "../batch.js";
import { opened, type Read } from "../opened.js";
import type { Route } from "../route.js";
import type { Values } from "../../../formats/values.js";
import { readDas } from "./das.js";
import { readDds } from "./dds.js";
import { readDdx, withLineBreaksKept, type Dap2Header } from "./ddx.js";
import { readDods } from "./dods.js";
import { joinDap2, type Dap2Variable } from "./variables.js";

const clause = (read: Read<Dap2Variable>): string => percentEncode(read.variable.path.join(".")) + brackets(read);

function valuesOf(read: Read<Dap2Variable>, slabs: Map<string, Slab>, url: string): Values {
  const path = read.variable.path.map(percentDecode);
  // Some servers send a lone member without its container.
  return expectSlab(read, slabs.get(path.join(".")) ?? slabs.get(path.at(-1) ?? ""), url);
}

/** pydap unpacks the values of an axis, and still shows the attributes that say how to unpack them. */
function expectStored({ name, dimensions, attributes }: Dap2Variable, reply: Reply, url: string): void {
  const isAxis = dimensions[0]?.name === name;
  const isPacked = attributes.some(([key]) => key === "scale_factor" || key === "add_offset");
  if (!isAxis || !isPacked || !header(reply, "opendap-server")?.startsWith("pydap")) return;
  throw new Refusal(
    "REFUSED",
    url,
    `${url} is served by pydap, which does not send ${printable(name)} as it is stored.`,
  );
}

/** Only a TDS is asked for a DDX, and only once: whatever that does not give, the DDS and the DAS decide. */
async function readHeader(address: string, client: DatasetClient): Promise<Dap2Header> {
  const { hasDdx } = client.hints;
  const { origin } = new URL(address);
  let lacksDdx = false;
  if (address.includes("/dodsC/") && hasDdx.get(origin) !== false) {
    const url = withSuffix(address, ".ddx");
    try {
      const read = ({ body }: Reply): Dap2Header => readDdx(client.parse(withLineBreaksKept(body), url), url);
      const found = await client.fetch(url, { service: "ddx", retries: 0 }, read);
      hasDdx.set(origin, true);
      return found;
    } catch (error) {
      lacksDdx = outcomeOf(error, true) === "refused";
    }
  }
  const declarations = await client.text(withSuffix(address, ".dds"), "dap2", readDds);
  if (lacksDdx && !hasDdx.has(origin)) hasDdx.set(origin, false);
  return { declarations, containers: await client.text(withSuffix(address, ".das"), "dap2", readDas) };
}

export const dap2: Route = {
  source: "dap2",
  addresses: (dataset) => accessTo(dataset, "opendap").map(({ url }) => url),
  async open(address, documents) {
    const { declarations, containers } = await readHeader(address, documents);
    const fetch = (reads: Read<Dap2Variable>[]): Promise<Values[]> => {
      const url = withQuery(withSuffix(address, ".dods"), reads.map(clause).join(","));
      return documents.fetch(url, { service: "dap2 values" }, (reply) => {
        for (const { variable } of reads) expectStored(variable, reply, url);
        const slabs = readDods(reply.body, url);
        return reads.map((read) => valuesOf(read, slabs, url));
      });
    };
    const compatible = (a: Dap2Variable, b: Dap2Variable): boolean => a.path[0] !== b.path[0];
    return opened(address, joinDap2(declarations, containers), batched({ clause, compatible, fetch }));
  },
};
