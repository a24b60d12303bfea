// What the calling thread and the workers both know: a batch of items, each claimed by
// whichever thread is free first.

import type { Kernels } from "../kernels/kernels.ts";

/** What a task knows of the thread that runs it. Thread 0 is the calling thread. */
export interface ThreadContext {
  readonly index: number;
  readonly kernels: Kernels;
}

/** Work on one item, which any thread can do. Every task is listed in worker.ts. */
export interface WorkerTask<Context, Item, Result> {
  /** How a batch names it to the workers. */
  readonly name: string;
  /** Yields how much it has just done, and may be paused or dropped at each yield. */
  run(
    context: Context,
    item: Item,
    thread: ThreadContext,
  ): Generator<number, Result>;
}

export function workerTask<Context, Item, Result>(
  name: string,
  run: WorkerTask<Context, Item, Result>["run"],
): WorkerTask<Context, Item, Result> {
  return { name, run };
}

export interface Batch<Context = unknown, Item = unknown> {
  readonly id: number;
  readonly task: string;
  readonly context: Context;
  readonly items: readonly Item[];
  /** The executor's shared words, at {@linkcode CLAIMS} and the three places after it. */
  readonly control: BigInt64Array;
  /** How much work each thread has done. */
  readonly meter: Float64Array;
}

/** The open batch's id in the high half, and its next unclaimed item in the low half. */
export const CLAIMS = 0;
export const STOPPED = 1;
/** The id of the last batch that has been sent to the workers. */
export const OFFERED = 2;
/** How many workers may be using the workspace. */
export const BUSY = 3;

/**
 * A thread that waits for another stays awake this long. Waking one can take milliseconds on a
 * virtual machine, and a tree is a dozen batches.
 */
export const SPIN_MS = 15;

export interface Assignment {
  readonly batch: Batch;
  readonly thread: number;
  /** Sent only if it is not the memory of the worker's last assignment. */
  readonly memory?: WebAssembly.Memory;
}

/** The results of the items that one thread claimed, by position. */
export type Results<Result = unknown> = [number, Result][];

export type Reply =
  | "ready"
  | { readonly id: number; readonly results: Results }
  | { readonly id: number; readonly failure: string };

/**
 * A message between threads. Deno looks for ports in every element of a message's typed arrays,
 * which takes 100 ms for a million, but it does not look inside a set.
 */
export type Envelope<Message> = ReadonlySet<Message>;

export function seal<Message>(message: Message): Envelope<Message> {
  return new Set([message]);
}

/** Claims and does items until none is left, pausing wherever the task does. */
export function* workThrough<Context, Item, Result>(
  task: WorkerTask<Context, Item, Result>,
  batch: Batch<Context, Item>,
  thread: ThreadContext,
): Generator<void, Results<Result>> {
  const results: Results<Result> = [];
  for (let index = claim(batch); index >= 0; index = claim(batch)) {
    const steps = task.run(batch.context, batch.items[index], thread);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      batch.meter[thread.index] += step.value;
      yield;
    }
    results.push([index, step.value]);
  }
  return results;
}

/** The id in the counter keeps a late worker from claiming an item of a newer batch. */
function claim({ id, items, control }: Batch): number {
  while (true) {
    const seen = Atomics.load(control, CLAIMS);
    const index = Number(seen & 0xffffffffn);
    if (Number(seen >> 32n) !== id || index >= items.length) return -1;
    if (Atomics.compareExchange(control, CLAIMS, seen, seen + 1n) === seen) {
      return index;
    }
  }
}

/** A range of rows, from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Cuts a range into spans of at most `size`. */
export function spansOf(start: number, end: number, size: number): Span[] {
  const spans = [];
  for (let from = start; from < end; from += size) {
    spans.push({ start: from, end: Math.min(from + size, end) });
  }
  return spans;
}
