import { normalized } from "../common/arrays.ts";
import { notice } from "../common/notice.ts";
import type { ModelDescription } from "../tree/description.ts";
import { leafScores } from "../tree/ensemble.ts";
import {
  knowsShares,
  layOutForShap,
  type ShapLayout,
} from "../tree/shap_layout.ts";
import type { Output } from "./output.ts";

/** A number that is a plain sum over a model's trees, made ready to share among the features. */
export interface Attribution {
  readonly output: Output;
  readonly layout: ShapLayout;
}

const known = new WeakMap<ModelDescription, Attribution[]>();

/** The attribution for a class, by its number; 0 for regression. It is made once. */
export function attributionOf(
  description: ModelDescription,
  k: number,
): Attribution {
  if (!known.has(description)) {
    known.set(description, []);
    if (!knowsShares(description.ensemble)) {
      notice(
        "this model's file does not say how many rows went each way, " +
          "so SHAP values take both sides of a split as equally likely",
      );
    }
  }
  return known.get(description)![k] ??= attribute(description, k);
}

function attribute(
  { ensemble, classes }: ModelDescription,
  k: number,
): Attribution {
  const isBoosted = ensemble.kind === "boosted", label = classes.at(k);
  const scale = label === undefined
    ? "prediction"
    : isBoosted
    ? "logOdds"
    : "probability";
  // The log-odds of the second class is twice the margin.
  const factor = scale === "logOdds"
    ? (k === 0 ? -2 : 2)
    : 1 / (isBoosted ? 1 : ensemble.trees.length);
  const layout = layOutForShap(ensemble, (leaf, tree) => {
    const scores = leafScores(ensemble, tree, leaf);
    return factor *
      (scale === "probability" ? normalized(scores)[k] : scores[0]);
  });
  return { output: { scale, label }, layout };
}
