// What earlier stages did to each feature, so that its splits can be told in the raw column's terms.

import type { Traced } from "../pipeline/lineage.ts";
import { type FeatureSource, originOf } from "../pipeline/source.ts";
import type { Feature } from "../tree/description.ts";

export function encodingsOf(
  traced: readonly Traced[],
): Pick<Feature, "imputed" | "oneHot">[] {
  const firstFeatures = new Map<FeatureSource, number>();
  return traced.map(({ source, feature }, i) => {
    const encoded = oneHotInputOf(source);
    if (!encoded) return { imputed: imputedValueOf(source) };
    const firstFeature = firstFeatures.get(encoded) ?? i;
    firstFeatures.set(encoded, firstFeature);
    // The encoder calls its features `island = Dream`.
    const column = originOf(encoded).name;
    const category = feature.name.slice(`${column} = `.length);
    return { oneHot: { column, category, firstFeature } };
  });
}

/** The categories that were encoded, if the source is a slot of a one-hot vector. */
function oneHotInputOf(source: FeatureSource): FeatureSource | undefined {
  if (!("input" in source)) return undefined;
  return source.op === "equals" ? source.input : oneHotInputOf(source.input);
}

/** What an imputer makes of a missing value, if the trees read its column as it is. */
function imputedValueOf(source: FeatureSource): number | undefined {
  if (source.op === "required") return imputedValueOf(source.input);
  return source.op === "impute" ? source.fill : undefined;
}
