// Makes the requests on standard input of the origin given, four at a time. It prints its seconds, without start-up.
import { readFileSync } from "node:fs";
import { Pool } from "undici";

const pool = new Pool(process.argv[2]);
const requests = JSON.parse(readFileSync(0, "utf8")).values();

async function drain() {
  for (const { method, path, headers, status } of requests) {
    const { statusCode, body } = await pool.request({ method, path, headers });
    await body.arrayBuffer();
    if (statusCode !== status) throw new Error(`${path} answered ${statusCode}, and before that ${status}`);
  }
}

const began = performance.now();
await Promise.all(Array.from({ length: 4 }, drain));
console.log((performance.now() - began) / 1000);
await pool.close();
