// What the label depends on, but the bins keep the trees from seeing.

import { argMax, range, rowsWhere } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { slotValues, takeRows } from "../../tree/matrix.ts";
import { correctedFit, featureText, type Fit, shareText } from "./fit.ts";
import { momentsOf, type TrainingSample } from "./sample.ts";

/** The share of the label's variance that a tail must account for; of one class's, twice that. */
const LEAST_HIDDEN_SHARE = 0.08;
/** A larger bin is no tail: the user asked for few bins, or the feature has few values. */
const MOST_BIN_SHARE = 0.15;
/** So that neither chance nor an outlier makes a tail: rows on each side, and Welch's t. */
const LEAST_ROWS = 5, LEAST_T = 5;
const MOST_CLASSES = 30;

/** A tail or a sentinel shares an outermost bin with other values, and the residuals differ there. */
export function hiddenTail(fit: Fit): string | undefined {
  const { sample, learned: { ensemble }, policy, params } = fit;
  if (!sample || ensemble.numClasses > MOST_CLASSES) return;
  const { labels } = sample, { numClasses } = ensemble;
  const outputs = range(numClasses || 1).slice(+(numClasses === 2)).map((k) => {
    const targets = numClasses ? labels.map((label) => +(label === k)) : labels;
    return { k, targets, total: momentsOf(targets).squares };
  });
  let found, most = LEAST_HIDDEN_SHARE * (numClasses > 0 ? 2 : 1);
  for (const feature of sample.features(ensemble)) {
    for (const [end, rows] of outerBins(sample, feature)) {
      const values = sample.column(feature);
      for (const { k, targets, total } of outputs) {
        // No cut within the bin can explain more than the bin's own labels vary.
        const { squares } = momentsOf(rows.map((row) => targets[row]));
        if (!(squares / total > most)) continue;
        rows.sort((a, b) => values[a] - values[b]);
        const gain = bestCutGain(
          rows.map((row) => values[row]),
          sample.residuals(ensemble, rows, k),
        );
        if (gain / total > most) {
          [found, most] = [{ feature, end, rows }, gain / total];
        }
      }
    }
  }
  if (!found) return;
  const { feature, end, rows } = found, name = featureText(fit, feature);
  const harm =
    `the ${end} ${
      shareText(rows.length / labels.length)
    } of its values share one bin, ` +
    "within which the label differs";
  return !policy.refinesBins && hasDominantValue(sample.column(feature))
    ? `one value fills most of ${name} and wastes its bins, so ${harm}; raise maxBins, or ${
      correctedFit(fit)
    }`
    : `maxBins of ${params.maxBins} hides a tail of ${name}: ${harm}; ` +
      `raise maxBins to ${8 * Math.max(params.maxBins, 32)} or more`;
}

/** The sample's rows in a feature's first and last bin. */
function outerBins(
  sample: TrainingSample,
  feature: number,
): [end: string, rows: number[]][] {
  const { thresholds = [], whole, min = 0, max = 0 } =
    sample.edges.get(feature) ?? {};
  const hasBinForEachValue = whole && max - min <= thresholds.length;
  if (thresholds.length === 0 || hasBinForEachValue) return [];
  const values = sample.column(feature),
    first = thresholds[0],
    last = thresholds.at(-1)!;
  const low: number[] = [], high: number[] = [];
  for (let row = 0; row < values.length; row++) {
    if (values[row] <= first) low.push(row);
    else if (values[row] > last) high.push(row);
  }
  return Object.entries({ lowest: low, highest: high }).filter((
    [, { length }],
  ) => length >= 2 * LEAST_ROWS && length <= MOST_BIN_SHARE * values.length);
}

/** The most that one significant cut of the ascending `values` lowers the residuals' sum of squares. */
function bestCutGain(
  values: readonly number[],
  residuals: readonly number[],
): number {
  const { mean, squares } = momentsOf(residuals);
  let best = 0, left = 0, leftSquares = 0;
  for (let m = 1, n = values.length - 1; n >= LEAST_ROWS; m++, n--) {
    left += residuals[m - 1] - mean;
    leftSquares += (residuals[m - 1] - mean) ** 2;
    if (m < LEAST_ROWS || values[m - 1] === values[m]) continue;
    const gap = left / m + left / n;
    const error = (leftSquares - left ** 2 / m) / (m * (m - 1)) +
      (squares - leftSquares - left ** 2 / n) / (n * (n - 1));
    if (gap ** 2 > LEAST_T ** 2 * error) best = Math.max(best, left * gap);
  }
  return best;
}

function hasDominantValue(values: Float64Array): boolean {
  const median = values.toSorted()[values.length >> 1];
  return values.filter((value) => value === median).length >=
    0.85 * values.length;
}

/** Spark takes the thresholds of a table of at most this many rows from all of them. */
const BINS_SAMPLE_ROWS = 10_000;
const MOST_UNUSUAL_ROWS = 1000;

/** A feature was constant in the bins' sample, but is not in the rows with unusual labels. */
export function missedRareValues(fit: Fit): string | undefined {
  const { sample, learned: { ensemble, inputs }, policy } = fit;
  if (!sample || policy.refinesBins) return;
  const { all: { matrix, labels }, edges } = sample;
  if (labels.length <= BINS_SAMPLE_ROWS) return;
  const isUncut = (feature: number): boolean =>
    !inputs.slots[feature]?.numCategories &&
    !edges.get(feature)?.thresholds.length;
  const uncut = range(matrix.numFeatures).filter(isUncut);
  if (uncut.length === 0) return;
  const rows = unusualRows(sample, ensemble.numClasses).subarray(
    0,
    MOST_UNUSUAL_ROWS,
  );
  const counts = new Uint32Array(matrix.numFeatures);
  const count = (feature: number, value: number): void => {
    counts[feature] += +(Math.abs(value - (edges.get(feature)?.min ?? 0)) > 0);
  };
  if (matrix.layout === "sparse") {
    const { indices, values } = takeRows(matrix, rows);
    indices.forEach((feature, at) =>
      isUncut(feature) && count(feature, values[at])
    );
  } else {
    const part = takeRows({
      ...matrix,
      columns: uncut.map((f) => matrix.columns[f]),
    }, rows);
    uncut.forEach((feature, i) =>
      slotValues(part, i).forEach((value) => count(feature, value))
    );
  }
  const feature = argMax(counts);
  if (
    counts[feature] < Math.max(LEAST_ROWS, LEAST_HIDDEN_SHARE * rows.length)
  ) return;
  return `${
    featureText(fit, feature)
  } is never split on, since the sample that its bins come from ` +
    `missed its rare values, which mark ${
      counted(counts[feature], "row")
    } with an unusual label; ` +
    `raise maxBins to ${
      Math.ceil(Math.sqrt(labels.length))
    }, which samples every row, or ${correctedFit(fit)}`;
}

/** The rows of classes below 1%, or with labels over four standard deviations from the mean. */
function unusualRows(
  { labels: some, all: { labels } }: TrainingSample,
  numClasses: number,
): Uint32Array {
  if (numClasses > 0) {
    const counts = new Uint32Array(numClasses);
    for (const label of some) counts[label]++;
    return rowsWhere(
      labels.length,
      (row) => counts[labels[row]] < 0.01 * some.length,
    );
  }
  const { mean, squares } = momentsOf(some),
    reach = 4 * Math.sqrt(squares / some.length);
  return rowsWhere(
    labels.length,
    (row) => Math.abs(labels[row] - mean) > reach,
  );
}
