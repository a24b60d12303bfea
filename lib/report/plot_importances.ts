import { action } from "../common/action.ts";
import { checkOptions, wholeFrom } from "../common/options.ts";
import type { Chart } from "../display/charts/chart.ts";
import {
  type Importance,
  importanceChart,
} from "../display/charts/importances.ts";
import { drawnAsTable } from "../display/table.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import type { ModelDescription } from "../tree/description.ts";
import { importancesOf } from "../tree/ensemble.ts";

/** How much {@linkcode plotImportances} draws. */
export interface ImportanceOptions {
  /** Most features to draw. Default: 15. The chart's `data` holds them all. */
  top?: number;
}

const ACT = "draw the importances";
const MOST_TABLE_ROWS = 50;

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
export function plotImportances(
  model: Traceable,
  options: ImportanceOptions = {},
): Promise<Chart<Importance[]>> {
  return action(() => {
    checkOptions(ACT, options, { top: wholeFrom(1) });
    const { description } = predictorOf(model, ACT);
    return importanceChart(
      ranked(description),
      options.top ?? 15,
      description.target,
    );
  });
}

/**
 * `featureImportances` with the features' names, the largest first. It shows as a table.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, importances, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ noise: [1, 2, 1, 2], size: [1, 1, 9, 9], label: [3, 3, 7, 7] });
 * const [first] = importances(await new DecisionTreeRegressor().fit(data));
 * assert.deepEqual(first, { feature: "size", importance: 1 });
 * ```
 */
export function importances(model: Traceable): Importance[] {
  const all = ranked(predictorOf(model, "give the importances").description);
  return drawnAsTable(all, () => ({
    columns: ["feature", "importance"],
    rows: all.slice(0, MOST_TABLE_ROWS).map(({ feature, importance }) => [
      feature,
      importance.toFixed(4),
    ]),
    footer: all.length > MOST_TABLE_ROWS
      ? `and ${all.length - MOST_TABLE_ROWS} more`
      : undefined,
    truncate: 0,
  }));
}

function ranked({ ensemble, features }: ModelDescription): Importance[] {
  return importancesOf(ensemble)
    .map((importance, i) => ({ feature: features[i].name, importance }))
    .sort((a, b) => b.importance - a.importance);
}
