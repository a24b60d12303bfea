import { range, sum } from "../../common/arrays.ts";
import { quote } from "../../common/error.ts";
import { XorShiftRandom } from "../../common/spark_random.ts";
import type { Core } from "../../models/core.ts";
import { slotValues } from "../../tree/matrix.ts";
import type { Examples } from "../../tree/training_set.ts";

/** How many of the most important features are tried. A forest shares out a leak's importance. */
const MOST_TRIED = 3;
/** The unexplained variation that counts as none: an accuracy of about 0.98, or an R² of 0.997. */
const NEARLY_NONE = { classes: 0.1, numbers: 0.05 };

/**
 * Warns of a feature that alone fixes the label. Sorted by such a feature, the labels vary from each
 * row to the next hardly more than when sorted by themselves, as in Chatterjee's correlation.
 */
export function leakWarnings(
  { tree, description: { features, classes } }: Core,
  { matrix, labels }: Examples,
): string[] {
  // A model of one feature can rest on nothing else.
  if (features.length < 2) return [];
  const variation = (rows: readonly number[]): number =>
    sum(
      rows.slice(1).map((row, i) => {
        const step = Math.abs(labels[row] - labels[rows[i]]);
        return classes.length > 0 ? Math.sign(step) : step;
      }),
    );
  // Shuffled, so that ties do not keep the order of a table that is sorted by its label.
  const random = new XorShiftRandom(1);
  const shuffled = sortedBy(
    range(labels.length),
    labels.map(() => random.nextDouble()),
  );
  const least = variation(sortedBy(shuffled, labels)),
    most = variation(shuffled);
  const importances = tree.featureImportances;
  const leak = range(features.length)
    .sort((a, b) => importances[b] - importances[a])
    .slice(0, MOST_TRIED)
    .find((feature) => {
      if (importances[feature] < 0.1) return false;
      // A few rows can fit by chance, unless the training rows needed no other feature either.
      const doubt = (importances[feature] > 0.99 ? 1 : 5) *
        (classes.length > 0 ? 1 : most / labels.length);
      const left = variation(sortedBy(shuffled, slotValues(matrix, feature))) -
        least;
      return left + doubt <
        NEARLY_NONE[classes.length > 0 ? "classes" : "numbers"] *
          (most - least);
    });
  return leak === undefined ? [] : [
    `One column gives the label away: ${
      quote(features[leak].name)
    } alone predicts it almost ` +
    "perfectly; leave it out if it is an id, is made from the label, or is known only afterwards.",
  ];
}

/** A stable sort, with NaN last. */
function sortedBy(rows: readonly number[], keys: Float64Array): number[] {
  return rows.toSorted((a, b) =>
    +Number.isNaN(keys[a]) - +Number.isNaN(keys[b]) || keys[a] - keys[b] || 0
  );
}
