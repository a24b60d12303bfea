// The checks of a finished fit. docs/notices.md lists them.

import type { Notices } from "../../common/notice.ts";
import { classTotals } from "../training/target.ts";
import { hiddenTail, missedRareValues } from "./bins.ts";
import {
  absoluteSteps,
  inflatedProbability,
  stoppedAtOnce,
} from "./boosting.ts";
import {
  absentCategory,
  idAsFeature,
  memorisedCategories,
} from "./features.ts";
import type { Check, Fit } from "./fit.ts";
import { oneLeafCause, prunedRanking, stalledForest } from "./growth.ts";
import {
  equalLabelsSplit,
  labelScale,
  quantityAsClasses,
  weightlessLeaves,
} from "./labels.ts";

/** The first of these that is found is taken for the cause of a tree of one leaf. */
const CAUSES_OF_ONE_LEAF: readonly Check[] = [
  labelScale,
  missedRareValues,
  hiddenTail,
  prunedRanking,
];

const OTHER_CHECKS: readonly Check[] = [
  classifiesQuantity,
  idAsFeature,
  memorisedCategories,
  absentCategory,
  weightlessLeaves,
  equalLabelsSplit,
  stalledForest,
  stoppedAtOnce,
  absoluteSteps,
  inflatedProbability,
];

/**
 * Adds what is wrong with a fit to `notices`, and returns it. A search's candidates are muted, and
 * are not looked at.
 */
export function diagnose(
  { params, given }: Pick<Fit, "params" | "given">,
  result: Omit<Fit, "params" | "given">,
  notices: Notices,
): string[] {
  if (notices.isMuted) return [];
  const found = faultsOf({ ...result, params, given });
  for (const message of found) notices.add(message);
  return found;
}

function faultsOf(fit: Fit): string[] {
  const { trees } = fit.learned.ensemble;
  if (fit.params.maxDepth === 0) return [];
  const run = (checks: readonly Check[]): string[] =>
    checks.flatMap((check) => check(fit) ?? []);
  const causes = run(CAUSES_OF_ONE_LEAF);
  if (trees.some(({ split }) => split)) {
    return [...causes, ...run(OTHER_CHECKS)];
  }
  const cause = causes[0] ?? oneLeafCause(fit);
  return [
    `${trees.length > 1 ? "every" : "the"} tree is one leaf: ${cause}`,
    ...run([classifiesQuantity]),
  ];
}

function classifiesQuantity(
  { learned, params, sample }: Fit,
): string | undefined {
  const { kind, trees: [{ stats, count }], numClasses, criterion } =
    learned.ensemble;
  const countsOf = () =>
    sample
      ? classTotals(sample.all.labels, undefined, numClasses)
      : stats.map((weight) => weight * count / criterion.weight(stats));
  const regressor = kind === "forest"
    ? "RandomForestRegressor"
    : "DecisionTreeRegressor";
  return quantityAsClasses(learned, countsOf, params.labelCol, regressor);
}
