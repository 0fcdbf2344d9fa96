import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { bigEndian } from "../../../examples/sample-server/values.js";
import { serve } from "../../support/index.js";
import { failure, open, read } from "../../support/routes.js";

const dmr = (content: string) => `<Dataset xmlns="http://xml.opendap.org/ns/DAP/4.0#" name="f">${content}</Dataset>`;
const chunk = (flags: number, body: string | Buffer) =>
  Buffer.concat([bigEndian("int", [(flags << 24) | Buffer.byteLength(body)]), Buffer.from(body)]);

/** A server that gives this DMR, and these chunks after it whatever is asked. */
async function fixed(content: string, ...chunks: Buffer[]) {
  const data = Buffer.concat([chunk(0, dmr(content)), ...chunks]);
  const server = await serve({
    intercept: ({ url }, response) => void response.end(url!.includes(".dap?") ? data : dmr(content)),
  });
  return { server, ...(await open("dap4", `${server.origin}/f`)) };
}

const PAIR = '<Int16 name="v"><Dim size="2"/></Int16>';
const VALUES = bigEndian("short", [258, -2]);
const SUM = bigEndian("int", [crc32(VALUES) | 0]);

test.each([
  { why: "big-endian, with a checksum", chunks: [chunk(1, Buffer.concat([VALUES, SUM]))] },
  { why: "without a checksum", chunks: [chunk(1, VALUES)] },
  { why: "not followed by an empty last chunk", chunks: [chunk(0, VALUES)] },
  { why: "little-endian", chunks: [chunk(5, Buffer.from(VALUES).swap16())] },
  {
    why: "split inside a number",
    chunks: [chunk(0, VALUES.subarray(0, 1)), chunk(0, VALUES.subarray(1)), chunk(1, "")],
  },
])("reads values that are $why", async ({ chunks }) => {
  expect(await read(await fixed(PAIR, ...chunks), "v")).toEqual([258, -2]);
});

test.each([
  {
    why: "a wrong checksum",
    chunks: [chunk(1, Buffer.concat([VALUES, VALUES]))],
    outcome: "refused",
    says: "checksum",
  },
  { why: "too few bytes", chunks: [chunk(0, VALUES.subarray(2))], outcome: "failed", says: "ends before" },
  {
    why: "an error chunk",
    chunks: [chunk(3, '<Error httpcode="400"><Message>Bad slab</Message></Error>')],
    outcome: "refused",
    says: "Bad slab",
  },
])("a reply with $why gives no values", async ({ chunks, outcome, says }) => {
  expect(await failure(read(await fixed(PAIR, ...chunks), "v"))).toMatchObject({
    outcome,
    message: expect.stringContaining(says),
  });
});

const COUNTED = Buffer.concat([bigEndian("int64", [2]), Buffer.from("ab")]);
test.each([
  { server: "a TDS", summed: COUNTED },
  { server: "Hyrax", summed: "ab" },
])("accepts the checksum that $server gives a string", async ({ summed }) => {
  const data = Buffer.concat([COUNTED, bigEndian("int", [crc32(summed) | 0])]);
  expect(await read(await fixed('<String name="s"/>', chunk(1, data)), "s")).toEqual(["ab"]);
});

test("reads groups, characters and enumerations", async () => {
  const dataset = await fixed(
    `<Dimension name="n" size="2"/><Enumeration name="kind" basetype="UInt8"/>
     <Attribute name="NC_GLOBAL" type="Container"><Attribute name="by" type="String"><Value>A</Value><Value value="B"/></Attribute></Attribute>
     <Group name="g"><Dimension name="len" size="3"/><Attribute name="k" type="Float32" value="0.10000000149"/>
       <Char name="id"><Dim name="/n"/><Dim name="/g/len"/></Char><Enum name="a.b" enum="/kind"/></Group>`,
    chunk(1, "ab\0cde\u0007"),
  );
  expect(dataset.header).toMatchObject({
    attributes: { by: "A\nB", "g/k": 0.1 },
    variables: [
      { name: "g/id", type: "string", dimensions: ["n"] },
      { name: "g/a.b", type: "ubyte" },
    ],
  });
  expect(await Promise.all([read(dataset, "g/id"), read(dataset, "g/a.b")])).toEqual([["ab", "cde"], [7]]);
  expect(decodeURIComponent(dataset.server.requests[1])).toContain("dap4.ce=/g/id;/g/a\\.b&");
});

test.each([
  ["/opendap/f", "0.25° \\"],
  ["/thredds/dap4/f", String.raw`0.25\302\260 \\`],
])("escapes in a DMR at %s are undone only where Hyrax may have made them", async (path, want) => {
  const attribute = String.raw`<Attribute name="a" type="String"><Value>0.25\302\260 \\</Value></Attribute>`;
  const server = await serve({ intercept: (_, response) => response.end(dmr(attribute)) });
  expect((await open("dap4", server.origin + path)).header.attributes).toEqual({ a: want });
});
