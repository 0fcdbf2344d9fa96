import { setImmediate as nextTurn } from "node:timers/promises";
import type { Variable } from "../cf/variable.js";
import { decodeText } from "../common/decode.js";
import { HarvestError } from "../common/errors.js";
import { percentDecode, percentEncode } from "../common/text.js";
import type { HttpClient } from "../net/client.js";
import { withSuffix } from "../thredds/services.js";
import { withQuery } from "../thredds/urls.js";
import { readAscii } from "./readers/dap2-ascii.js";
import { countOf, type Sampler, type Slice } from "./sampler.js";

type Slabs = Map<string, Slice[]>;

const pathOf = ({ path, name }: Variable): string => path ?? percentEncode(name).replaceAll(".", "%2E");

/** Tomcat refuses bare brackets. */
const constraint = (slabs: Slabs): string =>
  [...slabs]
    .map(([path, slices]) => percentEncode(path) + slices.map((slice) => `%5B${slice.join(":")}%5D`).join(""))
    .join(",");

function fetchSlabs(dapUrl: string, http: HttpClient, slabs: Slabs): Promise<Map<string, number[]>> {
  const url = withQuery(withSuffix(dapUrl, ".ascii"), constraint(slabs));
  const readAll = (text: string): Map<string, number[]> => {
    const blocks = readAscii(text, url);
    return new Map(
      [...slabs].map(([path, slices]) => {
        const name = percentDecode(path);
        const values =
          blocks.get(`${name}.${name}`) ?? blocks.get(name) ?? blocks.get(name.slice(name.lastIndexOf(".") + 1)) ?? [];
        const expected = slices.reduce((count, slice) => count * countOf(slice), 1);
        if (values.length === expected) return [path, values];
        throw new HarvestError(
          "CUT_OFF",
          `${url} gave ${values.length} values of ${name} where ${expected} were asked for.`,
          { url },
        );
      }),
    );
  };
  return http.get(url, (reply) => readAll(decodeText(reply.body)), { service: "ascii" });
}

/** Reads values over DAP2. Slabs asked for together share one request, unless they are of the same variable. */
export function dapSampler(dapUrl: string, http: HttpClient): Sampler {
  let open: { slabs: Slabs; reply: Promise<Map<string, number[]>> }[] = [];
  return async (variable, slices) => {
    const path = pathOf(variable);
    let batch = open.find(({ slabs }) => !slabs.has(path));
    if (!batch) {
      const slabs: Slabs = new Map();
      const reply = nextTurn().then(() => {
        open = open.filter((other) => other.slabs !== slabs);
        return fetchSlabs(dapUrl, http, slabs);
      });
      open.push((batch = { slabs, reply }));
    }
    batch.slabs.set(path, slices);
    return (await batch.reply).get(path) ?? [];
  };
}
