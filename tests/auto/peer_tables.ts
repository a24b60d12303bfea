// The tables on which LightGBM and scikit-learn were recorded. See record_peers.ts.

import { drawsOf } from "../synthetic.ts";

const NUM_ROWS = 8000;

/** By loss: a label for a row whose features give it this signal. */
const LABELS = {
  squared: (z, { normal }) => z + normal(),
  absolute: (z, { normal }) => z + normal() ** 3,
  quantile: (z, { normal }) => z + (1.5 + Math.sin(z)) * normal(),
  huber: (z, { normal, uniform }) => z + normal() * (uniform() < 0.05 ? 10 : 1),
  poisson(z, { uniform }) {
    let count = 0;
    for (let left = Math.exp(z / 2); (left += Math.log(1 - uniform())) > 0;) {
      count++;
    }
    return count;
  },
  logistic: (z, { coin }) => coin(z),
  softmax: (z, { normal }) =>
    Math.max(0, Math.min(2, Math.floor(1.5 + z / 2 + normal() / 2))),
};
export const LOSSES = Object.keys(LABELS);

/** The first half is for training. */
export function boostingRows(loss) {
  const draws = drawsOf(LOSSES.indexOf(loss)), { normal, uniform } = draws;
  return Array.from({ length: NUM_ROWS }, () => {
    const [a, b, c, noise] = [0, 0, 0, 0].map(normal), isGap = uniform() < 0.1;
    const z = Math.sin(2 * a) + a * b / 2 + (isGap ? 1 : c / 2);
    return { a, b, c: isGap ? null : c, noise, label: LABELS[loss](z, draws) };
  });
}

export function pruningRows() {
  const { below, normal } = drawsOf(20);
  return Array.from({ length: 300 }, () => {
    const a = below(12), b = below(12);
    return {
      a,
      b,
      label: Math.sqrt(a) + 2 * +(b > 4) * +(a > 6) + normal() / 2,
    };
  });
}
