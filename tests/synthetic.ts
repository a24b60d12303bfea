import { pl } from "../mod.ts";
import { scramble } from "../lib/common/spark_random.ts";

/** Seeded draws, and tables made of them. */
export function drawsOf(seed) {
  let counter = scramble(seed);
  const uniform = () =>
    (scramble(counter = (counter + 0x9e3779b9) | 0) >>> 0) / 2 ** 32;
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    uniform,
    normal,
    below: (limit) => Math.floor(uniform() * limit),
    /** 1 with these log-odds, else 0. */
    coin: (logOdds) => +(uniform() < 1 / (1 + Math.exp(-logOdds))),
  };
}

export function tableOf(numRows, rowAt) {
  const rows = Array.from({ length: numRows }, (_, i) => rowAt(i));
  return pl.DataFrame(
    Object.fromEntries(
      Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]),
    ),
  );
}

export async function valuesOf(data, name) {
  return (await data.select(name).collect()).map((row) => row[name]);
}

export const mean = (values) =>
  values.reduce((a, b) => a + b, 0) / values.length;
