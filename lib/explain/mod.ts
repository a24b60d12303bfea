export type {
  Dependence,
  DependencePoint,
} from "../display/charts/dependence.ts";
export type { Permutations, Reliance } from "../display/charts/permutations.ts";
export {
  explain,
  type ExplainOptions,
  type Explanation,
} from "./explanation.ts";
export type { Output, Scale } from "../display/charts/output.ts";
export {
  type DependenceOptions,
  type PartialDependence,
  partialDependence,
} from "./partial_dependence.ts";
export {
  type PermutationImportance,
  permutationImportance,
  type PermutationOptions,
} from "./permutation_importance.ts";
export type { Contribution, Reasons } from "../display/charts/waterfall.ts";
export { type Rule, rules, type RulesOptions } from "./rules.ts";
export {
  type ShapOptions,
  type ShapValues,
  shapValues,
} from "./shap_values.ts";
