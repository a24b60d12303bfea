import { range, sum } from "../common/arrays.ts";
import { DendroError } from "../common/error.ts";
import { checkOptions, CLASS } from "../common/options.ts";
import { entryOf, isVector, type Label, type Vector } from "../common/value.ts";
import { vectorFault } from "../data/vector_column.ts";
import type { Chart } from "../display/charts/chart.ts";
import { pathConditions, type Step } from "../display/condition.ts";
import type { Figure } from "../display/figure.ts";
import { valueText } from "../display/wording.ts";
import type { Features } from "../models/tree_model.ts";
import {
  describedRow,
  featuresOfRow,
  predictorOf,
  type Traceable,
} from "../pipeline/lineage.ts";
import { predictorFigure } from "../pipeline/model_display.ts";
import type { Feature } from "../tree/description.ts";
import { childFor, sideOf, type TreeNode } from "../tree/node.ts";
import { explainRows } from "../tree/shap.ts";
import { attributionOf } from "./attribution.ts";
import { type FeatureGroup, featureGroups } from "./feature_groups.ts";
import {
  type Contribution,
  type Reasons,
  waterfall,
} from "../display/charts/waterfall.ts";
import type { Showable } from "../display/notebook.ts";
import { withFigures } from "../display/with_figures.ts";
import { classNumber, treeOf } from "./options.ts";
import { coreOf } from "../models/core.ts";

/** The options of {@linkcode explain}. */
export interface ExplainOptions {
  /** The class to explain. Default: the predicted one. */
  label?: Label;
  /** The tree of an ensemble whose path is wanted, from 0. Default: 0. */
  tree?: number;
}

/** Why one row got its prediction. It draws itself as a waterfall and as a path on the tree. */
export interface Explanation extends Reasons, Showable {
  /** The waterfall. The slots of a one-hot column are summed into one bar. */
  readonly figure: Chart;
  /** The tree, with the row's path standing out. */
  readonly pathFigure: Figure;
}

const ACT = "explain the row";

/**
 * The path that a row takes, and what each feature adds to its prediction: its SHAP values, over
 * all trees.
 *
 * @param row Its columns by name, or a feature vector for a model outside a pipeline.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeRegressor, explain, pl } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ rooms: [1, 1, 2, 2], floor: [0, 4, 0, 4], label: [4, 6, 8, 10] });
 * const why = explain(await new DecisionTreeRegressor().fit(data), { rooms: 2, floor: 0 });
 * assert.equal(why.prediction, 8);
 * assert.deepEqual(why.path, ["rooms > 1", "floor ≤ 2"]);
 * assert.equal(why.contributions[0].feature, "rooms");
 * ```
 */
export function explain(
  model: Traceable,
  row: Features,
  options: ExplainOptions = {},
): Explanation {
  const predictor = predictorOf(model, ACT);
  const { description, labels } = predictor;
  checkOptions(ACT, options, { label: CLASS, tree: treeOf(description) });
  const { tree = 0, label } = options;
  // The description's trees are in the raw columns' units.
  const x = isVector(row)
    ? entriesOf(model, row)
    : describedRow(predictor, row, ACT);
  const predicted = predictor.predict(
    isVector(row) ? row : featuresOfRow(predictor, row, ACT),
  );
  const winner = labels.indexOf(predicted);
  const k = label === undefined && winner >= 0
    ? winner
    : classNumber(predictor, label, ACT);

  const { output, packed } = attributionOf(description, k);
  const inputs = Float64Array.from(packed.features, (feature) => x[feature]);
  const values = new Float64Array(inputs.length);
  const job = { packed, numRows: 1, inputs, values };
  explainRows(job, { start: 0, end: 1 }).forEach(() => {});

  const steps = stepsFrom(
    description.ensemble.trees[tree],
    description.features,
    x,
  );
  const contributionsOf = (groups: readonly FeatureGroup[]): Contribution[] =>
    groups.map(({ feature, columns, valueIn }) => ({
      feature: feature.name,
      value: valueText(feature, valueIn((i) => x[i])),
      amount: sum(columns.map((column) => values[column])),
    })).sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  const reasons: Reasons = {
    prediction: description.classes[winner] ?? predicted,
    path: pathConditions(steps, x),
    ...output,
    baseValue: packed.baseValue,
    value: packed.baseValue + sum(values),
    contributions: contributionsOf(packed.features.map((i, column) => ({
      feature: description.features[i],
      columns: [column],
      valueIn: (row) => row(i),
    }))),
  };
  // The figures are made later, by when the caller may have changed the row.
  const highlight = isVector(row) ? x : { ...row };
  return withFigures(reasons, {
    figure: () =>
      waterfall(description, {
        ...reasons,
        contributions: contributionsOf(
          featureGroups(predictor, packed.features),
        ),
      }),
    pathFigure: () => predictorFigure(predictor, { tree, highlight }),
  });
}

function entriesOf(model: Traceable, row: Vector): number[] {
  const { before, tree: { numFeatures } } = coreOf(model, ACT);
  const fault = before.length > 0
    ? "would skip the pipeline's stages; pass an object with a value for each column"
    : vectorFault(row, numFeatures);
  if (fault) throw new DendroError(`Cannot ${ACT}: the vector ${fault}`);
  return range(numFeatures).map((feature) => entryOf(row, feature));
}

function stepsFrom(
  node: TreeNode,
  features: readonly Feature[],
  x: readonly number[],
): Step[] {
  if (!node.split) return [];
  const { split } = node;
  return [
    {
      feature: features[split.feature],
      split,
      side: sideOf(split, x[split.feature]),
    },
    ...stepsFrom(childFor(node, (feature) => x[feature]), features, x),
  ];
}
