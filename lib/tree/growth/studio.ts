import { allocateBins, type Bins } from "../bins/binning.ts";
import { SCRATCH_BYTES } from "../kernels/kernels.ts";
import type { Executor } from "../threads/executor.ts";
import {
  allocateHistogram,
  type Histogram,
  histogramBytes,
} from "./histogram.ts";
import { type GrowthRules, numStatsOf, type TrainingBins } from "./plan.ts";

/** One thread's own part of the shared memory. */
export interface Desk {
  readonly histograms: readonly Histogram[];
  /** Room to tally two features: the best so far, and its challenger. */
  readonly tallies: readonly [Float64Array, Float64Array];
  /** A byte for each bin of one feature. */
  readonly goesLeft: Uint8Array;
  /** A byte for each feature, all 0 between uses. */
  readonly marks: Uint8Array;
  /** For sparse rows, room to write one feature out in full. */
  readonly column: Bins;
  readonly scratch: Uint8Array;
}

/** The memory that growing trees needs, beyond the data. */
export interface Studio {
  /** One for each thread that the memory limit leaves room for. */
  readonly desks: readonly Desk[];
  /** Histograms that pass between threads, while they work on one tree together. */
  readonly shared: readonly Histogram[];
}

/** Enough for the nodes that a thread has a share in near the root, and their parts. */
const SHARED_PER_THREAD = 12;

/**
 * Sets up for an executor to grow trees, within `budgetBytes` of histograms but never with none.
 * With fewer histograms, more nodes are summed from their rows instead of by subtraction.
 */
export function furnishStudio(
  { workspace, size }: Executor,
  table: TrainingBins,
  rules: GrowthRules,
  budgetBytes: number,
): Studio {
  const { binning } = table, numFeatures = binning.arities.length;
  const budget = Math.max(1, budgetBytes / histogramBytes(binning, rules));
  const threads = Math.min(size, Math.floor(budget));
  const perThread = Math.floor(budget / threads);
  const own = Math.min(
    Math.max(1, rules.maxDepth),
    threads > 1 ? Math.ceil(perThread / 2) : perThread,
  );
  const shared = threads > 1 ? Math.min(perThread - own, SHARED_PER_THREAD) : 0;
  const histograms = (length: number): Histogram[] =>
    Array.from({ length }, () => allocateHistogram(workspace, binning, rules));
  const tally = (): Float64Array =>
    workspace.allocate(
      Float64Array,
      binning.mostBins * (numStatsOf(rules) + 1),
    );
  const columnRows = table.layout === "sparse" ? table.numRows : 0;
  return {
    desks: Array.from({ length: threads }, () => ({
      histograms: histograms(own),
      tallies: [tally(), tally()],
      goesLeft: workspace.allocate(Uint8Array, binning.mostBins),
      marks: workspace.allocate(Uint8Array, numFeatures).fill(0),
      column: allocateBins(workspace, binning, columnRows),
      scratch: workspace.allocate(Uint8Array, SCRATCH_BYTES + 8 * numFeatures),
    })),
    shared: histograms(shared * threads),
  };
}
