// A notebook's Stop button sends SIGINT, which ends Deno's kernel unless something listens.
// Dendro listens only around its own work, so Stop can still end a user's endless loop.

import { setImmediate } from "node:timers/promises";
import { DendroError } from "./error.ts";

/** Listening goes on this long after the work, for a Stop that comes late, twice, or between the fits of a loop. */
const LINGER_MS = 2000;

/** How long stopped work has to end by itself. A download, for one, does not. */
const GRACE_MS = 1000;

/** The reason of a signal that Stop has aborted. */
export const STOP_PRESSED: unique symbol = Symbol("Stop was pressed");

let controller = new AbortController();
/** Whether the last Stop has ended some work. Until it has, it applies to the next. */
let isHeeded = false;
let numRunning = 0;
let lingering: ReturnType<typeof setTimeout> | undefined;

function onStop(): void {
  controller.abort(STOP_PRESSED);
}

function forgetStop(): void {
  controller = new AbortController();
  isHeeded = false;
}

function startListening(): void {
  if (lingering === undefined) Deno.addSignalListener("SIGINT", onStop);
  clearTimeout(lingering);
  if (isHeeded) forgetStop();
}

function stopListeningSoon(): void {
  isHeeded = controller.signal.aborted;
  lingering = setTimeout(() => {
    Deno.removeSignalListener("SIGINT", onStop);
    lingering = undefined;
    forgetStop();
  }, LINGER_MS);
  Deno.unrefTimer(lingering);
}

/** The error that ends a cell when Stop is pressed. */
export function stopped(): DendroError {
  return new DendroError(
    "Cannot finish: Stop was pressed; the notebook keeps its variables",
  );
}

/** Does work with a signal that Stop aborts. The call then fails, whether the work heeds it or not. */
export async function untilStopped<T>(
  work: (stop: AbortSignal) => T | Promise<T>,
): Promise<T> {
  if (numRunning++ === 0) startListening();
  const { signal } = controller, abandoned = Promise.withResolvers<never>();
  const abandonSoon = (): void => {
    setTimeout(() => abandoned.reject(stopped()), GRACE_MS);
  };
  signal.addEventListener("abort", abandonSoon);
  try {
    if (signal.aborted) throw stopped();
    const result = await Promise.race([
      abandoned.promise,
      Promise.try(work, signal),
    ]);
    // A signal arrives through the event loop, which a loop of short fits would never reach.
    await setImmediate();
    if (signal.aborted) throw stopped();
    return result;
  } finally {
    signal.removeEventListener("abort", abandonSoon);
    if (--numRunning === 0) stopListeningSoon();
  }
}
