import { action } from "../common/action.ts";
import { counted, DendroError, quote, suggest } from "../common/error.ts";
import { checkOptions, type Rule, rule } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import type { Data, Dataset } from "../data/dataset.ts";
import type { Chart } from "../display/charts/chart.ts";
import { surfaceChart } from "../display/charts/surface.ts";
import type { DecisionSurface } from "../display/charts/surface_cells.ts";
import { valueText } from "../display/wording.ts";
import { ClassificationModel } from "../models/classification_model.ts";
import { predictorOf, sourcesOf, type Traceable } from "../pipeline/lineage.ts";
import { originOf, readRow } from "../pipeline/source.ts";
import type { ModelDescription } from "../tree/description.ts";
import { importancesOf } from "../tree/ensemble.ts";
import { nodesOf } from "../tree/node.ts";
import { SampleJob } from "./aggregates.ts";
import { type Core, coreOf } from "../models/core.ts";
import { type Ruler, rulerOf, typicalOf } from "./surface_axes.ts";

/** The two features of {@linkcode plotDecisionSurface}, each by name or by position. */
export interface SurfaceOptions {
  /** The feature that runs across. Default: the most important one. */
  x?: string | number;
  /** The feature that runs up. Default: the next most important one. */
  y?: string | number;
}

const ACT = "draw the decision surface";
const SAMPLE_SIZE = 600;
const FEATURE: Rule = rule(
  "a feature's name or position",
  (value) => typeof value === "string" || Number.isInteger(value),
);

/**
 * Draws what a model predicts over two features, under a sample of the rows. Its other
 * features are held at the sample's median or commonest category.
 *
 * @example The surface is cut exactly where the tree cuts
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, plotDecisionSurface } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ a: [1, 2, 3, 4], b: [5, 6, 5, 6], label: ["p", "p", "q", "q"] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const chart = await plotDecisionSurface(model, data, { x: "a", y: "b" });
 * assert.equal(chart.data.x.edges[1], 2.5);
 * assert.deepEqual(chart.data.predictions, [["p", "q"]]);
 * ```
 */
export function plotDecisionSurface(
  model: Traceable,
  data: Data,
  options: SurfaceOptions = {},
): Promise<Chart<DecisionSurface>> {
  return action(async () => {
    checkOptions(ACT, options, { x: FEATURE, y: FEATURE });
    const core = coreOf(model, ACT), { description } = core;
    const { ensemble, features, classes, target } = description;
    const splits = Map.groupBy(
      ensemble.trees.flatMap(nodesOf).flatMap(({ split }) => split ?? []),
      ({ feature }) => feature,
    );
    const importances = importancesOf(ensemble);
    const ranked = [...features.keys()].sort((a, b) =>
      importances[b] - importances[a]
    );
    const [x, y] = axesOf(description, options, ranked);
    const others = ranked.filter((i) => splits.has(i) && i !== x && i !== y);

    const prepared = core.prepare(data);
    // Behind a scaler, the picture is in the raw columns' units.
    const { scaled, unscaled } = predictorOf(model, ACT),
      shown = [x, y, ...others];
    const sample = (await sampleOf(core, prepared, shown)).map((row) => ({
      ...row,
      values: row.values.map((value, i) => unscaled(shown[i], value)),
    }));
    const [xValues, yValues, ...otherValues] = shown.map((_, i) =>
      sample.map(({ values }) => values[i]).filter(Number.isFinite)
    );
    const rulerFor = (feature: number, values: readonly number[]): Ruler => {
      if (values.length === 0) throw noValues(features[feature].name);
      const thresholds = (splits.get(feature) ?? []).flatMap((split) =>
        split.kind === "continuous" ? split.threshold : []
      );
      return rulerOf(features[feature], values, thresholds);
    };
    const across = rulerFor(x, xValues), up = rulerFor(y, yValues);

    const vector = new Array<number>(features.length).fill(0);
    others.forEach((feature, i) =>
      vector[feature] = typicalOf(features[feature], otherValues[i])
    );
    const cells = up.probes.map((yValue) =>
      across.probes.map((xValue) => {
        [vector[x], vector[y]] = [xValue, yValue];
        return outcomeAt(core, vector.map((value, i) => scaled(i, value)));
      })
    );
    const dots = sample.map(({ values, actual }) => ({
      x: across.place(values[0]),
      y: up.place(values[1]),
      actual,
    })).filter((dot) => Number.isFinite(dot.x) && Number.isFinite(dot.y));

    const surface = {
      x: across.axis,
      y: up.axis,
      predictions: cells.map((row) => row.map(({ prediction }) => prediction)),
      ...classes.length > 0 &&
        {
          probabilities: cells.map((row) =>
            row.map((cell) => cell.probability!)
          ),
        },
      held: Object.fromEntries(
        others.map((
          i,
        ) => [features[i].name, valueText(features[i], vector[i])]),
      ),
    };
    const numRows = await prepared.count();
    const notes = new Set([
      `The background is the prediction${
        classes.length > 0 ? ", paler where unsure" : ""
      }.`,
      `Dots are ${dots.length < numRows ? `${dots.length} of ` : ""}the ${
        counted(numRows, "row")
      }${across.spread + up.spread > 0 ? ", nudged apart" : ""}.`,
      ...[across, up].flatMap(({ caveat }) => caveat ?? []),
    ]);
    return surfaceChart(surface, {
      target,
      classes,
      features: { x: features[x], y: features[y] },
      dots,
      spreads: { x: across.spread, y: up.spread },
      notes: [[...notes].join(" ")],
    });
  });
}

