import { rowOf, timesOf } from "../bagging.ts";
import { numBinsOf } from "../bins/binning.ts";
import type { SparseBins } from "../bins/sparse_bins.ts";
import { type DualBins, stridesForHistogram } from "../bins/strides.ts";
import { sampleFeatures } from "../growth/feature_sampling.ts";
import type { Partitioner } from "../growth/partitioner.ts";
import { QuickRandom } from "../random.ts";
import type { Span } from "../threads/batch.ts";
import { cellWidthOf, type Histogram } from "./histogram.ts";
import type { ThreadScratch } from "./histogram_pool.ts";
import { sumByJoints, usesJointHistograms } from "./joint_histograms.ts";
import { type GrowthPlan, numStatsOf } from "./rules.ts";

/** In `marks`: the node may use the feature; some row of the node has it. */
const ALLOWED = 1, SEEN = 2;

/** Sums a node's rows by bin, dense or sparse, on one thread. */
export class HistogramBuilder {
  readonly #width: number;

  constructor(
    private readonly plan: GrowthPlan,
    private readonly scratch: ThreadScratch,
    private readonly rows: Partitioner,
  ) {
    this.#width = cellWidthOf(plan.rules);
  }

  /** Sums a span of rows into `histogram`, for the features that the node at `heapIndex` draws. */
  fill(
    histogram: Histogram,
    span: Span,
    heapIndex: number,
    numFeatures = this.plan.rules.featuresPerNode,
  ): void {
    const { table, seed } = this.plan, { marks } = this.scratch;
    const isSampled = numFeatures < marks.length;
    // Sparse rows list the features that they have, so that the cost follows their entries.
    if (table.layout === "dense" || isSampled) {
      sampleFeatures(
        numFeatures,
        new QuickRandom(seed, heapIndex),
        histogram.features,
        marks,
      );
    }
    histogram.numListed = numFeatures;
    if (table.layout === "dense") this.#fillDense(table, histogram, span);
    else this.#fillSparse(table, histogram, span, isSampled);
  }

  /** The listed features of which the rows are not all in one bin. */
  varyingFeatures({ sums, features, numListed }: Histogram): Uint32Array {
    const { firstBins } = this.plan.table.binning, width = this.#width;
    return features.slice(0, numListed).filter((feature) => {
      const cells = sums.subarray(
        firstBins[feature] * width,
        firstBins[feature + 1] * width,
      );
      const [first, last] = [
        cells.findIndex(Boolean),
        cells.findLastIndex(Boolean),
      ];
      return Math.floor(first / width) !== Math.floor(last / width);
    });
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

  /**
   * Writes one feature's exact histogram to `out`: for each bin and then for the missing values,
   * the stats and the number of rows, with Spark's rounding. `summed` may spare it some of that.
   */
  fillExact(
    out: Float64Array,
    feature: number,
    span: Span,
    summed?: Histogram,
  ): void {
    const { table: { binning }, draws, labels, weights, rules } = this.plan;
    const { numClasses } = rules, { kernels } = this.rows;
    const numBins = numBinsOf(binning, feature) + 1,
      stride = numStatsOf(rules) + 1;
    const rows = () =>
      [
        ...this.rows.columnAddress(feature, span),
        draws.byteOffset + 4 * span.start,
        span.end - span.start,
        labels.byteOffset + 8 * span.start,
      ] as const;
    if (weights || !summed) {
      out.fill(0, 0, numBins * stride);
      return kernels.sumInOrder(
        ...rows(),
        weights?.byteOffset ?? 0,
        numClasses,
        out.byteOffset,
      );
    }
    // Without weights the counts are whole numbers, and so are exact in any order.
    const { sums } = summed, numCounts = numClasses || 1;
    let from = binning.firstBins[feature] * this.#width;
    for (let to = 0; to < numBins * stride; from += this.#width) {
      let count = 0;
      for (let k = 0; k < stride - 1; k++) {
        count += out[to++] = k < numCounts ? sums[from + k] : 0;
      }
      out[to++] = count;
    }
    if (numClasses === 0) kernels.sumMomentsInOrder(...rows(), out.byteOffset);
  }

  #fillDense(
    table: DualBins,
    histogram: Histogram,
    span: Span,
  ): void {
    const { plan, scratch, rows: { kernels } } = this;
    const { draws, labels, weights, rules } = plan;
    const { features, numListed } = histogram, { start, end } = span;
    for (let i = 0; i < numListed; i++) this.#clear(histogram, features[i]);
    if (usesJointHistograms(plan, span)) {
      return sumByJoints(plan, table, histogram, span, scratch, kernels);
    }
    const { bins, rowStep, featureStep } = stridesForHistogram(
      table,
      end - start,
      numListed,
    );
    const binBytes = bins.BYTES_PER_ELEMENT;
    kernels.accumulate(
      binBytes,
      bins.byteOffset,
      rowStep * binBytes,
      featureStep * binBytes,
      draws.byteOffset + 4 * start,
      end - start,
      labels.byteOffset + 8 * start,
      weights?.byteOffset ?? 0,
      rules.numClasses,
      features.byteOffset,
      numListed,
      table.binning.firstBins.byteOffset,
      histogram.sums.byteOffset,
      scratch.kernel.byteOffset,
    );
  }

  #clear({ sums }: Histogram, feature: number): void {
    const { firstBins } = this.plan.table.binning, width = this.#width;
    const end = firstBins[feature + 1] * width;
    for (let at = firstBins[feature] * width; at < end; at++) sums[at] = 0;
  }

  #fillSparse(
    table: SparseBins,
    histogram: Histogram,
    { start, end }: Span,
    isSampled: boolean,
  ): void {
    const { draws, labels, weights, rules } = this.plan,
      { marks } = this.scratch;
    const { rowStarts, features, bins, binning: { firstBins } } = table;
    const { sums } = histogram, width = this.#width;
    const allowed = histogram.features.slice(
      0,
      isSampled ? histogram.numListed : 0,
    );
    for (const feature of allowed) marks[feature] = ALLOWED;
    const unseen = isSampled ? ALLOWED : 0, total = sums.length - width;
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
