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
  /** Most threads to use. Default: one for each core. The result does not depend on it. */
  threads?: number;
}
