// The quick way to sum a large node; kernels/assembly/joint_histograms.ts has the method.

import type { DualBins, TrainingBins } from "../bins/strides.ts";
import type { RowScratch } from "../growth/partitioner.ts";
import {
  COUNT_BITS,
  GROUP_FEATURES,
  JOINT_BINS,
  JOINT_BYTES,
} from "../kernels/constants.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { type Span, spansOf } from "../threads/batch.ts";
import type { Workspace } from "../threads/workspace.ts";
import type { Histogram } from "./histogram.ts";
import type { GrowthPlan, GrowthRules } from "./rules.ts";

/** With fewer rows, summing each joint histogram into its two features' costs more than it saves. */
const LEAST_ROWS = 3000;
/** The joint histograms of more features than this would not stay in the cache. */
const FEATURES_PER_PASS = 4 * GROUP_FEATURES;
/** What a word has left for one label, after the count, the growth of the sum, and its sign. */
const LABEL_BITS = 64 - 2 * COUNT_BITS - 1;
/** Rounding a label moves it by at most this share of `labelBound`. */
export const LABEL_ROUNDING: number = 2 ** -LABEL_BITS;

function canPack(table: TrainingBins, { numClasses }: GrowthRules): boolean {
  return table.layout === "dense" && table.binning.mostBins <= JOINT_BINS &&
    table.numRows >= LEAST_ROWS && numClasses * COUNT_BITS <= 64;
}

/** One thread's room for them, which is all 0 between uses. */
export function allocateJoints(
  workspace: Workspace,
  table: TrainingBins,
  rules: GrowthRules,
): Uint8Array {
  // The kernel may add to two more than it must.
  const pairs =
    Math.ceil(Math.min(table.binning.arities.length, FEATURES_PER_PASS) / 2) +
    2;
  return workspace.allocate(
    Uint8Array,
    canPack(table, rules) ? pairs * JOINT_BYTES : 0,
  ).fill(0);
}

export function usesJointHistograms(
  plan: GrowthPlan,
  { start, end }: Span,
): boolean {
  return end - start >= LEAST_ROWS && !plan.weights &&
    canPack(plan.table, plan.rules) &&
    Number.isFinite(labelScaleOf(plan));
}

function labelScaleOf({ rules, labelBound }: GrowthPlan): number {
  return rules.numClasses ? 1 : 2 ** LABEL_BITS / labelBound;
}

/** Adds a span of rows to the listed features' cells. It sorts the list. */
export function sumByJoints(
  plan: GrowthPlan,
  { byRow, binning }: DualBins,
  { sums, features, numListed }: Histogram,
  span: Span,
  { joints, kernel }: RowScratch & { readonly joints: Uint8Array },
  kernels: Kernels,
): void {
  const { draws, labels, rules: { numClasses } } = plan,
    scale = labelScaleOf(plan);
  features.subarray(0, numListed).sort();
  for (const { start, end } of spansOf(0, numListed, FEATURES_PER_PASS)) {
    const listed = [features.byteOffset + 4 * start, end - start] as const;
    for (let at = span.start; at < span.end;) {
      at += kernels.accumulateJoint(
        byRow.byteOffset,
        binning.arities.length,
        draws.byteOffset + 4 * at,
        span.end - at,
        labels.byteOffset + 8 * at,
        scale,
        numClasses,
        ...listed,
        joints.byteOffset,
        kernel.byteOffset,
      );
      kernels.addMargins(
        joints.byteOffset,
        scale,
        numClasses,
        ...listed,
        binning.firstBins.byteOffset,
        sums.byteOffset,
      );
    }
  }
}
