// SHAP values are shown by column: the slots of a one-hot vector count as one feature.

import type { Predictor } from "../pipeline/lineage.ts";
import type { FeatureSource } from "../pipeline/source.ts";
import type { Feature } from "../tree/description.ts";

/** One feature, or all the slots that encode one column. */
export interface FeatureGroup {
  /** For slots, a feature with their column's name and categories. */
  readonly feature: Feature;
  /** The positions in `used` of the SHAP values that add up to the group's. */
  readonly columns: readonly number[];
  /** The value of `feature`, in a row with the given value for each of the model's features. */
  valueIn(row: (feature: number) => number): number;
}

/** Groups the features that the trees ask about, given by their numbers. */
export function featureGroups(
  { description: { features }, sources }: Predictor,
  used: readonly number[],
): FeatureGroup[] {
  const firstOf = (i: number): number => features[i].oneHot?.firstFeature ?? i;
  const members = Map.groupBy(features.keys(), firstOf);
  const groups = Map.groupBy(used.keys(), (column) => firstOf(used[column]));
  return [...groups].map(([first, columns]) => {
    const feature = features[first], slots = members.get(first)!;
    if (!feature.oneHot) {
      return {
        feature,
        columns,
        valueIn: (row) => row(first),
      };
    }
    const named = slots.map((slot) => features[slot].oneHot!.category);
    const categories = [...named, omittedCategory(sources?.[first], named)];
    return {
      feature: { name: feature.oneHot.column, kind: "category", categories },
      columns,
      valueIn(row) {
        const hot = slots.findIndex((slot) => row(slot) > 0);
        return hot < 0 ? slots.length : hot;
      },
    };
  });
}

/** What a row is if none of its slots is set: as a rule, the encoder drops the last category. */
function omittedCategory(
  source: FeatureSource | undefined,
  named: readonly string[],
): string {
  while (source && source.op !== "index" && "input" in source) {
    source = source.input;
  }
  const known = new Set(named);
  const omitted = source?.op === "index"
    ? source.index.labels.filter((label) => !known.has(label))
    : [];
  return omitted.length === 1 ? omitted[0] : "other";
}
