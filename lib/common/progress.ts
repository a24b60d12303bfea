import { rule, type Rules, wholeFrom } from "./options.ts";

/** How far a long job has come. */
export interface Progress {
  /** What is being done, such as `"Fitting GBTClassifier"`. */
  readonly task: string;
  /** The share done, from 0 to 1. It never falls. */
  readonly fraction: number;
  /** Milliseconds since the job began. */
  readonly elapsedMs: number;
  /** An estimate of the milliseconds left, once there is one. */
  readonly remainingMs: number | undefined;
}

/** Controls for work that may take long. */
export interface RunOptions {
  /** Stops the work within a second; the call then rejects. */
  signal?: AbortSignal;
  /** Is told how far the work has come, in place of the progress bar. */
  onProgress?: (progress: Progress) => void;
  /** Most threads to use, up to 1,024. Default: one for each core. The result does not depend on it. */
  threads?: number;
}

export const RUN_RULES: Rules<RunOptions> = {
  signal: rule(
    "an AbortSignal, such as AbortSignal.timeout(60_000)",
    (value) => value instanceof AbortSignal,
  ),
  onProgress: rule("a function", (value) => typeof value === "function"),
  threads: wholeFrom(1),
};
