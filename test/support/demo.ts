import { spawn } from "node:child_process";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT, scratch } from "./index.js";

/** Runs the demo in a new folder, on a free port, and keeps its server up until the test ends. */
export async function demo() {
  const cwd = scratch();
  const args = [join(ROOT, "examples/demo.ts"), "--stay", "--port", "0"];
  const child = spawn(join(ROOT, "node_modules/.bin/jiti"), args, { cwd, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stdout = "";
  const origin = await new Promise<string>((resolve, reject) => {
    child.stdout.setEncoding("utf8").on("data", (text) => {
      stdout += text;
      const address = /stays up at (\S+) /.exec(stdout)?.[1];
      if (address) resolve(address);
    });
    child.on("exit", () => reject(new Error(`The demo ended early:\n${stdout}`)));
  });
  return { cwd, out: join(cwd, "demo-stac"), origin, stdout };
}
