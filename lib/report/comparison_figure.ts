import { argMax } from "../common/arrays.ts";
import { counted } from "../common/error.ts";
import type { Chart } from "../display/charts/chart.ts";
import { type Curve, curveChart } from "../display/charts/curves.ts";
import {
  type ErrorCurve,
  errorCurveChart,
} from "../display/charts/error_curves.ts";
import { type Lead, leadChart } from "../display/charts/leads.ts";
import { PageFigure } from "../display/charts/page_figure.ts";
import type { ScoreTable } from "../display/charts/report_page.ts";
import { nameText } from "../display/wording.ts";
import { type ClassRanking, curveOf } from "./curves.ts";
import { type Differences, FEWEST_ROWS } from "./differences.ts";
import {
  HEADLINES,
  type MetricName,
  metricPhrase,
  type Metrics,
  noteOf,
} from "./metrics.ts";
import type { Performance } from "./performance.ts";

/** A comparison's charts. Each can be shown alone, with tooltips, or saved. */
export interface ComparisonCharts {
  /** The best model's lead over each other one, with its interval. */
  readonly leads: Chart<Lead[]>;
  /** For classifiers, if the rows hold more than one class. */
  readonly rocCurve?: Chart<Curve[]>;
  /** For classifiers, if the rows hold more than one class. */
  readonly prCurve?: Chart<Curve[]>;
  /** For regressors: the share of the rows within each size of error. */
  readonly errorCurve?: Chart<ErrorCurve[]>;
}

/** One of the models. */
export interface Entrant {
  readonly name: string;
  readonly metrics: Metrics;
  readonly ranking?: ClassRanking;
  readonly overBaseline: Differences;
  /** Its differences from each entrant, in their order. */
  readonly over: readonly Differences[];
}

/** All that makes one comparison. */
export interface ComparisonParts {
  readonly title?: string;
  readonly entrants: readonly Entrant[];
  /** The metric that picks the best. */
  readonly metricName: MetricName;
  readonly metricNames: readonly MetricName[];
  /** The first model's, for the baseline and the rows, which all share. */
  readonly first: Performance;
  readonly numRows: number;
  readonly errorCurves?: readonly ErrorCurve[];
  readonly warnings: readonly string[];
}

/** What {@linkcode compare} gives. */
export class ModelComparison<Name extends string = string> extends PageFigure {
  /** The metric that picks the best model. */
  readonly metricName: MetricName;
  /** The model with the best value of that metric, whether or not its lead is more than chance. */
  readonly best: Name;
  /** Each model's figures, as in its report: `metrics.forest.accuracy`. */
  readonly metrics: Readonly<Record<Name, Metrics>>;
  /** The same figures for always predicting these rows' commonest class, or their mean. */
  readonly baseline: Metrics;
  /** One model's figures minus another's: `differences.forest.tree.accuracy`. */
  readonly differences: Readonly<
    Record<Name, Readonly<Record<Name, Differences>>>
  >;
  /** Each model's figures minus the baseline's. */
  readonly overBaseline: Readonly<Record<Name, Differences>>;
  /** The charts, by name. */
  readonly charts: ComparisonCharts;

  /**
   * Comparisons come from {@linkcode compare}.
   * @internal
   */
  constructor(parts: ComparisonParts) {
    const { entrants, metricName, first, warnings } = parts;
    const best = bestOf(entrants, metricName), leads = leadsOf(best, parts);
    const charts = {
      leads: leadChart(leads, best.name, metricPhrase(metricName)),
      ...curvesOf(parts),
    };
    super({
      title: parts.title ??
        `${counted(entrants.length, "model")} for ${
          nameText(first.predicted.target)
        }`,
      summary: summaryOf(best, leads, parts),
      note: noteOf(first.predicted.rows, first, charts.prCurve?.data),
      warnings,
      table: tableOf(parts),
      charts: Object.values(charts),
    });
    const byName = <T>(valueOf: (entrant: Entrant, i: number) => T) =>
      Object.fromEntries(
        entrants.map((entrant, i) => [entrant.name, valueOf(entrant, i)]),
      ) as Record<Name, T>;
    this.metricName = metricName;
    this.best = best.name as Name;
    this.metrics = byName(({ metrics }) => metrics);
    this.baseline = first.baseline;
    this.differences = byName(({ over }) => byName((_, i) => over[i]));
    this.overBaseline = byName(({ overBaseline }) => overBaseline);
    this.charts = charts;
  }
}

