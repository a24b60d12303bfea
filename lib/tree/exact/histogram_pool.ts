import type { TrainingBins } from "../bins/strides.ts";
import { allocateRowScratch, type RowScratch } from "../growth/partitioner.ts";
import type { Executor } from "../threads/executor.ts";
import {
  allocateHistogram,
  type Histogram,
  histogramBytes,
} from "./histogram.ts";
import { allocateJoints } from "./joint_histograms.ts";
import { type GrowthRules, numStatsOf } from "./rules.ts";

/** One thread's own part of the shared memory. */
export interface ThreadScratch extends RowScratch {
  readonly histograms: readonly Histogram[];
  /** Room for two features' exact histograms: the best so far, and the one being tried. */
  readonly exactHistograms: readonly [Float64Array, Float64Array];
  readonly joints: Uint8Array;
}

/** The memory that growing trees needs, beyond the data. */
export interface HistogramPool {
  /** One for each thread that the memory limit leaves room for. */
  readonly scratches: readonly ThreadScratch[];
  /** Histograms that pass between threads, while they work on one tree together. */
  readonly shared: readonly Histogram[];
}

/** Enough for the nodes that a thread has a share in near the root, and their parts. */
const SHARED_PER_THREAD = 12;

/**
 * Sets up for an executor to grow trees, within `budgetBytes` of histograms but never with none.
 * With fewer histograms, more nodes are summed from their rows instead of by subtraction.
 */
export function allocatePool(
  { workspace, size }: Executor,
  table: TrainingBins,
  rules: GrowthRules,
  budgetBytes: number,
): HistogramPool {
  const { binning } = table;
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
  const exact = (): Float64Array =>
    workspace.allocate(
      Float64Array,
      binning.mostBins * (numStatsOf(rules) + 1),
    );
  return {
    scratches: Array.from({ length: threads }, () => ({
      histograms: histograms(own),
      exactHistograms: [exact(), exact()],
      joints: allocateJoints(workspace, table, rules),
      ...allocateRowScratch(workspace, table),
    })),
    shared: histograms(shared * threads),
  };
}
