// Second-order boosting as the papers give it: doubles, no bins, no histograms and no threads.

const total = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0);

/** `classes` is 0 for squared loss. Rows are `{ x, label, weight }`, and a missing `x` is NaN. */
export function referenceTrees(rows, numClasses, settings) {
  const meanWeight = total(rows, ({ weight }) => weight) / rows.length;
  const mean = (of) =>
    total(rows, (row) => row.weight * of(row.label)) / meanWeight / rows.length;
  const logShares = Array.from(
    { length: numClasses },
    (_, k) => Math.log(mean((label) => +(label === k))),
  );
  const base = numClasses === 0
    ? [mean((y) => y)]
    : numClasses === 2
    ? [logShares[1] - logShares[0]]
    : logShares;
  const scored = rows.map((row) => ({ ...row, scores: [...base] })), trees = [];
  for (let round = 0; round < settings.maxIter; round++) {
    const byOutput = base.map((_, k) =>
      scored.map((row) => {
        const [gradient, hessian] = derivativesOf(row, k, numClasses),
          weight = row.weight / meanWeight;
        return {
          ...row,
          gradient: weight * gradient,
          hessian: weight * hessian,
        };
      })
    );
    byOutput.forEach((own, k) => {
      const leaves = growLeaves(own, settings);
      for (const { rows, value } of leaves) {
        for (const { scores } of rows) scores[k] += settings.stepSize * value;
      }
      trees.push(
        leaves.map(({ rows, value }) => ({ count: rows.length, value })),
      );
    });
  }
  return trees;
}

function derivativesOf({ scores, label }, k, numClasses) {
  if (numClasses === 0) return [scores[0] - label, 1];
  if (numClasses === 2) {
    const p = 1 / (1 + Math.exp(-scores[0]));
    return [p - label, p * (1 - p)];
  }
  const p = Math.exp(scores[k]) / total(scores, Math.exp);
  return [p - +(label === k), p * (1 - p) * numClasses / (numClasses - 1)];
}

/** From left to right. */
function growLeaves(all, { maxLeaves, minInstancesPerNode, regParam }) {
  const sumsOf = (
    rows,
  ) => [
    total(rows, (row) => row.gradient),
    total(rows, (row) => row.hessian) + regParam,
  ];
  const fall = (rows) =>
    sumsOf(rows).reduce((gradient, hessian) => gradient ** 2 / hessian);
  const leafOf = (rows) => {
    let best = { gain: 0 };
    for (const feature of rows[0].x.keys()) {
      for (
        const threshold of new Set(
          rows.map(({ x }) => x[feature]).filter(Number.isFinite),
        )
      ) {
        for (const missingGoesLeft of [false, true]) {
          const goesLeft = ({ x }) =>
            Number.isNaN(x[feature])
              ? missingGoesLeft
              : x[feature] <= threshold;
          const sides = [
            rows.filter(goesLeft),
            rows.filter((row) => !goesLeft(row)),
          ];
          const gain = total(sides, fall) - fall(rows);
          if (
            gain > best.gain &&
            sides.every(({ length }) => length >= minInstancesPerNode)
          ) best = { gain, sides };
        }
      }
    }
    return {
      ...best,
      rows,
      value: sumsOf(rows).reduce((gradient, hessian) => -gradient / hessian),
    };
  };
  const leaves = [leafOf(all)];
  while (leaves.length < maxLeaves) {
    const next = leaves.reduce((a, b) => b.gain > a.gain ? b : a);
    if (!next.sides) break;
    leaves.splice(leaves.indexOf(next), 1, ...next.sides.map(leafOf));
  }
  return leaves;
}
