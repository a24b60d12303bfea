import { action } from "../common/action.ts";
import { checkLimit } from "../common/limits.ts";
import { checkOptions } from "../common/options.ts";
import {
  type Progress,
  RUN_RULES,
  type RunOptions,
} from "../common/progress.ts";
import { eitherSignal, noticesFor, Run } from "../common/run.ts";
import { progressBar } from "./progress_bar.ts";

const MS_BETWEEN_REPORTS = 100;

/** Far more threads than cores would only take memory. */
const USEFUL_THREADS = Math.max(navigator.hardwareConcurrency, 16);

/** Any sooner, an estimate of the time left would be mostly the cost of starting. */
const LEAST_FRACTION_TO_ESTIMATE = 0.02;

/**
 * Does long work under the user's `options`, telling `onProgress` or a bar how far it is.
 * It reads the clock when the work reports, since a timer cannot fire in a busy thread.
 *
 * @param task What is being done, such as `"Fitting GBTClassifier"`.
 */
export function withProgress<T>(
  task: string,
  options: RunOptions,
  work: (run: Run) => Promise<T>,
): Promise<T> {
  return action((stop) => {
    const act = `start ${task[0].toLowerCase()}${task.slice(1)}`;
    checkOptions(act, options, RUN_RULES);
    checkLimit(act, "threads", options.threads ?? 0, "the call");
    return track(task, options, eitherSignal(options.signal, stop), work);
  });
}

async function track<T>(
  task: string,
  options: RunOptions,
  signal: AbortSignal | undefined,
  work: (run: Run) => Promise<T>,
): Promise<T> {
  const { onProgress } = options;
  const threads = options.threads && Math.min(options.threads, USEFUL_THREADS);
  const bar = onProgress ? undefined : progressBar();
  const listener = onProgress ?? bar?.show;
  const start = performance.now();
  let fraction = 0, nextReport = start;

  const tell = (now: number): void => {
    nextReport = now + MS_BETWEEN_REPORTS;
    listener?.(progressAt(task, fraction, now - start));
  };
  const run = new Run(threads, signal, (reported) => {
    if (reported > fraction) fraction = Math.min(reported, 1);
    const now = performance.now();
    if (now >= nextReport && fraction < 1) tell(now);
  }, noticesFor(options));

  run.throwIfStopped();
  try {
    const result = await work(run);
    onProgress?.(progressAt(task, 1, performance.now() - start));
    return result;
  } finally {
    nextReport = Infinity; // A straggler must not bring the bar back.
    await bar?.remove();
  }
}

function progressAt(
  task: string,
  fraction: number,
  elapsedMs: number,
): Progress {
  const remainingMs = fraction < LEAST_FRACTION_TO_ESTIMATE
    ? undefined
    : elapsedMs * (1 - fraction) / fraction;
  return { task, fraction, elapsedMs, remainingMs };
}
