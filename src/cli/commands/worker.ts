import { WORKER_OPTIONS } from "../../cluster/options.js";
import { runWorker } from "../../cluster/worker.js";
import { checkOptions } from "../../options/check.js";
import { EXIT, type Invocation } from "./command.js";

export async function workerCommand({ flags, signal, terminal }: Invocation): Promise<number> {
  await runWorker(checkOptions(WORKER_OPTIONS, flags), signal, (level, message) => terminal.log(level, message));
  terminal.note("The worker has stopped.");
  // If Redis was away, BullMQ's own connections would go on waiting for it.
  setTimeout(() => process.exit(EXIT.done), 500).unref();
  return EXIT.done;
}
