import type { OpenNode } from "../growth/split_finder.ts";
import { GRADIENT, HESSIAN } from "./cut_search.ts";
import { CELL } from "./gradient_histogram.ts";

/** A node's categories, lined up by their smoothed mean gradients so that they can be cut like bins. */
export class CategoryOrder {
  /** The first `length` are in order. The bin for missing values stands for the rare categories too. */
  readonly bins: Uint32Array;
  readonly cells: Int32Array;
  length = 0;
  /** The share of a cut's gain that is not put down to the choice of the order. */
  credit = 1;
  readonly #keys: Float64Array;

  constructor(mostBins: number) {
    this.bins = new Uint32Array(mostBins);
    this.cells = new Int32Array(CELL * mostBins);
    this.#keys = new Float64Array(mostBins);
  }

  /** @param noise What a split at random gains, on average. */
  arrange(
    histogram: Int32Array,
    first: number,
    arity: number,
    { stats, count }: OpenNode,
    noise: number,
    rowHessian: number,
  ): void {
    const { bins, cells } = this, keys = this.#keys;
    const mean = stats[GRADIENT] / stats[HESSIAN],
      smoothing = (10) * rowHessian;
    const least = arity > (8) ? 3 : 1;
    let restGradient = stats[GRADIENT],
      restHessian = stats[HESSIAN],
      restCount = count;
    let length = 0, between = 0;
    const add = (bin: number, gradient: number, hessian: number): void => {
      const excess = gradient - mean * hessian;
      keys[bin] = excess / (hessian + smoothing);
      between += excess * keys[bin];
      freedom += hessian / (hessian + smoothing);
      bins[length++] = bin;
    };
    let freedom = 0;
    for (let bin = 0, at = first; bin < arity; bin++, at += CELL) {
      if (histogram[at + 2] < least) continue;
      add(bin, histogram[at], histogram[at + 1]);
      restGradient -= histogram[at];
      restHessian -= histogram[at + 1];
      restCount -= histogram[at + 2];
    }
    if (restCount > 0) add(arity, restGradient, restHessian);
    this.length = length;
    const free = 3;
    this.credit = freedom <= free ? 1 : Math.max(
      0,
      1 - (1) * (freedom - free) * noise / between,
    );
    if (!(this.credit > 0)) return;
    sortByKey(bins, length, keys);
    for (let i = 0; i < length; i++) {
      const isRest = bins[i] === arity, from = first + CELL * bins[i];
      cells[CELL * i] = isRest ? restGradient : histogram[from];
      cells[CELL * i + 1] = isRest ? restHessian : histogram[from + 1];
      cells[CELL * i + 2] = isRest ? restCount : histogram[from + 2];
    }
  }
}

/** Shell sort, which for a few dozen items is several times quicker than the built-in one. */
function sortByKey(
  items: Uint32Array,
  length: number,
  keys: Float64Array,
): void {
  for (let gap = length; gap > 1;) {
    gap = gap < 20 ? 1 : Math.floor(gap / 3);
    for (let i = gap; i < length; i++) {
      const item = items[i];
      let at = i;
      for (; at >= gap && keys[items[at - gap]] > keys[item]; at -= gap) {
        items[at] = items[at - gap];
      }
      items[at] = item;
    }
  }
}
