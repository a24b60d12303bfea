import type { Table } from "../data/table.ts";
import type { VectorForm } from "../data/vector_column.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import * as p from "../pipeline/param.ts";
import type { Restoring } from "../pipeline/saving.ts";
import type { Scaling } from "../pipeline/scaling.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { savedVectors } from "../storage/vectors.ts";
import {
  ONE_COLUMN,
  type OneColumnParams,
  vectorsToFit,
} from "./column_params.ts";
import { ScalerModel } from "./scaler_model.ts";
import { momentsOf } from "./slot_statistics.ts";

/** The parameters of {@linkcode StandardScaler}. */
export interface StandardScalerParams extends OneColumnParams {
  /** Whether each slot's mean is taken off first. That makes sparse vectors dense. */
  withMean: boolean;
  /** Whether each slot is divided by its standard deviation. A constant slot becomes 0. */
  withStd: boolean;
}

const SPEC: StageSpec<StandardScalerParams> = {
  sparkPackage: "feature",
  params: { ...ONE_COLUMN, withMean: p.flag(false), withStd: p.flag(true) },
};

/**
 * Scales each slot of a vector to a standard deviation of 1. Trees do as well without it, but
 * pipelines from Spark often have it. Their pictures and rules are in the raw columns' units.
 *
 * @example A mean of 20 and a standard deviation of 10
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, StandardScaler } from "@dendro/dendro";
 *
 * const data = Dataset.fromRecords([[10], [20], [30]].map((features) => ({ features })));
 * const scaler = new StandardScaler({ inputCol: "features", outputCol: "scaled", withMean: true });
 * const rows = await (await scaler.fit(data)).transform(data).collect();
 * assert.deepEqual(rows.map((row) => row.scaled), [[-1], [0], [1]]);
 * ```
 */
export class StandardScaler
  extends SimpleEstimator<StandardScalerParams, StandardScalerModel> {
  /** @internal */
  static readonly spec: StageSpec<StandardScalerParams> = SPEC;

  /** @internal */
  protected learn(table: Table): StandardScalerModel {
    const vectors = vectorsToFit(table, this);
    const learned = momentsOf(vectors.matrix);
    return new StandardScalerModel(this.given, this.uid, learned)
      .checkFit(vectors);
  }
}

/** A fitted {@linkcode StandardScaler}. */
export class StandardScalerModel
  extends ScalerModel<StandardScalerParams, "std" | "mean"> {
  /** @internal */
  static readonly spec: StageSpec<StandardScalerParams> = SPEC;

  /** Each slot's mean. */
  get mean(): number[] {
    return [...this.learned.mean];
  }

  /** Each slot's sample standard deviation. */
  get std(): number[] {
    return [...this.learned.std];
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const learned = savedVectors(saved, ["std", "mean"]);
    return new StandardScalerModel(options, uid, learned);
  }

  /** @internal */
  protected scalings(): Scaling[] {
    const { withMean, withStd } = this.params, { mean, std } = this.learned;
    return std.map((deviation, slot) => ({
      shift: withMean ? mean[slot] : 0,
      factor: !withStd ? 1 : deviation === 0 ? 0 : 1 / deviation,
      offset: 0,
    }));
  }

  /** @internal */
  protected get outputForm(): VectorForm | undefined {
    return this.params.withMean ? "dense" : undefined;
  }
}
