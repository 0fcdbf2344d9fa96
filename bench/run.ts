/**
 * `npm run bench -- [CASE | CATALOG_URL]... [--latency MS]`. With no names it runs all but the long cases.
 * See docs/performance.md.
 */
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { CASES, LONG_CASES, onYourServer } from "./cases.js";
import { breaksGuard, linesOf } from "./figure.js";
import { Stage, type Case } from "./stage.js";

const { values, positionals } = parseArgs({ options: { latency: { type: "string" } }, allowPositionals: true });
const isUrl = (name: string): boolean => /^https?:\/\//.test(name);
const latency = Number(values.latency ?? 0);
if (!(latency >= 0)) throw new Error(`--latency must be a number of milliseconds, not ${values.latency}.`);
if (values.latency && !positionals.some(isUrl)) throw new Error("--latency needs a URL. A named case has its own.");

function caseFor(name: string): Case {
  const known = { ...CASES, ...LONG_CASES };
  const found = isUrl(name) ? onYourServer(name, latency) : known[name];
  if (!found) throw new Error(`There is no case ${name}. Give a URL, or any of ${Object.keys(known).join(", ")}.`);
  return found;
}

const names = positionals.length > 0 ? positionals : Object.keys(CASES);
const cases = new Map(names.map((name) => [name, caseFor(name)]));
console.log(
  `${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
for (const [name, run] of cases) {
  console.log(`\n${name}`);
  const stage = new Stage();
  for (const result of await run(stage).finally(() => stage.close())) {
    const lines = typeof result === "string" ? [`Skipped: ${result}`] : linesOf(result);
    for (const line of lines) console.log(`  ${line}`);
    if (typeof result !== "string" && breaksGuard(result)) process.exitCode = 1;
  }
}
