export { Chart } from "../display/charts/chart.ts";
export type { Spec } from "../display/charts/spec.ts";
export type { Orientation } from "../display/tree/figure.ts";
export type { Traceable } from "../pipeline/lineage.ts";
export { plotTree, type PlotTreeOptions } from "./plot_tree.ts";
