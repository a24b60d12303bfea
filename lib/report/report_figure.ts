import type { Chart } from "../display/charts/chart.ts";
import type { Confusion } from "../display/charts/confusion.ts";
import type { Coverage } from "../display/charts/coverage.ts";
import type { Curve } from "../display/charts/curves.ts";
import type { GroupErrors } from "../display/charts/group_errors.ts";
import type { Importance } from "../display/charts/importances.ts";
import type { LossCurve } from "../display/charts/loss.ts";
import type { Residuals } from "../display/charts/residuals.ts";
import { PageFigure } from "../display/charts/page_figure.ts";
import type { MetricTile } from "../display/charts/report_page.ts";
import type { Slider } from "../display/charts/slider.ts";
import { settingText } from "../display/charts/tuning.ts";
import type { Figure } from "../display/figure.ts";
import { percentText } from "../display/rounding.ts";
import type { Stage } from "../pipeline/stage.ts";
import type { Candidate } from "../pipeline/tuning/tuned_model.ts";
import {
  type Comparison,
  differ,
  HEADLINES,
  type MetricName,
  type Metrics,
  noteOf,
  sharedMetrics,
} from "./metrics.ts";

/** A report's charts. Each can be shown alone, with tooltips, or saved. */
export interface ReportCharts {
  /** For a classifier. */
  readonly confusionMatrix?: Chart<Confusion>;
  /** For a classifier, if the rows hold more than one class. */
  readonly rocCurve?: Chart<Curve[]>;
  /** For a classifier, if the rows hold more than one class. */
  readonly prCurve?: Chart<Curve[]>;
  /** For a regressor. */
  readonly residuals?: Chart<Residuals>;
  /** For a regressor with an interval. */
  readonly coverage?: Chart<Coverage>;
  /** For a boosted model. */
  readonly loss?: Chart<LossCurve[]>;
  /** For a tuned model. */
  readonly tuning?: Chart<Candidate[]>;
  /** The error for each value of the column `by`. */
  readonly by?: Chart<GroupErrors[]>;
  /** For every model. */
  readonly importances: Chart<Importance[]>;
}

/** All that makes one report. */
export interface ReportParts extends Comparison {
  /** The user's own. */
  readonly title?: string;
  readonly summary: string;
  readonly rows: string;
  readonly warnings: readonly string[];
  readonly charts: ReportCharts;
  readonly slider?: Slider;
  readonly tree: Figure;
  /** The tree model, for its parameters. */
  readonly stage: Stage;
}

/** Two to a line, this puts the charts that belong together side by side. */
const ORDER: readonly (keyof ReportCharts)[] = [
  "confusionMatrix",
  "residuals",
  "by",
  "importances",
  "coverage",
  "rocCurve",
  "prCurve",
  "loss",
  "tuning",
];

/** What {@linkcode report} gives: one output in a notebook, and one file when saved. */
export class Report extends PageFigure {
  /** The model's headline figures. */
  readonly metrics: Metrics;
  /** The same figures for always predicting these rows' commonest class, or their mean. */
  readonly baseline: Metrics;
  /** Reasons to doubt the model or its scores, each with what to do. Empty for a sound model. */
  readonly warnings: readonly string[];
  /** The charts, by name. */
  readonly charts: ReportCharts;

  /**
   * Reports come from {@linkcode report}.
   * @internal
   */
  constructor(parts: ReportParts) {
    const {
      metrics,
      baseline,
      warnings,
      rows,
      charts,
      tree,
      stage,
    } = parts;
    super({
      title: parts.title ?? tree.title,
      summary: parts.summary,
      note: noteOf(rows, parts, charts.prCurve?.data),
      warnings,
      tiles: sharedMetrics(metrics).map((name) => tileOf(name, parts)).concat(
        charts.coverage ? coverageTile(charts.coverage.data) : [],
      ),
      charts: ORDER.flatMap((name) => charts[name] ?? []),
      slider: parts.slider,
      tree,
      params: Object.entries(stage.params)
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => ({
          name,
          value: settingText(value),
          isNotable: name in stage.given && name !== "featuresCol",
        })),
    });
    this.metrics = metrics;
    this.baseline = baseline;
    this.warnings = warnings;
    this.charts = charts;
  }
}

function tileOf(
  metric: MetricName,
  { metrics, baseline }: Comparison,
): MetricTile {
  const [name, textOf, direction] = HEADLINES[metric];
  const value = metrics[metric]!, trivial = baseline[metric]!;
  const lead = direction * (value - trivial);
  return {
    name,
    value: textOf(value),
    baseline: textOf(trivial),
    comparison: !differ(value, trivial)
      ? "level"
      : lead > 0
      ? "better"
      : "worse",
  };
}

function coverageTile({ coverage, level }: Coverage): MetricTile {
  return {
    name: "Coverage",
    value: percentText(coverage),
    baseline: percentText(level),
    comparison: "aim",
  };
}
