import { setImmediate } from "node:timers/promises";
import { sum } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import {
  type Batch,
  CLAIMS,
  OFFERED,
  type Results,
  SPIN_MS,
  STOPPED,
  type ThreadContext,
  type WorkerTask,
  workThrough,
} from "./batch.ts";
import { offer, terminateWorkers } from "./pool.ts";
import { Workspace } from "./workspace.ts";

/** How often the calling thread lets timers, signals and progress bars have a turn. */
const TURN_MS = 25;

let lastBatchId = 0;

/** The threads that work on one job, and the memory that they share. */
export class Executor {
  readonly thread: ThreadContext;
  readonly #control = new BigInt64Array(new SharedArrayBuffer(24));
  readonly #meter: Float64Array;
  #run: Run;
  #totalWork = Infinity;
  #stopListening = (): void => {};
  #nextTurn = performance.now() + TURN_MS;

  constructor(readonly workspace: Workspace, readonly size: number, run: Run) {
    this.thread = { index: 0, kernels: workspace.kernels };
    this.#meter = new Float64Array(new SharedArrayBuffer(8 * size));
    this.#run = run;
  }

  /** From now on reports to `run` what share of `totalWork` the tasks have yielded. */
  track(run: Run, totalWork: number): void {
    this.#run = run;
    this.#totalWork = Math.max(1, totalWork);
    this.#meter.fill(0);
  }

  /** Does a task for every item, on at most `threads` threads. */
  map<Context, Item, Result>(
    task: WorkerTask<Context, Item, Result>,
    context: Context,
    items: readonly Item[],
    threads = this.size,
  ): Promise<Result[]> {
    return this.begin(task, context, items, Math.min(threads, items.length))();
  }

  /** Sets the workers going. The function returned joins in, and gives the results. */
  begin<Context, Item, Result>(
    task: WorkerTask<Context, Item, Result>,
    context: Context,
    items: readonly Item[],
    threads = this.size,
  ): () => Promise<Result[]> {
    const batch: Batch<Context, Item> = {
      id: ++lastBatchId,
      task: task.name,
      context,
      items,
      control: this.#control,
      meter: this.#meter,
    };
    Atomics.store(this.#control, CLAIMS, BigInt(batch.id) << 32n);
    const results = new Array<Result>(items.length);
    let missing = items.length, failure: string | undefined, wake = () => {};
    const done = (some: Results): void => {
      for (const [index, result] of some) results[index] = result as Result;
      missing -= some.length;
      wake();
    };
    const failed = (reason: string): void => {
      failure = reason;
      wake();
    };
    const workers = Math.max(0, threads - 1);
    this.#stopListening = offer(batch, this.workspace, workers, {
      done,
      failed,
    });
    if (workers > 0) Atomics.store(this.#control, OFFERED, BigInt(batch.id));

    return async () => {
      try {
        const steps = workThrough(task, batch, this.thread);
        let step = steps.next();
        for (; !step.done && !failure; step = steps.next()) {
          if (performance.now() > this.#nextTurn) await this.yieldToEventLoop();
        }
        if (step.done) done(step.value);
        const deadline = performance.now() + SPIN_MS;
        while (missing > 0 && !failure) {
          if (performance.now() < deadline) {
            await setImmediate();
            continue;
          }
          await new Promise<void>((resolve) => {
            // The timer also keeps the process alive, which idle workers do not.
            const timer = setTimeout(resolve, TURN_MS);
            wake = () => resolve(clearTimeout(timer));
          });
          this.#reportProgress();
        }
        if (!failure) return results;
        throw new DendroError(
          `Cannot finish: a worker thread failed (${failure}); ` +
            "run it again, or with { threads: 1 } if memory is short",
        );
      } finally {
        this.#stopListening();
      }
    };
  }

  /** Gives the event loop a turn, then reports progress and heeds the signal. */
  async yieldToEventLoop(): Promise<void> {
    await setImmediate();
    this.#nextTurn = performance.now() + TURN_MS;
    this.#reportProgress();
  }

  /** Makes the workers drop whatever they are doing for this executor. */
  stop(): void {
    this.#stopListening();
    Atomics.store(this.#control, CLAIMS, 0n);
    Atomics.store(this.#control, STOPPED, 1n);
  }

  #reportProgress(): void {
    this.#run.report(Math.min(1, sum(this.#meter) / this.#totalWork));
    this.#run.throwIfStopped();
  }
}

/** Below this many cells to visit, a job is over before a worker could help. */
const SMALL_JOB = 1 << 20;

/** Runs one job of about `cells` steps with an executor of its own. */
export async function withExecutor<T>(
  run: Run,
  cells: number,
  job: (executor: Executor) => Promise<T>,
): Promise<T> {
  run.throwIfStopped();
  const workspace = borrowWorkspace();
  const executor = new Executor(
    workspace,
    cells < SMALL_JOB ? 1 : run.threads,
    run,
  );
  let isSound = false;
  try {
    const result = await workspace.scope(() => job(executor));
    isSound = true;
    return result;
  } finally {
    executor.stop();
    // After a failure a worker may still be writing, so that memory is never used again.
    returnWorkspace(isSound ? workspace : undefined);
  }
}

/** Kept between jobs, since touching fresh pages costs as much as binning into them. */
const spares: Workspace[] = [];
const KEEP_BYTES = 256 << 20;
const KEEP_LARGE_MS = 10_000;
let borrowed = 0;
let releaseTimer: ReturnType<typeof setTimeout> | undefined;

function borrowWorkspace(): Workspace {
  clearTimeout(releaseTimer);
  borrowed++;
  return spares.pop() ?? new Workspace();
}

function returnWorkspace(workspace: Workspace | undefined): void {
  if (workspace) spares.push(workspace);
  const bytes = sum(spares.map((spare) => spare.byteLength));
  if (--borrowed > 0 || bytes <= KEEP_BYTES) return;
  releaseTimer = setTimeout(() => {
    spares.length = 0;
    terminateWorkers();
  }, KEEP_LARGE_MS);
  Deno.unrefTimer(releaseTimer);
}
