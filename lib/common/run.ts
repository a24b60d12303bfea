import { setImmediate } from "node:timers/promises";
import { DendroError, messageOf } from "./error.ts";
import { Notices } from "./notice.ts";
import type { RunOptions } from "./progress.ts";
import { STOP_PRESSED, stopped } from "./stop.ts";

/** The key under which a step's options carry the collector of the work that it is part of. */
const NOTICES = Symbol("notices");

/** The collector for work under these options: a new one, unless they come from `Run.quietly`. */
export function noticesFor(options: RunOptions): Notices {
  return (options as { [NOTICES]?: Notices })[NOTICES] ?? new Notices();
}

/** A signal that fires when either of these does. */
export function eitherSignal(
  first: AbortSignal | undefined,
  second: AbortSignal | undefined,
): AbortSignal | undefined {
  return first instanceof AbortSignal && second instanceof AbortSignal
    ? AbortSignal.any([first, second])
    : second ?? first;
}

/** One piece of long work: the threads it may use, when to stop, and where progress and notices go. */
export class Run {
  /**
   * @param threads Most threads to use, the calling one included.
   * @param report Takes the share of this piece that is done, from 0 to 1.
   */
  constructor(
    readonly threads: number = navigator.hardwareConcurrency,
    readonly signal?: AbortSignal,
    readonly report: (fraction: number) => void = () => {},
    readonly notices: Notices = new Notices(),
  ) {}

  /** The same work, with its notices going to another collector. */
  withNotices(notices: Notices): Run {
    return new Run(this.threads, this.signal, this.report, notices);
  }

  /** Options for a step within this work, which shows no progress of its own. */
  get quietly(): RunOptions {
    const { threads, signal, notices } = this;
    return { threads, signal, onProgress: () => {}, ...{ [NOTICES]: notices } };
  }

  /** The piece of this work that lies between two shares of it. */
  between(from: number, to: number): Run {
    return new Run(
      this.threads,
      this.signal,
      (fraction) => this.report(from + fraction * (to - from)),
      this.notices,
    );
  }

  /** One of `count` equal pieces of this work. */
  part(index: number, count: number): Run {
    return this.between(index / count, (index + 1) / count);
  }

  /** Gives the event loop a turn, tells that this piece has begun, and checks the signal. */
  async yieldToEventLoop(): Promise<void> {
    await setImmediate();
    this.report(0);
    this.throwIfStopped();
  }

  /** Throws if the signal has fired. */
  throwIfStopped(): void {
    if (!this.signal?.aborted) return;
    const cause = this.signal.reason;
    if (cause === STOP_PRESSED) throw stopped();
    throw new DendroError(
      `Cannot finish: the work was aborted by its signal (${messageOf(cause)})`,
      { cause },
    );
  }
}
