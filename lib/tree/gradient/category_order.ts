import type { OpenNode } from "../growth/split_finder.ts";
import { GRADIENT, HESSIAN } from "./cut_search.ts";
import { CELL, type Quantized } from "./gradient_histogram.ts";

/** A category's mean gradient is shrunk toward the node's as if by this many more rows. */
const SMOOTHING_ROWS = 10;
/** Up to this many categories are taken at their word. */
const FEW = 8;
/** Among more, one of fewer rows in a node goes with the missing values. */
const LEAST_ROWS = 3;

/** A node's categories, lined up by their smoothed mean gradients so that they can be cut like bins. */
export class CategoryOrder {
  /** The first `length` are in order. The bin for missing values stands for the rare categories too. */
  readonly bins: Uint32Array;
  readonly cells: Int32Array;
  length = 0;
  /** The share of a cut's gain that is more than lining up noise would give: James and Stein's factor. */
  credit = 1;
  readonly #keys: Float64Array;

  constructor(mostBins: number) {
    this.bins = new Uint32Array(mostBins);
    this.cells = new Int32Array(CELL * mostBins);
    this.#keys = new Float64Array(mostBins);
  }

  /** @param first The place in `histogram` of the first category's cell. */
  arrange(
    histogram: Int32Array,
    first: number,
    arity: number,
    { stats, count }: OpenNode,
    { noise, rowHessian }: Quantized,
  ): void {
    const { bins, cells } = this, keys = this.#keys;
    const mean = stats[GRADIENT] / stats[HESSIAN],
      smoothing = SMOOTHING_ROWS * rowHessian;
    const least = arity > FEW ? LEAST_ROWS : 1;
    let restGradient = stats[GRADIENT],
      restHessian = stats[HESSIAN],
      restCount = count;
    let length = 0, between = 0, freedom = 0;
    for (let bin = 0, at = first; bin <= arity; bin++, at += CELL) {
      let gradient = restGradient, hessian = restHessian;
      if (bin < arity) {
        if (histogram[at + 2] < least) continue;
        restGradient -= gradient = histogram[at];
        restHessian -= hessian = histogram[at + 1];
        restCount -= histogram[at + 2];
      } else if (restCount === 0) break;
      const excess = gradient - mean * hessian,
        shrinking = 1 / (hessian + smoothing);
      keys[bin] = excess * shrinking;
      between += excess * keys[bin];
      freedom += hessian * shrinking;
      bins[length++] = bin;
    }
    this.length = length;
    this.credit = freedom <= FEW ? 1 : 1 - (freedom - FEW) * noise / between;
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
