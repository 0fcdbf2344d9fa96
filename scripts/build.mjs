import { execSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { buildPage } from "./build-page.mjs";

rmSync("dist", { recursive: true, force: true });
execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
chmodSync("dist/src/cli/main.js", 0o755);
buildPage();
