import type { OpenNode } from "../growth/split_finder.ts";
import { CELL } from "./gradient_histogram.ts";

/** A node's `stats`: its whole-number sums, its value, and the bounds that `monotone` puts on that. */
export const GRADIENT = 0,
  HESSIAN = 1,
  VALUE = 2,
  LOWER = 3,
  UPPER = 4,
  NUM_STATS = 5;

/** In the units of the whole numbers. */
export interface CutLimits {
  readonly minCount: number;
  readonly minHessian: number;
  readonly l2: number;
}

/** Finds the cut of a row of cells that lowers the second-order estimate of the loss most. */
export class CutSearch {
  /** Of the last cut found: its gain, its last cell on the left, and the sums of its left side. */
  gain = 0;
  last = -1;
  gradient = 0;
  hessian = 0;
  count = 0;

  constructor(private readonly limits: CutLimits) {}

  /** Newton's step for a set of rows, within a node's bounds. */
  valueOf(gradient: number, hessian: number, stats: Float64Array): number {
    const value = -gradient / (hessian + this.limits.l2 || 1);
    return Math.min(Math.max(value, stats[LOWER]), stats[UPPER]);
  }

  /**
   * Looks for a cut that gains more than `toBeat`, and says whether it found one.
   *
   * @param first The place in `cells` of the first of `numCells`.
   * @param joined The place of one more cell that goes left, or -1.
   * @param direction 1 if the right side's value may not be lower, -1 if not higher, else 0.
   */
  search(
    cells: Int32Array,
    first: number,
    numCells: number,
    joined: number,
    { stats, count: totalCount }: OpenNode,
    direction: number,
    toBeat: number,
  ): boolean {
    const { minCount, minHessian, l2 } = this.limits;
    const totalGradient = stats[GRADIENT], totalHessian = stats[HESSIAN];
    const isFree = direction === 0 && stats[LOWER] === -Infinity &&
      stats[UPPER] === Infinity;
    const unsplit = this.#fall(totalGradient, totalHessian, stats);
    let best = unsplit + toBeat, isFound = false;
    let gradient = 0, hessian = 0, count = 0;
    if (joined >= 0) {
      gradient = cells[joined];
      hessian = cells[joined + 1];
      count = cells[joined + 2];
    }
    for (let i = 0, at = first; i < numCells; i++, at += CELL) {
      gradient += cells[at];
      hessian += cells[at + 1];
      count += cells[at + 2];
      if (count < minCount || hessian < minHessian) continue;
      const restGradient = totalGradient - gradient,
        restHessian = totalHessian - hessian;
      if (totalCount - count < minCount || restHessian < minHessian) break;
      // Most cuts are ruled out with no division. Bounds can only lower what a cut gains.
      const left = hessian + l2, right = restHessian + l2;
      const product = gradient * gradient * right +
        restGradient * restGradient * left;
      if (
        product <= best * left * right || cells[at + 2] === 0
      ) continue;
      let fall = product / (left * right);
      if (!isFree) {
        const rise = this.valueOf(restGradient, restHessian, stats) -
          this.valueOf(gradient, hessian, stats);
        fall = this.#fall(gradient, hessian, stats) +
          this.#fall(restGradient, restHessian, stats);
        if (rise === 0 || rise * direction < 0 || fall <= best) continue;
      }
      best = fall;
      isFound = true;
      this.last = i;
      this.gradient = gradient;
      this.hessian = hessian;
      this.count = count;
    }
    if (isFound) this.gain = best - unsplit;
    return isFound;
  }

  /** Twice the fall in loss when a set of rows takes its value. */
  #fall(gradient: number, hessian: number, stats: Float64Array): number {
    const value = this.valueOf(gradient, hessian, stats);
    return -value * (2 * gradient + (hessian + this.limits.l2) * value);
  }
}
