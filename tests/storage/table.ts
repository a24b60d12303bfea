// The small table that every stored model is fitted on, and the rows that it then scores.

import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { Dataset } from "../../mod.ts";

/** As Spark is to read the rows. The lists become vectors. */
export const SCHEMA =
  "kind string, label double, tier double, sign int, y double, " +
  "color string, shape string, `size cm` double, count int, flag boolean, grade int, " +
  "x double, gapless double, pair array<double>, features array<double>";

function rowsOf(length: number, seed: number) {
  const random = new XorShiftRandom(seed);
  const draw = () => Math.round(random.nextDouble() * 100) / 100;
  const pick = <T>(values: T[]) =>
    values[Math.floor(random.nextDouble() * values.length)];
  return Array.from({ length }, () => {
    const color = pick(["red", "green", "blue", 'gr\u00fcn, "ish"', null]);
    const shape = pick(["disc", "cube", "cone"]),
      flag = pick([true, false, null]);
    const size = draw() < 0.2 ? null : draw() * 8 - 4;
    const count = pick([null, -9, -3, 0, 4, 8]), grade = pick([1, 2, 3]);
    const x = draw(), gapless = draw(), pair = [draw(), draw()];
    // Gaps act as low values, and so are learnt to go left.
    const y = (size ?? -4) / 2 + (count ?? -9) / 6 + 4 * x +
      3 * +(gapless > 0.7) +
      2 * pair[1] + (grade === 2 ? 2 : 0) + (shape === "cube" ? 2 : 0) +
      (color === "red" || color === null ? 2.5 : 0) +
      (flag === false ? 0 : 2.5);
    const tier = y < 6 ? 0 : y < 9 ? 1 : 2;
    return {
      kind: ["low", "mid", "high"][tier],
      label: +(y > 7.5),
      tier,
      sign: y > 7.5 ? 1 : -1,
      y,
      color,
      shape,
      "size cm": size,
      count,
      flag,
      grade,
      x,
      gapless: gapless as number | null,
      pair,
      features: [x, grade - 1, gapless, size ?? -4, pair[0]],
    };
  });
}

export const TRAINING_ROWS = rowsOf(300, 1);

/** These also have an unseen category, and gaps in a column that had none. */
export const SCORING_ROWS = rowsOf(40, 2).map((row, i) => ({
  ...row,
  ...(i % 7 === 0 && { color: "mauve" }),
  ...(i % 5 === 0 && { gapless: null }),
}));

export const TRAINING = Dataset.fromRecords(TRAINING_ROWS);
export const SCORING = Dataset.fromRecords(SCORING_ROWS);