/** The positions of the two features. Those not chosen are the first free ones of `ranked`. */
function axesOf(
  { features }: ModelDescription,
  options: SurfaceOptions,
  ranked: readonly number[],
): [number, number] {
  const names = features.map(({ name }) => name);
  const chosen = (["x", "y"] as const).map((axis) => {
    const wanted = options[axis];
    const position = typeof wanted === "string"
      ? names.indexOf(wanted)
      : wanted;
    if (position === undefined || position in names) return position;
    throw new DendroError(
      `Cannot ${ACT}: ${axis} is ${
        quote(wanted)
      }, which is no feature of the model; ` +
        (typeof wanted === "string"
          ? suggest(wanted, names)
          : `give a name, or a position from 0 to ${names.length - 1}`),
    );
  });
  const free = ranked.filter((feature) => !chosen.includes(feature));
  const [x, y] = chosen.map((position) => position ?? free.shift());
  if (x !== undefined && y !== undefined && x !== y) return [x, y];
  throw new DendroError(
    names.length < 2
      ? `Cannot ${ACT}: the model has only one feature; use partialDependence()`
      : `Cannot ${ACT}: x and y are both ${
        quote(names[x!])
      }; choose two features`,
  );
}

/** Some rows' values of the given features, and their labels where the data has them. */
async function sampleOf(
  { tree, description: { classes } }: Core,
  data: Dataset,
  features: readonly number[],
): Promise<{ values: number[]; actual?: Label }[]> {
  const all = sourcesOf(predictorOf(tree, ACT), ACT);
  const sources = features.map((feature) => all[feature]);
  const { labelCol } = tree.params;
  const columns = new Set(sources.map((source) => originOf(source).name));
  if ((await data.schema()).some(({ name }) => name === labelCol)) {
    columns.add(labelCol);
  }
  const rows =
    (await data.plan.run(new SampleJob([...columns], SAMPLE_SIZE, ACT)))
      .toRecords();
  const nameOf = (label: unknown): Label | undefined => {
    if (classes.length > 0) {
      return classes[tree.learned.classes.map(String).indexOf(String(label))];
    }
    return Number.isFinite(label) ? label as number : undefined;
  };
  return rows.map((row) => ({
    values: readRow(sources, row),
    actual: nameOf(row[labelCol]),
  }));
}

function outcomeAt(
  { tree, description: { classes } }: Core,
  vector: readonly number[],
): { prediction: Label; probability?: number } {
  const prediction = predictorOf(tree, ACT).predict(vector);
  if (!(tree instanceof ClassificationModel)) return { prediction };
  const index = tree.classes.indexOf(prediction);
  return {
    prediction: classes[index],
    probability: tree.predictProbability(vector)[index],
  };
}

function noValues(name: string): DendroError {
  return new DendroError(
    `Cannot ${ACT}: ${quote(name)} is missing in every sampled row; ` +
      "choose another feature, or drop such rows with dropNulls()",
  );
}
