import { normalized } from "../common/arrays.ts";
import { notice } from "../common/notice.ts";
import type { ModelDescription } from "../tree/description.ts";
import { divisorOf, leafValuesOf } from "../tree/ensemble.ts";
import type { Link } from "../tree/link.ts";
import {
  knowsShares,
  packForShap,
  type ShapTrees,
} from "../tree/shap_trees.ts";
import type { Output, Scale } from "../display/charts/output.ts";

/** A number that is a plain sum over a model's trees, made ready to share among the features. */
export interface Attribution {
  readonly output: Output;
  readonly packed: ShapTrees;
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
  const { link, firstOutputs } = ensemble, label = classes.at(k);
  // With two classes and one score, the first class's log-odds are the second's negated.
  const [output, factor] = link.name === "logit"
    ? [0, (2 * k - 1) * link.slope]
    : [k, 1 / divisorOf(ensemble)];
  const packed = packForShap(ensemble, (leaf, tree) => {
    const values = leafValuesOf(ensemble, tree, leaf);
    const added = link.name === "shares" ? normalized(values) : values;
    return factor * (added[output - firstOutputs[tree]] ?? 0);
  });
  const baseValue = packed.baseValue + factor * ensemble.baseScores[output];
  return {
    output: { scale: SCALES[link.name], label },
    packed: { ...packed, baseValue },
  };
}

const SCALES: Readonly<Record<Link["name"], Scale>> = {
  identity: "prediction",
  log: "logPrediction",
  shares: "probability",
  logit: "logOdds",
  softmax: "score",
};
