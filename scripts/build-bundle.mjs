// Joins the modules that tsc made of src/ into a few files, since Node takes about half a millisecond to load each one.
// The command and the library share those files, so a plugin that imports `tds2stac` gets the classes that are running.
import { readdirSync, rmSync } from "node:fs";
import { isAbsolute, normalize } from "node:path";
import { rolldown } from "rolldown";

const BUILT = "dist/src";

export async function buildBundle() {
  const modules = readdirSync(BUILT, { recursive: true }).filter((path) => path.endsWith(".js"));
  const bundle = await rolldown({
    input: {
      index: `${BUILT}/index.js`,
      "cli/main": `${BUILT}/cli/main.js`,
      // The chunk that starts this thread looks for it in its own folder.
      "chunks/worker": `${BUILT}/formats/hdf5/worker.js`,
    },
    platform: "node",
    // Dependencies stay packages of their own, which users can audit and update.
    external: (name, importer) => importer !== undefined && !name.startsWith(".") && !isAbsolute(name),
  });
  const { output } = await bundle.write({ dir: BUILT, chunkFileNames: "chunks/[name]-[hash].js", comments: false });
  const written = new Set(output.map(({ fileName }) => normalize(fileName)));
  for (const path of modules) if (!written.has(path)) rmSync(`${BUILT}/${path}`);
}
