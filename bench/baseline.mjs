// What a harvest is measured against. Standard input has the URLs; the time printed leaves start-up out.
import { readFileSync } from "node:fs";
import { XMLParser } from "fast-xml-parser";
import { Agent, request } from "undici";

const mode = process.argv[2];
const urls = readFileSync(0, "utf8").split("\n").values();
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  htmlEntities: true,
  jPath: false,
});
// TDS2STAC asks for one thing at a time, and opens a connection for each.
const dispatcher = new Agent(mode === "replay" ? { pipelining: 0 } : {});

async function drain() {
  for (const url of urls) {
    const { statusCode, body } = await request(url, { dispatcher });
    const bytes = await body.arrayBuffer();
    if (statusCode !== 200) throw new Error(`${url} answered ${statusCode}`);
    if (mode === "parse" || mode === "validate") parser.parse(Buffer.from(bytes).toString(), mode === "validate");
  }
}

const began = performance.now();
await Promise.all(Array.from({ length: mode === "replay" ? 1 : 4 }, drain));
console.log((performance.now() - began) / 1000);
await dispatcher.close();
