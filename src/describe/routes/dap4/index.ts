// Opens a dataset by DAP4: its header from the DMR, and its values from `.dap`.
import { groupOf } from "../../../cf/variable.js";
import { percentEncode } from "../../../common/text.js";
import type { Dataset } from "../../../thredds/dataset.js";
import { accessTo, withSuffix } from "../../../thredds/services.js";
import { withQuery } from "../../../thredds/urls.js";
import { batched, brackets, expectSlab } from "../batch.js";
import type { Declared } from "../../../formats/declared.js";
import { opened, type Read } from "../opened.js";
import type { Route } from "../route.js";
import type { Values } from "../../../formats/values.js";
import { readChunks, readData } from "./data.js";
import { readDmr, withoutEscapes } from "./dmr.js";

/** Hyrax and pydap list only OPeNDAP, and speak DAP4 at the same address. A TDS's `dodsC` never does. */
function addresses(dataset: Dataset): string[] {
  const listed = accessTo(dataset, "dap4");
  const shared = accessTo(dataset, "opendap").filter(({ url }) => !url.includes("/dodsC/"));
  return (listed.length > 0 ? listed : shared).map(({ url }) => url);
}

const clause = (read: Read<Declared>): string =>
  percentEncode(`/${read.variable.name.replace(/[\\.[\]{};,|=:]/g, "\\$&")}`).replaceAll("%2F", "/") + brackets(read);

/** Servers disagree on whether a group's values come before or after those of its subgroups. */
const compatible = (a: Declared, b: Declared): boolean => a !== b && groupOf(a.name) === groupOf(b.name);

export const dap4: Route = {
  source: "dap4",
  addresses,
  async open(address, documents) {
    const dmr = await documents.xml(withSuffix(address, ".dmr.xml"), "dap4", readDmr);
    const found = address.includes("/dap4/") ? dmr : withoutEscapes(dmr);
    const fetch = (reads: Read<Declared>[]): Promise<Values[]> => {
      const url = withQuery(withSuffix(address, ".dap"), `dap4.ce=${reads.map(clause).join("%3B")}&dap4.checksum=true`);
      return documents.fetch(url, { service: "dap4 values" }, ({ body }) => {
        const chunks = readChunks(body, url);
        const slabs = readData(chunks, readDmr(documents.parse(chunks.dmr, url), url).variables, url);
        return reads.map((read) => expectSlab(read, slabs.get(read.variable.name), url));
      });
    };
    return opened(address, found, batched({ clause, compatible, fetch }));
  },
};
