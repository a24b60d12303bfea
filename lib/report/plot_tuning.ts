import { action } from "../common/action.ts";
import { DendroError, quote } from "../common/error.ts";
import type { Chart } from "../display/charts/chart.ts";
import { tuningChart } from "../display/charts/tuning.ts";
import { type Candidate, TunedModel } from "../pipeline/tuning/tuned_model.ts";

/** Draws how each candidate of a `CrossValidator` or a `TrainValidationSplit` did. */
export function plotTuning(
  tuned: Pick<TunedModel, "candidates">,
): Promise<Chart<Candidate[]>> {
  return action(() => {
    if (tuned instanceof TunedModel) {
      const { metricName, isLargerBetter } = tuned.params.evaluator;
      return tuningChart(tuned.candidates, metricName, isLargerBetter);
    }
    const found = tuned instanceof Object
      ? tuned.constructor.name
      : quote(tuned);
    throw new DendroError(
      `Cannot draw the search: ${found} is not a tuned model; ` +
        "pass the awaited result of a CrossValidator's or a TrainValidationSplit's fit()",
    );
  });
}
