/** Runs the command with config.yaml, against the sample server on the port that the file names. */
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { startSampleServer } from "./sample-server/server.js";

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const server = await startSampleServer({ port: 8071 });
const out = process.argv[2] ? ["--out", process.argv[2]] : [];
const command = [near("../dist/src/cli/main.js"), "harvest", "--config", near("config.yaml"), ...out];
console.log((await promisify(execFile)(process.execPath, command)).stdout);
await server.close();
