import { type Binning, numBinsOf } from "../bins/binning.ts";
import type { CountedSplit, RowPartition } from "../growth/split_finder.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { Span } from "../threads/batch.ts";
import type { Stripes } from "../threads/stripes.ts";
import { CELL, type GradientHistogram } from "./gradient_histogram.ts";
import type { RowBuffers, RowPasses } from "./row_passes.ts";

/**
 * Which leaf of a boosted tree each row is in. A node's span is where its drawn rows would be if
 * they were sorted by leaf. Only its start is used, to look up the leaf's number.
 */
export class LeafRows implements RowPartition {
  readonly #leafByStart = new Map<number, number>([[0, 0]]);
  /** The leaf whose drawn rows the last move listed. */
  #listed = -1;

  constructor(
    readonly size: number,
    readonly binning: Binning,
    private readonly buffers: RowBuffers,
    private readonly stripes: Stripes<RowPasses>,
    private readonly kernels: Kernels,
  ) {}

  leafOf({ start }: Span): number {
    return this.#leafByStart.get(start)!;
  }

  /** The larger side keeps the leaf's number. The smaller is moved, and so is listed for its histogram. */
  partition(span: Span, split: CountedSplit): number {
    const from = this.leafOf(span),
      to = this.#leafByStart.size,
      middle = span.start + split.left.count;
    const movesLeft = middle - span.start <= span.end - middle;
    this.#markBins(split, movesLeft);
    this.stripes.run("move", split.feature, from, this.#listed = to);
    this.#leafByStart.set(span.start, movesLeft ? to : from).set(
      middle,
      movesLeft ? from : to,
    );
    return middle;
  }

  fill(histogram: GradientHistogram, span: Span): void {
    const { kernels, buffers: { movingBins, partials, hasPartial } } = this,
      numCells = histogram.length / CELL;
    const leaf = this.leafOf(span), isRoot = this.#leafByStart.size === 1;
    if (!isRoot && leaf !== this.#listed) {
      movingBins.fill(0xff);
      this.stripes.run("move", 0, leaf, this.#listed = leaf);
    }
    kernels.clearCells(histogram.byteOffset, numCells);
    this.stripes.run("fill", histogram.byteOffset, +isRoot);
    for (let rank = 1; rank < partials.length; rank++) {
      if (!hasPartial[rank]) continue;
      kernels.combineCells(
        histogram.byteOffset,
        partials[rank]!.byteOffset,
        numCells,
        1,
      );
      kernels.clearCells(partials[rank]!.byteOffset, numCells);
      hasPartial[rank] = 0;
    }
  }

  subtract(parent: GradientHistogram, child: GradientHistogram): void {
    this.kernels.combineCells(
      parent.byteOffset,
      child.byteOffset,
      parent.length / CELL,
      -1,
    );
  }

  #markBins(
    { feature, leftBins, missingGoesLeft }: CountedSplit,
    movesLeft: boolean,
  ): void {
    const { movingBins } = this.buffers,
      missing = numBinsOf(this.binning, feature),
      right = movesLeft ? 0 : 0xff;
    const numWhole = typeof leftBins === "number" ? leftBins >> 3 : 0;
    for (let at = 0; at <= missing >> 3; at++) {
      movingBins[at] = at < numWhole ? ~right : right;
    }
    if (typeof leftBins === "number") {
      movingBins[numWhole] ^= (2 << (leftBins & 7)) - 1;
    } else for (const bin of leftBins) movingBins[bin >> 3] ^= 1 << (bin & 7);
    if (missingGoesLeft) movingBins[missing >> 3] ^= 1 << (missing & 7);
  }
}
