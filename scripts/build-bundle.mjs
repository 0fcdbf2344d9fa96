// Joins the modules that tsc made of src/ into a few files, since Node takes about half a millisecond to load each one.
// The command and the library share those files, so a plugin that imports `tds2stac` gets the classes that are running.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, normalize } from "node:path";
import standaloneCode from "ajv/dist/standalone/index.js";
import { rolldown } from "rolldown";

const BUILT = "dist/src";

/** Replaces the module that compiles our STAC schemas with the code that it compiles. */
async function precompileSchemas() {
  const path = `${BUILT}/stac/validators.js`;
  const { schemaCompiler, ...validators } = await import(`../${path}`);
  const names = Object.fromEntries(Object.keys(validators).map((name) => [name, name]));
  const lines = [
    'import { createRequire } from "node:module";',
    'import { STRING_FORMATS } from "./formats.js";',
    // The code asks for ajv's helpers in this way.
    "const require = createRequire(import.meta.url);",
    standaloneCode(schemaCompiler, names),
  ];
  writeFileSync(path, lines.join("\n"));
}

export async function buildBundle() {
  await precompileSchemas();
  const modules = readdirSync(BUILT, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".js"));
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
