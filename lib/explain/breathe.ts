import { setImmediate } from "node:timers/promises";
import type { Run } from "../common/run.ts";

/** Gives the event loop a turn, tells that this piece of work has begun, and heeds the signal. */
export async function breathe(run: Run): Promise<void> {
  await setImmediate();
  run.report(0);
  run.throwIfStopped();
}
