import { action } from "../common/action.ts";
import { checkOptions, CLASS, COLUMN, type Rules } from "../common/options.ts";
import type { Label } from "../common/value.ts";
import type { Data } from "../data/dataset.ts";
import { TITLE } from "../display/charts/page_figure.ts";
import { coreOf } from "../models/core.ts";
import { predictorOf, type Traceable } from "../pipeline/lineage.ts";
import { predictorFigure } from "../pipeline/model_display.ts";
import { TunedModel } from "../pipeline/tuning/tuned_model.ts";
import { drawGroupErrors } from "./group_errors.ts";
import { performanceOf, REPORT_ACT as ACT } from "./performance.ts";
import { plotImportances } from "./plot_importances.ts";
import { drawLoss } from "./plot_loss.ts";
import { plotTuning } from "./plot_tuning.ts";
import { Report } from "./report_figure.ts";
import { sliderOf } from "./slider.ts";
import { summaryOf } from "./summary.ts";
import { warningsOf } from "./warnings/mod.ts";

/** The options of {@linkcode report}. */
export interface ReportOptions {
  /** The heading. Default: the kind of model, and what it predicts. */
  title?: string;
  /** A column, such as a shop or a month. The report gives the error for each of its values. */
  by?: string;
  /** A column of row weights. Without one, each row weighs 1, however the model was fitted. */
  weightCol?: string;
  /** The class that the curves and the slider are about. Default: the second of two classes. */
  positiveLabel?: Label;
}

const RULES: Rules<ReportOptions> = {
  title: TITLE,
  by: COLUMN,
  weightCol: COLUMN,
  positiveLabel: CLASS,
};

/**
 * How well a model does on some rows, best those that it was not fitted on: its metrics beside a
 * trivial baseline, warnings, the charts that suit it, its importances, its tree and its parameters.
 * For two classes, a slider tries other thresholds.
 *
 * @example The metrics are plain data too
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, pl, report } from "@dendro/dendro";
 *
 * const data = pl.DataFrame({ age: [20, 30, 40, 70], label: ["no", "no", "no", "yes"] });
 * const model = await new DecisionTreeClassifier().fit(data);
 * const { metrics, baseline } = await report(model, data);
 * assert.equal(metrics.accuracy, 1);
 * assert.equal(baseline.accuracy, 0.75);
 * ```
 */
export function report(
  model: Traceable,
  data: Data,
  options: ReportOptions = {},
): Promise<Report> {
  return action(async () => {
    checkOptions(ACT, options, RULES);
    const core = coreOf(model, ACT), { tree, description } = core;
    const { title, by, weightCol } = options, prepared = core.prepare(data);
    const shown = await performanceOf(core, prepared, weightCol, options);
    const warnings = await warningsOf(core, prepared, shown, weightCol);
    // The loss is not defined for a label that is none of the model's classes.
    const hasLoss = !description.ensemble.isAveraged &&
      (shown.charts.confusionMatrix?.data.classes ?? []).every(({ label }) =>
        description.classes.includes(label)
      );
    const charts = {
      ...shown.charts,
      ...by !== undefined &&
        { by: await drawGroupErrors(shown.predicted, by, ACT) },
      ...hasLoss && {
        loss: await drawLoss(
          tree.copy({ weightCol: weightCol ?? "" }),
          [["data", prepared]],
          description.target,
        ),
      },
      ...model instanceof TunedModel && { tuning: await plotTuning(model) },
      importances: await plotImportances(model, { top: 10 }),
    };
    return new Report({
      ...shown,
      title,
      summary: summaryOf(shown),
      rows: shown.predicted.rows,
      slider: await sliderOf(model, core, prepared, shown),
      warnings,
      charts,
      tree: predictorFigure(
        predictorOf(model, ACT),
        description.ensemble.trees.length === 1 ? {} : { tree: 0 },
      ),
      stage: tree,
    });
  });
}
