import { execSync } from "node:child_process";
import { chmodSync, cpSync, rmSync } from "node:fs";
import { buildBundle } from "./build-bundle.mjs";
import { buildPage } from "./build-page.mjs";

rmSync("dist", { recursive: true, force: true });
execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
await buildBundle();
chmodSync("dist/src/cli/main.js", 0o755);
buildPage();

// Their package asks for an older h5wasm, which npm would refuse to install beside ours, so they are copied.
const plugins = ["blosc", "bz2", "lz4", "lzf", "zstd"].map((name) => `plugins/libH5Z${name}.so`);
for (const path of [...plugins, "COPYING", "LICENSE"]) {
  cpSync(`node_modules/h5wasm-plugins/${path}`, `dist/hdf5-plugins/${path.replace("plugins/", "")}`);
}
