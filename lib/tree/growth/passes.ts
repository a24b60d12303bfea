import { rowOf, timesOf } from "../bagging.ts";
import { numBinsOf } from "../bins/binning.ts";
import { sparseBinAt, type SparseBins } from "../bins/sparse_bins.ts";
import { QuickRandom } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { cellWidthOf, type Histogram } from "./histogram.ts";
import { type Column, denseColumn, layoutForHistogram } from "./layout.ts";
import { type GrowthPlan, numStatsOf } from "./plan.ts";
import type { Desk } from "./studio.ts";

/** In `marks`: the node may use the feature; some row of the node has it. */
const ALLOWED = 1, SEEN = 2;

/** Every pass over a node's rows, dense or sparse, as one thread makes it. */
export class RowPasses {
  readonly #width: number;

  constructor(
    private readonly plan: GrowthPlan,
    private readonly desk: Desk,
    private readonly kernels: Kernels,
  ) {
    this.#width = cellWidthOf(plan.rules);
  }

  /** Sums a span of rows into `histogram`, for the features that the node `id` may use. */
  fill(histogram: Histogram, id: number, { start, end }: Span): void {
    const { table, draws, labels, weights, rules } = this.plan;
    if (table.layout === "sparse") {
      this.#fillSparse(table, histogram, id, { start, end });
    } else {
      this.#listFeatures(histogram, id);
      for (let i = 0; i < histogram.numListed; i++) {
        this.#clear(histogram, histogram.features[i]);
      }
      const { bins, rowStep, featureStep } = layoutForHistogram(
        table,
        end - start,
        histogram.numListed,
      );
      const binBytes = bins.BYTES_PER_ELEMENT;
      this.kernels.accumulate(
        binBytes,
        bins.byteOffset,
        rowStep * binBytes,
        featureStep * binBytes,
        draws.byteOffset + 4 * start,
        end - start,
        labels.byteOffset + 8 * start,
        weights?.byteOffset ?? 0,
        rules.numClasses,
        histogram.features.byteOffset,
        histogram.numListed,
        table.binning.firstBins.byteOffset,
        histogram.sums.byteOffset,
        this.desk.scratch.byteOffset,
      );
    }
  }

  /** Adds `other` to `histogram`, or with a `sign` of -1 takes it away. */
  combine(histogram: Histogram, other: Histogram, sign: 1 | -1): void {
    const { table } = this.plan, { firstBins } = table.binning;
    const { sums } = histogram, others = other.sums, width = this.#width;
    for (let i = 0; i < other.numListed; i++) {
      const feature = other.features[i], end = firstBins[feature + 1] * width;
      for (let at = firstBins[feature] * width; at < end; at++) {
        sums[at] += sign * others[at];
      }
    }
    if (table.layout === "dense") return;
    for (let at = sums.length - width; at < sums.length; at++) {
      sums[at] += sign * others[at];
    }
    this.#inferZeros(table, histogram);
  }

  /** Sums one feature's bins into `out` row by row, so that the rounding is Spark's. */
  tally(feature: number, span: Span, out: Float64Array): void {
    const { table, draws, labels, weights, rules } = this.plan;
    const numBins = numBinsOf(table.binning, feature) + 1;
    out.fill(0, 0, numBins * (numStatsOf(rules) + 1));
    this.kernels.tally(
      ...this.#columnOf(feature, span),
      draws.byteOffset + 4 * span.start,
      span.end - span.start,
      labels.byteOffset + 8 * span.start,
      weights?.byteOffset ?? 0,
      rules.numClasses,
      out.byteOffset,
    );
  }

  /** Adds just Σwy and Σwy² of unweighted rows to such a tally. */
  tallyMoments(feature: number, span: Span, out: Float64Array): void {
    const { draws, labels } = this.plan;
    this.kernels.tallyMoments(
      ...this.#columnOf(feature, span),
      draws.byteOffset + 4 * span.start,
      span.end - span.start,
      labels.byteOffset + 8 * span.start,
      out.byteOffset,
    );
  }

  /** Moves to the front the draws whose bin is marked in the desk's `goesLeft`, and counts them. */
  partition(feature: number, span: Span): number {
    const { draws, labels, spareDraws, spareLabels } = this.plan,
      { start, end } = span;
    return this.kernels.partition(
      ...this.#columnOf(feature, span),
      this.desk.goesLeft.byteOffset,
      draws.byteOffset + 4 * start,
      labels.byteOffset + 8 * start,
      end - start,
      spareDraws.byteOffset + 4 * start,
      spareLabels.byteOffset + 8 * start,
    );
  }

