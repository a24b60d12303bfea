// Passes over the rows that last well under a millisecond, which is too short for a message. One
// thread leads, and announces each pass in shared memory. Any others spin, and claim stripes of it.
// The leader never waits for a helper to come, only for a stripe that one has begun.

import type { Workspace } from "./workspace.ts";

/** Each pass does one stripe. Its other arguments are the same for all stripes. */
export type Passes<Self> = {
  [Name in keyof Self]: (stripe: number, ...rest: number[]) => void;
};

/** What a leader and its helpers share. */
export interface StripeBoard {
  readonly words: Int32Array;
  /** The pass's place in the list of names, and then its arguments. */
  readonly call: Float64Array;
  /** By stripe: the last pass for which it was claimed. */
  readonly claims: Int32Array;
}

const PASS = 0, FINISHED = 1, HAS_FAILED = 2;
/** In place of a pass's number: there will be no more. */
const OVER = -1;
const MOST_ARGUMENTS = 4;
/** A helper yields this often while it waits, so that it can be stopped. */
const SPINS = 1000;

export function allocateBoard(
  workspace: Workspace,
  numStripes: number,
): StripeBoard {
  return {
    words: workspace.allocate(Int32Array, 3).fill(0),
    call: workspace.allocate(Float64Array, 1 + MOST_ARGUMENTS),
    claims: workspace.allocate(Int32Array, numStripes).fill(0),
  };
}

/** One thread's part in the passes. `rank` is 0 for the leader, and below `size`. */
export class Stripes<P extends Passes<P>> {
  readonly #names: (keyof P)[];
  /** Each thread starts at a stripe of its own, so that it mostly gets those that are in its cache. */
  readonly #first: number;

  constructor(
    private readonly board: StripeBoard,
    private readonly passes: P,
    rank: number,
    size: number,
  ) {
    this.#names = Object.keys(passes) as (keyof P)[];
    this.#first = Math.floor(board.claims.length * rank / size);
  }

  /** Leads one pass, and returns when all its stripes are done. */
  run<Name extends keyof P>(
    name: Name,
    ...rest: P[Name] extends (stripe: number, ...rest: infer Rest) => void
      ? Rest
      : never
  ): void {
    const { words, call, claims } = this.board, pass = claims[0] + 1;
    call[0] = this.#names.indexOf(name);
    for (let i = 0; i < rest.length; i++) call[1 + i] = rest[i] as number;
    Atomics.store(words, FINISHED, 0);
    Atomics.store(words, PASS, pass);
    for (let i = 0; i < claims.length; i++) this.#tryStripe(pass, i);
    while (Atomics.load(words, FINISHED) < claims.length) {
      if (Atomics.load(words, HAS_FAILED)) {
        throw new Error("a worker thread failed in a pass over the rows");
      }
    }
  }

  /** Lets the helpers go. */
  finish(): void {
    Atomics.store(this.board.words, PASS, OVER);
  }

  /** Helps with each pass until the leader has finished. */
  *help(): Generator<number, void> {
    const { words, claims } = this.board;
    for (let last = 0;; yield 0) {
      let pass = last;
      for (let spin = 0; pass === last && spin < SPINS; spin++) {
        pass = Atomics.load(words, PASS);
      }
      if (pass === OVER) return;
      for (let i = 0; pass !== last && i < claims.length; i++) {
        this.#tryStripe(pass, i);
      }
      last = pass;
    }
  }

  /** A stripe of a pass that is over cannot be claimed, so the call is read only while it stands. */
  #tryStripe(pass: number, turn: number): void {
    const { words, call, claims } = this.board,
      stripe = (this.#first + turn) % claims.length;
    if (Atomics.compareExchange(claims, stripe, pass - 1, pass) !== pass - 1) {
      return;
    }
    try {
      this.passes[this.#names[call[0]]](
        stripe,
        call[1],
        call[2],
        call[3],
        call[4],
      );
    } catch (error) {
      Atomics.store(words, HAS_FAILED, 1);
      throw error;
    }
    Atomics.add(words, FINISHED, 1);
  }
}

/** Makes ready for a new leader, before any helper starts. */
export function openBoard({ words }: StripeBoard): void {
  words[PASS] = 0;
}
