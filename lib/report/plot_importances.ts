import { checkOptions, wholeFrom } from "../common/options.ts";
import type { Chart } from "../display/charts/chart.ts";
import {
  type Importance,
  importanceChart,
} from "../display/charts/importances.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { importancesOf } from "../tree/ensemble.ts";

/** How much {@linkcode plotImportances} draws. */
export interface ImportanceOptions {
  /** Most features to draw. Default: 15. The chart's `data` holds them all. */
  top?: number;
}

const ACT = "draw the importances";

/**
 * Draws each feature's share of the gain of all splits, the largest first.
 *
 * @example Only one feature matters
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, pl, plotImportances } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ noise: [1, 2, 1, 2], size: [1, 1, 9, 9], label: [3, 3, 7, 7] });
 * const chart = await plotImportances(await new DecisionTreeRegressor().fit(data));
 * assert.deepEqual(chart.data[0], { feature: "size", importance: 1 });
 * ```
 */
// deno-lint-ignore require-await -- Like every plot function, it rejects and never throws.
export async function plotImportances(
  model: Traceable,
  options: ImportanceOptions = {},
): Promise<Chart<Importance[]>> {
  checkOptions(ACT, options, { top: wholeFrom(1) });
  const { ensemble, features, target } = predictorOf(model, ACT).description;
  const ranked = importancesOf(ensemble)
    .map((importance, i) => ({ feature: features[i].name, importance }))
    .sort((a, b) => b.importance - a.importance);
  return importanceChart(ranked, options.top ?? 15, target);
}
