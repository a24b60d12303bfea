import { setImmediate } from "node:timers/promises";
import { DendroError, messageOf } from "./error.ts";
import { notice } from "./notice.ts";
import type { RunOptions } from "./progress.ts";

/** One piece of long work: the threads it may use, when to stop, and where progress goes. */
export class Run {
  /**
   * @param threads Most threads to use, the calling one included.
   * @param report Takes the share of this piece that is done, from 0 to 1.
   */
  constructor(
    readonly threads: number = navigator.hardwareConcurrency,
    readonly signal?: AbortSignal,
    readonly report: (fraction: number) => void = () => {},
    private readonly said: Set<string> = new Set(),
  ) {}

  /** Gives a notice, once however many folds and candidates meet its cause. */
  notice(message: string): void {
    if (!this.said.has(message)) notice(message);
    this.said.add(message);
  }

  /** Options for a step within this work, which shows no progress of its own. */
  get quietly(): RunOptions {
    return { threads: this.threads, signal: this.signal, onProgress: () => {} };
  }

  /** The piece of this work that lies between two shares of it. */
  between(from: number, to: number): Run {
    return new Run(
      this.threads,
      this.signal,
      (fraction) => this.report(from + fraction * (to - from)),
      this.said,
    );
  }

  /** One of `count` equal pieces of this work. */
  part(index: number, count: number): Run {
    return this.between(index / count, (index + 1) / count);
  }

  /** Gives the event loop a turn, tells that this piece has begun, and heeds the signal. */
  async breathe(): Promise<void> {
    await setImmediate();
    this.report(0);
    this.throwIfStopped();
  }

  /** Throws if the signal has fired. */
  throwIfStopped(): void {
    if (!this.signal?.aborted) return;
    const cause = this.signal.reason;
    throw new DendroError(
      `Cannot finish: the work was aborted by its signal (${messageOf(cause)})`,
      { cause },
    );
  }
}
