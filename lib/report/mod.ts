export { Chart } from "../display/charts/chart.ts";
export type {
  Calibration,
  CalibrationPoint,
} from "../display/charts/calibration.ts";
export type { ClassResult, Confusion } from "../display/charts/confusion.ts";
export type { Coverage, CoverageGroup } from "../display/charts/coverage.ts";
export type { Curve } from "../display/charts/curves.ts";
export type { ErrorCurve } from "../display/charts/error_curves.ts";
export type { GroupErrors } from "../display/charts/group_errors.ts";
export type { Importance } from "../display/charts/importances.ts";
export type { Lead } from "../display/charts/leads.ts";
export type { LossCurve } from "../display/charts/loss.ts";
export { PageFigure } from "../display/charts/page_figure.ts";
export type { PruningStep } from "../display/charts/pruning.ts";
export type { Cluster, Residuals } from "../display/charts/residuals.ts";
export type { Spec } from "../display/charts/spec.ts";
export type {
  DecisionSurface,
  SurfaceAxis,
} from "../display/charts/surface_cells.ts";
export {
  ThresholdCurve,
  type ThresholdPoint,
  type Thresholds,
} from "../display/charts/threshold_curve.ts";
export type { Outcomes } from "../display/outcomes.ts";
export type { Orientation } from "../display/tree/figure.ts";
export type { Traceable } from "../pipeline/lineage.ts";
export { calibrationCurve, type CalibrationOptions } from "./calibration.ts";
export { compare, type CompareOptions } from "./compare.ts";
export { type ComparisonCharts, ModelComparison } from "./comparison_figure.ts";
export type { Difference, Differences } from "./differences.ts";
export { confusionMatrix } from "./confusion_matrix.ts";
export { type CurveOptions, prCurve, rocCurve } from "./curves.ts";
export type { MetricName, Metrics } from "./metrics.ts";
export {
  plotDecisionSurface,
  type SurfaceOptions,
} from "./plot_decision_surface.ts";
export {
  type ImportanceOptions,
  importances,
  plotImportances,
} from "./plot_importances.ts";
export { plotLoss } from "./plot_loss.ts";
export { plotPruning } from "./plot_pruning.ts";
export { plotTree, type PlotTreeOptions } from "./plot_tree.ts";
export { plotTuning } from "./plot_tuning.ts";
export type { LabelOptions, PredictionOptions } from "./predictions.ts";
export { report, type ReportOptions } from "./report.ts";
export { Report, type ReportCharts } from "./report_figure.ts";
export { residuals } from "./residuals.ts";
export {
  type Costs,
  thresholdCurve,
  type ThresholdOptions,
} from "./threshold_curve.ts";
