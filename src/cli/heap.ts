/** Settings of V8 for the command. They hold for the whole process, so the library leaves them alone. */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Only a listing of tens of thousands of files fills so much. */
const LARGE_BYTES = 180e6;

/**
 * V8 lets a heap grow to as much as four times what is in use. That is quickest while it is small, and costs hundreds
 * of megabytes once it is not.
 */
function keepLargeHeapTight(): void {
  const watch = setInterval(() => {
    if (getHeapStatistics().used_heap_size < LARGE_BYTES) return;
    clearInterval(watch);
    setFlagsFromString("--heap-growing-percent=40");
    // The next limit has been set already, and only a collection sets it anew.
    setFlagsFromString("--expose-gc");
    runInNewContext("globalThis.gc?.()");
  }, 200).unref();
}

/**
 * Node 20 optimises code so early that in a run of some seconds this costs more than it saves, above all for the HTTP
 * parser. What is really hot is still optimised. Later versions have other compilers, and other flags.
 */
function optimiseLater(): void {
  if (!process.version.startsWith("v20.")) return;
  setFlagsFromString("--interrupt-budget=500000");
  setFlagsFromString("--wasm-tiering-budget=500000000");
}

export function tuneV8(): void {
  keepLargeHeapTight();
  optimiseLater();
}
