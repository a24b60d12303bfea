import { action } from "../common/action.ts";
import { DendroError } from "../common/error.ts";
import type { Chart } from "../display/charts/chart.ts";
import { pruningChart, type PruningStep } from "../display/charts/pruning.ts";
import type { AutoTreeChosen } from "../models/auto/params.ts";
import { coreOf } from "../models/core.ts";
import type { Traceable } from "../pipeline/lineage.ts";

const ACT = "draw the pruning";

/**
 * Draws an AutoTree's loss on the rows that it set aside, against its number of leaves.
 *
 * @example Two leaves are enough for a step
 * ```ts
 * import assert from "node:assert/strict";
 * import { AutoTreeRegressor, pl, plotPruning } from "@dendro/dendro";
 *
 * const x = Array.from({ length: 200 }, (_, i) => i);
 * const data = pl.DataFrame({ x, label: x.map((i) => (i < 100 ? 10 : 20) + i % 2) });
 * const chart = await plotPruning(await new AutoTreeRegressor().fit(data));
 * assert.equal(chart.data.find(({ isChosen }) => isChosen)?.numLeaves, 2);
 * ```
 */
export function plotPruning(
  model: Traceable,
): Promise<Chart<PruningStep[]>> {
  return action(() => {
    const { tree: { learned }, description: { title, target, classes } } =
      coreOf(
        model,
        ACT,
      );
    const { pruningPath: path } = learned;
    if (!path) {
      throw new DendroError(
        `Cannot ${ACT}: ${title} was not pruned by cross-validation; fit an AutoTreeClassifier or an AutoTreeRegressor`,
      );
    }
    if (Number.isNaN(path[0].loss)) {
      throw new DendroError(
        `Cannot ${ACT}: the fit had too few rows to set any aside; fit on more rows`,
      );
    }
    const chosen = path.find(({ alpha }) =>
      alpha <= (learned.chosen as AutoTreeChosen).ccpAlpha
    );
    const steps = path.map((step) => ({
      numLeaves: step.numLeaves,
      ccpAlpha: step.alpha,
      loss: step.loss,
      isChosen: step === chosen,
    }));
    return pruningChart(
      steps,
      classes.length > 0 ? "Log loss" : "RMSE",
      target,
    );
  });
}
