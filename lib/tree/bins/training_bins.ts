import { range } from "../../common/arrays.ts";
import type { Seed } from "../../common/spark_random.ts";
import type { BinEdges } from "../description.ts";
import { type Matrix, slotValues } from "../matrix.ts";
import type { Executor } from "../threads/executor.ts";
import { binMatrix } from "./bin_table.ts";
import {
  binBytesOf,
  type Bins,
  createBinning,
  type ValueCheck,
} from "./binning.ts";
import { rowMajor } from "./dense_bins.ts";
import { type Extremes, rangesOf } from "./extremes.ts";
import type { TrainingBins } from "./strides.ts";
import { type CutRule, edgesOfColumn, sampleEdges } from "./thresholds.ts";

export interface BinSettings {
  /** How many categories each feature has; 0 if it is continuous. */
  readonly arities: Uint32Array;
  readonly maxBins: number;
  readonly cutRule: CutRule;
  readonly seed: Seed;
  readonly checkValue: ValueCheck;
}

export interface BinnedFeatures {
  readonly table: TrainingBins;
  readonly edges: ReadonlyMap<number, BinEdges>;
  readonly extremes: Extremes;
  /** The lesser of `maxBins` and the number of rows. */
  readonly numBins: number;
}

/** Chooses thresholds and bins the rows by them. */
export async function binForTraining(
  executor: Executor,
  matrix: Matrix,
  weights: Float64Array | undefined,
  settings: BinSettings,
): Promise<BinnedFeatures> {
  const { arities, cutRule, checkValue } = settings;
  const numBins = Math.min(settings.maxBins, matrix.numRows);
  const sampled = await sampleEdges(
    executor,
    matrix,
    arities,
    weights,
    settings,
  );
  const edges = new Map<number, BinEdges>(sampled);
  const thresholdsOf = (feature: number) =>
    edges.get(feature)?.thresholds ?? [];
  const binAll = async (earlier?: Bins) => {
    const binning = createBinning(executor.workspace, arities, thresholdsOf);
    const extremes = new Float64Array(2 * binning.thresholds.length).fill(
      -Infinity,
    );
    const into = earlier && binBytesOf(binning) === earlier.BYTES_PER_ELEMENT
      ? earlier
      : undefined;
    return {
      table: await binMatrix(executor, matrix, binning, {
        checkValue,
        extremes,
        into,
      }),
      extremes,
    };
  };
  let { table, extremes } = await binAll();

  // Where the sample left bins unused, a bin of two values or more shows that it missed some.
  const missed = cutRule === "spark"
    ? []
    : range(arities.length).filter((feature) =>
      !arities[feature] && (sampled.get(feature)?.numDistinct ?? 1) < numBins &&
      rangesOf(extremes, table.binning, feature).some(({ least, greatest }) =>
        least < greatest
      )
    );
  if (missed.length > 0) {
    for (const feature of missed) {
      edges.set(
        feature,
        edgesOfColumn(
          slotValues(matrix, feature),
          numBins,
          thresholdsOf(feature),
        ),
      );
      await executor.yieldToEventLoop();
    }
    ({ table, extremes } = await binAll(table.bins));
  }
  return {
    table: table.layout === "dense"
      ? { ...table, byRow: await rowMajor(executor, table) }
      : table,
    edges,
    extremes,
    numBins,
  };
}
