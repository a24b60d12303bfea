// Spark's algorithm as plainly as it can be written, sharing no code with the engine: every
// node looks at every split of every feature. It takes tables too small to be sampled.

const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const plus = (a, b) => a.map((x, k) => x + b[k]);
const minus = (a, b) => a.map((x, k) => x - b[k]);
const upTo = (n) => Array.from({ length: n }, (_, i) => i);

/** Rows are `{ features, label, weight }`; `arities` has 0 for a continuous feature. */
export function referenceTree(rows, arities, options) {
  const {
    impurity: kind,
    numClasses,
    maxDepth,
    minInstancesPerNode,
    minInfoGain,
  } = options;
  const totalWeight = sum(rows.map((row) => row.weight));
  const numBins = Math.min(options.maxBins, rows.length);
  const thresholds = arities.map((_, f) =>
    thresholdsOf(rows, f, numBins, totalWeight)
  );
  const mostUnordered = numClasses > 2
    ? Math.floor(Math.log2((numBins >> 1) + 1) + 1)
    : 0;

  // Totals are the stats, then the number of rows.
  const totalsOf = (some) =>
    some.map(({ label: y, weight: w }) =>
      numClasses
        ? [...upTo(numClasses).map((k) => k === y ? w : 0), 1]
        : [w, w * y, w * y * y, 1]
    ).reduce(plus, upTo((numClasses || 3) + 1).fill(0));
  const weightOf = (t) => numClasses ? sum(t.slice(0, -1)) : t[0];
  const impurityOf = (t) => {
    const n = weightOf(t), shares = t.slice(0, -1).map((part) => part / n);
    if (n === 0) return 0;
    if (kind === "variance") return (t[2] - t[1] * t[1] / n) / n;
    if (kind === "gini") return shares.reduce((rest, p) => rest - p * p, 1);
    return shares.reduce(
      (rest, p) => p ? rest - p * (Math.log(p) / Math.log(2)) : rest,
      0,
    );
  };
  const predictionOf = (t) => {
    if (weightOf(t) === 0) return 0;
    return numClasses ? t.indexOf(Math.max(...t.slice(0, -1))) : t[1] / t[0];
  };
  const keyOf = (t) => {
    if (weightOf(t) === 0) return Number.MAX_VALUE;
    if (!numClasses) return t[1] / t[0];
    if (numClasses !== 2) return impurityOf(t);
    return options.categoryOrder === "share" ? t[1] / weightOf(t) : t[1];
  };

  function candidatesOf(node, feature) {
    const where = (test) =>
      totalsOf(node.filter((row) => test(row.features[feature])));
    const arity = arities[feature];
    if (arity > 1 && arity <= mostUnordered) {
      return upTo(2 ** (arity - 1)).slice(1).map((bits) => {
        const categories = upTo(arity).filter((c) => bits >> c & 1);
        const left = where((x) => categories.includes(x));
        return {
          feature,
          categories,
          left,
          right: minus(totalsOf(node), left),
        };
      });
    }
    const cuts = thresholds[feature];
    let order = upTo(arity || cuts.length + 1);
    const bins = order.map((bin) =>
      where((x) => (arity ? x : cuts.filter((cut) => cut < x).length) === bin)
    );
    if (arity) {
      order = order.toSorted((a, b) => keyOf(bins[a]) - keyOf(bins[b]));
    }
    const prefix = (length) =>
      order.slice(0, length).map((bin) => bins[bin]).reduce(plus);
    // One category still makes a candidate, with nothing on its right.
    return upTo(arity === 1 ? 1 : order.length - 1).map((i) => ({
      feature,
      ...(arity
        ? { categories: order.slice(0, i + 1).sort((a, b) => a - b) }
        : { threshold: cuts[i] }),
      left: prefix(i + 1),
      right: minus(prefix(order.length), prefix(i + 1)),
    }));
  }

  function grow(node, inherited, depth) {
    const candidates = arities.flatMap((_, feature) =>
      candidatesOf(node, feature)
    );
    const [first] = candidates;
    const totals = inherited ??
      (first ? plus(first.left, first.right) : totalsOf(node));
    const impurity = impurityOf(totals);
    const leaf = {
      prediction: predictionOf(totals),
      impurity,
      stats: totals.slice(0, -1),
      count: node.length,
    };
    if (
      inherited && (depth === maxDepth || Math.abs(impurity) < Number.EPSILON)
    ) return leaf;

    let best;
    for (const candidate of candidates) {
      const sides = [candidate.left, candidate.right],
        [l, r] = sides.map(weightOf);
      const gain = impurity - l / (l + r) * impurityOf(sides[0]) -
        r / (l + r) * impurityOf(sides[1]);
      const isValid = gain >= minInfoGain &&
        sides.every((side) =>
          side.at(-1) >= minInstancesPerNode &&
          weightOf(side) >= options.minWeightFractionPerNode * totalWeight
        );
      if (isValid && !(gain <= best?.gain)) best = { ...candidate, gain };
    }
    if (!best) return { ...leaf, impurity: -1 };
    if (best.gain <= 0 || depth === maxDepth) return leaf;

    const { feature, threshold, categories, gain } = best;
    const goesLeft = ({ features }) =>
      categories?.includes(features[feature]) ?? features[feature] <= threshold;
    const left = grow(node.filter(goesLeft), best.left, depth + 1);
    const right = grow(
      node.filter((row) => !goesLeft(row)),
      best.right,
      depth + 1,
    );
    if (!left.left && !right.left && left.prediction === right.prediction) {
      return { ...leaf, prediction: left.prediction };
    }
    return {
      ...leaf,
      gain,
      feature,
      cut: categories ?? threshold,
      left,
      right,
    };
  }

  return grow(rows, undefined, 0);
}

function thresholdsOf(rows, feature, numBins, totalWeight) {
  const nonZero = rows.filter((row) => row.features[feature] !== 0);
  if (nonZero.length === 0) return [];
  const weighed = [...Map.groupBy(nonZero, (row) => row.features[feature])]
    .map(([value, group]) => [value, sum(group.map((row) => row.weight))])
    .sort(([a], [b]) => a - b);
  const rest = totalWeight - sum(weighed.map(([, weight]) => weight));
  if (rest > Number.EPSILON * nonZero.length * 100) weighed.push([0, rest]);
  weighed.sort(([a], [b]) => a - b);

  const middles = upTo(weighed.length - 1).map((i) =>
    (weighed[i][0] + weighed[i + 1][0]) / 2
  );
  if (middles.length < numBins) return middles;
  let target = totalWeight / numBins, below = 0;
  return middles.filter((_, i) => {
    below += weighed[i][1];
    if (
      Math.abs(below - target) >= Math.abs(below + weighed[i + 1][1] - target)
    ) return false;
    target += totalWeight / numBins;
    return true;
  });
}

/** One of Dendro's trees in the shape that {@linkcode referenceTree} gives. */
export function plainTree(
  { prediction, impurity, stats, count, split, gain, leftChild, rightChild },
) {
  const node = { prediction, impurity, stats, count };
  if (!split) return node;
  const cut = split.leftCategories ?? split.threshold;
  return {
    ...node,
    gain,
    feature: split.feature,
    cut,
    left: plainTree(leftChild),
    right: plainTree(rightChild),
  };
}
