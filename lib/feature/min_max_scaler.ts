import { OptionError } from "../common/error.ts";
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
import { extremesOf } from "./slot_statistics.ts";

/** The parameters of {@linkcode MinMaxScaler}. */
export interface MinMaxScalerParams extends OneColumnParams {
  /** What each slot's least value becomes. */
  min: number;
  /** What each slot's greatest value becomes. A constant slot lands halfway between the two. */
  max: number;
}

const SPEC: StageSpec<MinMaxScalerParams> = {
  sparkPackage: "feature",
  params: {
    ...ONE_COLUMN,
    min: p.double(0, "that is finite", Number.isFinite),
    max: p.double(1, "that is finite", Number.isFinite),
  },
};

/**
 * Scales each slot of a vector to run from 0 to 1. NaN stays NaN. Trees do as well without it, but
 * pipelines from Spark often have it. Their pictures and rules are in the raw columns' units.
 *
 * @example From 10 to 50
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, MinMaxScaler } from "@dendro/dendro";
 *
 * const data = Dataset.fromRecords([[10], [20], [50]].map((features) => ({ features })));
 * const scaler = new MinMaxScaler({ inputCol: "features", outputCol: "scaled" });
 * const rows = await (await scaler.fit(data)).transform(data).collect();
 * assert.deepEqual(rows.map((row) => row.scaled), [[0], [0.25], [1]]);
 * ```
 */
export class MinMaxScaler
  extends SimpleEstimator<MinMaxScalerParams, MinMaxScalerModel> {
  /** @internal */
  static readonly spec: StageSpec<MinMaxScalerParams> = SPEC;

  /** @internal */
  protected learn(table: Table): MinMaxScalerModel {
    checkRange(this.params);
    const vectors = vectorsToFit(table, this);
    const { min, max } = extremesOf(vectors.matrix);
    const learned = { originalMin: min, originalMax: max };
    return new MinMaxScalerModel(this.given, this.uid, learned)
      .checkFit(vectors);
  }
}

/** A fitted {@linkcode MinMaxScaler}. */
export class MinMaxScalerModel
  extends ScalerModel<MinMaxScalerParams, "originalMin" | "originalMax"> {
  /** @internal */
  static readonly spec: StageSpec<MinMaxScalerParams> = SPEC;

  /** Each slot's least value in fitting. */
  get originalMin(): number[] {
    return [...this.learned.originalMin];
  }

  /** Each slot's greatest value in fitting. */
  get originalMax(): number[] {
    return [...this.learned.originalMax];
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    const learned = savedVectors(saved, ["originalMin", "originalMax"]);
    return new MinMaxScalerModel(options, uid, learned);
  }

  /** @internal */
  protected scalings(): Scaling[] {
    checkRange(this.params);
    const { min, max } = this.params,
      { originalMin, originalMax } = this.learned;
    return originalMin.map((shift, slot) => {
      const width = originalMax[slot] - shift;
      const factor = width > 0 ? (max - min) / width : 0;
      return { shift, factor, offset: factor === 0 ? (min + max) / 2 : min };
    });
  }

  /** @internal */
  protected get outputForm(): VectorForm {
    return "compact";
  }
}

function checkRange({ min, max }: MinMaxScalerParams): void {
  if (min < max) return;
  throw new OptionError(
    "use MinMaxScaler",
    `min is ${min} and max is ${max}; set min below max`,
  );
}
