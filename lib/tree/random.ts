import { scramble } from "../common/spark_random.ts";

/** A quick generator for bagging and feature sampling: a scrambled counter. */
export class QuickRandom {
  #counter: number;

  /** Each pair of `seed` and `stream` gives its own sequence. */
  constructor(seed: number, stream: number) {
    this.#counter = scramble(seed ^ scramble(stream + 1));
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.#counter = (this.#counter + 0x9e3779b9) | 0;
    return Math.floor((scramble(this.#counter) >>> 0) * 2 ** -32 * limit);
  }
}

/** The seed of the tree at `index`, so that it does not matter which thread grows it. */
export function treeSeed(seed: number, index: number): number {
  return scramble(scramble(seed) + index);
}
