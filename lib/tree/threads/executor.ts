import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { sum } from "../../common/arrays.ts";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import {
  type Batch,
  BUSY,
  CLAIMS,
  OFFERED,
  type Results,
  SPIN_MS,
  STOPPED,
  type ThreadContext,
  type WorkerTask,
  workThrough,
} from "./batch.ts";
import { offer } from "./pool.ts";
import { withWorkspace } from "./spare_workspaces.ts";
import type { Workspace } from "./workspace.ts";

/** How often the calling thread lets timers, signals and progress bars have a turn. */
const TURN_MS = 25;

/** A worker that takes longer to drop its work is given up on. */
const STOP_MS = 1000;

let lastBatchId = 0;

/** The threads that work on one job, and the memory that they share. */
export class Executor {
  readonly thread: ThreadContext;
  readonly #control = new BigInt64Array(new SharedArrayBuffer(32));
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

  /** Makes the workers drop whatever they are doing for this executor. Returns whether all have. */
  async stop(): Promise<boolean> {
    this.#stopListening();
    Atomics.store(this.#control, CLAIMS, 0n);
    Atomics.store(this.#control, STOPPED, 1n);
    const deadline = performance.now() + STOP_MS;
    while (Atomics.load(this.#control, BUSY) > 0n) {
      if (performance.now() > deadline) return false;
      await sleep(1);
    }
    return true;
  }

  #reportProgress(): void {
    this.#run.report(Math.min(1, sum(this.#meter) / this.#totalWork));
    this.#run.throwIfStopped();
  }
}

/** Below this many cells to visit, a job is over before a worker could help. */
const SMALL_JOB = 1 << 20;

/** Runs one job of about `cells` steps with an executor of its own. */
export function withExecutor<T>(
  run: Run,
  cells: number,
  job: (executor: Executor) => Promise<T>,
): Promise<T> {
  const isSmall = cells < SMALL_JOB;
  return withWorkspace(isSmall, async (workspace, discard) => {
    run.throwIfStopped();
    const executor = new Executor(workspace, isSmall ? 1 : run.threads, run);
    try {
      return await job(executor);
    } finally {
      if (!await executor.stop()) discard();
    }
  });
}
