// A thread in which the HDF5 library reads each file that it is sent. It answers with the bytes of `/v`, or with why not.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parentPort } from "node:worker_threads";
import { File, ready } from "h5wasm";
import { messageOf } from "../../common/errors.js";
import { PACKAGE_ROOT } from "../../common/package.js";
import { FILTER_PLUGINS } from "./filters.js";

/** A damaged length must not make the library take the gigabytes that it could. */
const MOST_MEMORY = 2 ** 30;
const WASM_PAGE = 65_536;

interface Memory {
  buffer: ArrayBuffer;
  grow: (this: Memory, pages: number) => number;
}
declare const WebAssembly: { Memory: { prototype: Memory } };

/** Emscripten has no setting for this once it is built. The change holds for this thread alone. */
function limitMemory(): void {
  const { prototype } = WebAssembly.Memory;
  const { grow } = prototype;
  prototype.grow = function (pages) {
    if (this.buffer.byteLength + pages * WASM_PAGE > MOST_MEMORY) throw new RangeError("out of memory");
    return grow.call(this, pages);
  };
}

const library = await ready;
limitMemory();
library.activate_throwing_error_handler();
const [folder = ""] = library.get_plugin_search_paths();
library.FS.mkdirTree(folder);
for (const name of Object.values(FILTER_PLUGINS)) {
  const plugin = join(PACKAGE_ROOT, "dist/hdf5-plugins", `libH5Z${name}.so`);
  library.FS.writeFile(`${folder}/libH5Z${name}.so`, readFileSync(plugin));
}

function decode(bytes: Uint8Array): unknown {
  library.FS.writeFile("/chunk", bytes);
  const file = new File("/chunk", "r");
  const dataset = file.get("v");
  const values = dataset && "value" in dataset ? dataset.value : undefined;
  file.close();
  return values;
}

parentPort?.on("message", (bytes: Uint8Array) => {
  try {
    parentPort?.postMessage(decode(bytes));
  } catch (error) {
    parentPort?.postMessage(messageOf(error));
  }
});
parentPort?.postMessage("ready");
