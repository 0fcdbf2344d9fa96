import { setImmediate as nextTurn } from "node:timers/promises";

const LONGEST_TURN_MS = 10;
let turnBegan = 0;

/**
 * Files and SQLite are read synchronously, which is quickest. A long loop calls this in every round, so that Ctrl-C,
 * timers and requests still get through. It costs next to nothing while the loop has had its turn only briefly.
 *
 * @throws the signal's reason, once it is aborted
 */
export async function yieldIfBusy(signal?: AbortSignal): Promise<void> {
  if (performance.now() - turnBegan > LONGEST_TURN_MS) {
    await nextTurn();
    turnBegan = performance.now();
  }
  signal?.throwIfAborted();
}