  /** Where one feature's bins are. Only the span's rows are sure to be set. */
  column(feature: number, { start, end }: Span): Column {
    const { table, draws } = this.plan, { column } = this.desk;
    if (table.layout === "dense") {
      return denseColumn(table, end - start, feature);
    }
    for (let i = start; i < end; i++) {
      const row = rowOf(draws[i]);
      column[row] = sparseBinAt(table, row, feature);
    }
    return { bins: column, first: 0, rowStep: 1 };
  }

  /** The same, as the kernels take it. */
  #columnOf(
    feature: number,
    span: Span,
  ): [binBytes: number, column: number, rowBytes: number] {
    const { bins, first, rowStep } = this.column(feature, span);
    const size = bins.BYTES_PER_ELEMENT;
    return [size, bins.byteOffset + first * size, rowStep * size];
  }

  /** Lists the features that a node may use: all, or a sample by Floyd's method. */
  #listFeatures(histogram: Histogram, id: number): void {
    const { features } = histogram, { marks } = this.desk;
    const count = histogram.numListed = this.plan.rules.featuresPerNode;
    if (count === features.length) {
      for (let i = 0; i < count; i++) features[i] = i;
      return;
    }
    const random = new QuickRandom(this.plan.seed, id);
    for (let i = 0, last = features.length - count; i < count; i++, last++) {
      const drawn = random.below(last + 1);
      marks[features[i] = marks[drawn] ? last : drawn] = ALLOWED;
    }
    for (let i = 0; i < count; i++) marks[features[i]] = 0;
  }

  #clear({ sums }: Histogram, feature: number): void {
    const { firstBins } = this.plan.table.binning, width = this.#width;
    const end = firstBins[feature + 1] * width;
    for (let at = firstBins[feature] * width; at < end; at++) sums[at] = 0;
  }

  /** Lists only the features that these rows have, so the cost follows their entries. */
  #fillSparse(
    table: SparseBins,
    histogram: Histogram,
    id: number,
    { start, end }: Span,
  ): void {
    const { draws, labels, weights, rules } = this.plan, { marks } = this.desk;
    const { rowStarts, features, bins, binning: { firstBins } } = table;
    const { sums } = histogram, width = this.#width;
    const allowsAll = rules.featuresPerNode === marks.length;
    if (!allowsAll) this.#listFeatures(histogram, id);
    const allowed = histogram.features.slice(
      0,
      allowsAll ? 0 : histogram.numListed,
    );
    for (const feature of allowed) marks[feature] = ALLOWED;
    const unseen = allowsAll ? 0 : ALLOWED, total = sums.length - width;
    sums.fill(0, total);
    histogram.numListed = 0;
    for (let i = start; i < end; i++) {
      const row = rowOf(draws[i]);
      const weight = timesOf(draws[i]) * (weights ? weights[row] : 1);
      // The same pair of numbers that the dense kernel adds.
      const label = labels[i], isOdd = label % 2;
      const place = rules.numClasses ? label - isOdd : 0;
      const first = rules.numClasses ? weight * (1 - isOdd) : weight;
      const second = weight * (rules.numClasses ? isOdd : label);
      sums[total + place] += first;
      sums[total + place + 1] += second;
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        const feature = features[at];
        if (marks[feature] === unseen) {
          marks[feature] = SEEN;
          histogram.features[histogram.numListed++] = feature;
          this.#clear(histogram, feature);
        } else if (marks[feature] !== SEEN) continue;
        const cell = (firstBins[feature] + bins[at]) * width + place;
        sums[cell] += first;
        sums[cell + 1] += second;
      }
    }
    for (const feature of allowed) marks[feature] = 0;
    for (let i = 0; i < histogram.numListed; i++) {
      marks[histogram.features[i]] = 0;
    }
    this.#inferZeros(table, histogram);
  }

  /** Sets each feature's bin for 0 to what its other bins leave of the total. */
  #inferZeros(table: SparseBins, histogram: Histogram): void {
    const { firstBins } = table.binning, { sums } = histogram;
    const width = this.#width;
    for (let i = 0; i < histogram.numListed; i++) {
      const feature = histogram.features[i];
      const first = firstBins[feature] * width,
        end = firstBins[feature + 1] * width;
      const zero = first + table.zeroBins[feature] * width;
      for (let k = 0; k < width; k++) {
        let rest = sums[sums.length - width + k];
        sums[zero + k] = 0;
        for (let at = first + k; at < end; at += width) rest -= sums[at];
        sums[zero + k] = rest;
      }
    }
  }
}