function bestOf(entrants: readonly Entrant[], metric: MetricName): Entrant {
  const [, , direction] = HEADLINES[metric];
  return entrants[
    argMax(entrants.map(({ metrics }) => direction * metrics[metric]!))
  ];
}

/** The closest rival first. A clear lead over the baseline is left out: it would dwarf the rest. */
function leadsOf(
  best: Entrant,
  { entrants, metricName }: ComparisonParts,
): Lead[] {
  const [, , direction] = HEADLINES[metricName];
  const leadOver = (
    model: string | undefined,
    differences: Differences,
  ): Lead => {
    const { value, high, isBeyondChance } = differences[metricName]!;
    const lead = direction * value + 0, margin = high - value;
    return {
      model,
      lead,
      low: lead - margin,
      high: lead + margin,
      isBeyondChance,
    };
  };
  const rivals = entrants
    .flatMap((other, i) =>
      other === best ? [] : leadOver(other.name, best.over[i])
    )
    .sort((a, b) => a.lead - b.lead);
  const baseline = leadOver(undefined, best.overBaseline);
  return baseline.isBeyondChance && baseline.lead > 0
    ? rivals
    : [...rivals, baseline];
}

function summaryOf(
  best: Entrant,
  leads: readonly Lead[],
  { metricName, numRows }: ComparisonParts,
): string {
  const value = HEADLINES[metricName][1](best.metrics[metricName]!);
  const start = `${nameText(best.name)} has the best ${
    metricPhrase(metricName)
  }, ${value}`;
  if (numRows < FEWEST_ROWS) {
    return `${start}, but with ${
      counted(numRows, "row")
    } any lead may be chance.`;
  }
  if (leads.some(({ model }) => model === undefined)) {
    return `${start}, but it is not clearly better than the baseline.`;
  }
  const clauses = [true, false].flatMap((isClear) => {
    const names = leads.filter(({ isBeyondChance }) =>
      isBeyondChance === isClear
    )
      .map(({ model }) => nameText(model!));
    if (names.length === 0) return [];
    return `over ${new Intl.ListFormat("en").format(names)} ${
      isClear ? "is more than" : "may be"
    } chance`;
  });
  return `${start}. Its lead ${clauses.join("; its lead ")}.`;
}

function tableOf(
  { entrants, metricNames, first }: ComparisonParts,
): ScoreTable {
  const cellsOf = (metrics: Metrics, isBold: (metric: MetricName) => boolean) =>
    metricNames.map((name) => ({
      text: HEADLINES[name][1](metrics[name]!),
      isBold: isBold(name),
    }));
  /** Whether figures are no worse than the best model's, beyond chance. */
  const keepsUp =
    (behind: (best: Entrant) => Differences) => (metric: MetricName) => {
      const { value, isBeyondChance } = behind(
        bestOf(entrants, metric),
      )[metric]!;
      return !isBeyondChance || HEADLINES[metric][2] * value < 0;
    };
  return {
    columns: ["Model", ...metricNames.map((name) => HEADLINES[name][0])],
    rows: [
      ...entrants.map(({ name, metrics }, i) => [
        { text: nameText(name) },
        ...cellsOf(metrics, keepsUp(({ over }) => over[i])),
      ]),
      [
        { text: "the baseline" },
        ...cellsOf(first.baseline, keepsUp(({ overBaseline }) => overBaseline)),
      ],
    ],
    footer: "the best in its column, or within chance of it.",
  };
}

function curvesOf(
  { entrants, errorCurves, first: { predicted: { target, rows } } }:
    ComparisonParts,
): Omit<ComparisonCharts, "leads"> {
  if (errorCurves) {
    return { errorCurve: errorCurveChart([...errorCurves], target) };
  }
  if (entrants.some(({ ranking }) => !ranking)) return {};
  const [rocCurve, prCurve] = (["roc", "pr"] as const).map((kind) => {
    const curves = entrants.map(({ name, ranking }, index) => ({
      index,
      curve: { model: name, ...curveOf(kind, ranking!) },
    }));
    return curveChart(kind, curves, target, rows, []);
  });
  return { rocCurve, prCurve };
}
