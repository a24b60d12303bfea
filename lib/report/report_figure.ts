import type { Chart } from "../display/charts/chart.ts";
import type { Confusion } from "../display/charts/confusion.ts";
import type { Coverage } from "../display/charts/coverage.ts";
import type { Curve } from "../display/charts/curves.ts";
import { scoreText } from "../display/charts/encodings.ts";
import type { Importance } from "../display/charts/importances.ts";
import type { LossCurve } from "../display/charts/loss.ts";
import type { Residuals } from "../display/charts/residuals.ts";
import {
  type MetricTile,
  pageHtml,
  pageText,
  type ReportPage,
} from "../display/charts/report_page.ts";
import { pageSvg } from "../display/charts/report_page_svg.ts";
import { settingText } from "../display/charts/tuning.ts";
import { Figure } from "../display/figure.ts";
import { numberText, percentText } from "../display/rounding.ts";
import { nameText } from "../display/wording.ts";
import type { Stage } from "../pipeline/stage.ts";
import type { Candidate } from "../pipeline/tuning/tuned_model.ts";
import type { Comparison, Metrics } from "./metrics.ts";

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
  /** For every model. */
  readonly importances: Chart<Importance[]>;
}

/** All that makes one report. */
export interface ReportParts extends Comparison {
  readonly rows: string;
  readonly warnings: readonly string[];
  readonly charts: ReportCharts;
  readonly tree: Figure;
  /** The tree model, for its parameters. */
  readonly stage: Stage;
}

type ShownMetric = Exclude<keyof Metrics, "areaUnderPR" | "coverage">;

/** How each metric is shown: its name, its text, and 1 if higher is better or -1 if lower is. */
const HEADLINES: Readonly<
  Record<ShownMetric, readonly [string, (value: number) => string, number]>
> = {
  accuracy: ["Accuracy", scoreText, 1],
  balancedAccuracy: ["Balanced accuracy", scoreText, 1],
  f1: ["Weighted F1", scoreText, 1],
  areaUnderROC: ["Area under ROC", scoreText, 1],
  averagePrecision: ["Average precision", scoreText, 1],
  logLoss: ["Log loss", (loss) => loss.toFixed(3), -1],
  rmse: ["RMSE", numberText, -1],
  mae: ["MAE", numberText, -1],
  r2: ["R²", scoreText, 1],
};

/** Two to a line, this puts the charts that belong together side by side. */
const ORDER: readonly (keyof ReportCharts)[] = [
  "confusionMatrix",
  "residuals",
  "importances",
  "coverage",
  "rocCurve",
  "prCurve",
  "loss",
  "tuning",
];

/** A smaller difference from the baseline is only rounding. */
const ROUNDING = 1e-9;

/** What {@linkcode report} gives: one output in a notebook, and one file when saved. */
export class Report extends Figure {
  /** The kind of model, and what it predicts. */
  readonly title: string;
  /** The model's headline figures. */
  readonly metrics: Metrics;
  /** The same figures for always predicting these rows' commonest class, or their mean. */
  readonly baseline: Metrics;
  /** Reasons to doubt the model or its scores, each with what to do. Empty for a sound model. */
  readonly warnings: readonly string[];
  /** The charts, by name. */
  readonly charts: ReportCharts;
  readonly #page: ReportPage;

  /**
   * Reports come from {@linkcode report}.
   * @internal
   */
  constructor(parts: ReportParts) {
    super();
    const {
      metrics,
      baseline,
      baselineText,
      warnings,
      rows,
      charts,
      tree,
      stage,
    } = parts;
    this.title = tree.title;
    this.metrics = metrics;
    this.baseline = baseline;
    this.warnings = warnings;
    this.charts = charts;
    const [curve] = metrics.averagePrecision === undefined
      ? []
      : charts.prCurve!.data;
    this.#page = {
      title: tree.title,
      note: `Scored on ${rows}. The baseline always predicts ${baselineText}.` +
        (curve ? ` The positive class is ${nameText(curve.label)}.` : ""),
      warnings,
      tiles: (Object.keys(HEADLINES) as ShownMetric[]).filter((name) =>
        name in metrics
      ).map((name) => tileOf(name, parts)).concat(
        charts.coverage ? coverageTile(charts.coverage.data) : [],
      ),
      charts: ORDER.flatMap((name) => charts[name] ?? []),
      tree,
      params: Object.entries(stage.params)
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => ({
          name,
          value: settingText(value),
          isNotable: name in stage.given && name !== "featuresCol",
        })),
    };
  }

  /** The whole report as one SVG document. */
  toSvg(): Promise<string> {
    return pageSvg(this.#page);
  }

  /** The report as a piece of HTML to put in a page: no scripts, and only inline styles. */
  override async toHtmlFragment(): Promise<string> {
    return (await pageHtml(this.#page)).text;
  }

  /** The report as plain text. */
  toString(): string {
    return pageText(this.#page);
  }
}

function tileOf(
  metric: ShownMetric,
  { metrics, baseline }: Comparison,
): MetricTile {
  const [name, textOf, direction] = HEADLINES[metric];
  const value = metrics[metric]!, trivial = baseline[metric]!;
  const lead = direction * (value - trivial);
  const isClear = Math.abs(lead) > ROUNDING * (Math.abs(trivial) || 1);
  return {
    name,
    value: textOf(value),
    baseline: textOf(trivial),
    comparison: !isClear ? "level" : lead > 0 ? "better" : "worse",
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
