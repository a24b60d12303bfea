// What the calling thread and the workers both know: a batch of items, each claimed by
// whichever thread is free first.

import type { Kernels } from "./kernels.ts";

/** A thread's place in a team. Seat 0 is the calling thread. */
export interface Seat {
  readonly index: number;
  readonly kernels: Kernels;
}

/**
 * Work on one item, which any thread can do. It yields how much it has just done, and may be
 * paused or dropped at each yield. Every task is listed in worker.ts.
 */
export type Task<Context, Item, Result> = (
  context: Context,
  item: Item,
  seat: Seat,
) => Generator<number, Result>;

export interface Batch<Context = unknown, Item = unknown> {
  readonly id: number;
  readonly task: string;
  readonly context: Context;
  readonly items: readonly Item[];
  /** The team's shared words, at {@linkcode CLAIMS}, {@linkcode STOPPED} and {@linkcode OFFERED}. */
  readonly control: BigInt64Array;
  /** How much work each seat has done. */
  readonly meter: Float64Array;
}

/** The open batch's id in the high half, and its next unclaimed item in the low half. */
export const CLAIMS = 0;
export const STOPPED = 1;
/** The id of the last batch that has been sent to the workers. */
export const OFFERED = 2;

/**
 * A thread that waits for another stays awake this long. Waking one can take milliseconds on a
 * virtual machine, and a tree is a dozen batches.
 */
export const LINGER_MS = 15;

export interface Assignment {
  readonly batch: Batch;
  readonly seat: number;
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
  task: Task<Context, Item, Result>,
  batch: Batch<Context, Item>,
  seat: Seat,
): Generator<void, Results<Result>> {
  const results: Results<Result> = [];
  for (let index = claim(batch); index >= 0; index = claim(batch)) {
    const steps = task(batch.context, batch.items[index], seat);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      batch.meter[seat.index] += step.value;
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
