import { Dataset, pl } from "../../mod.ts";
import { LocalPlan } from "../../lib/data/local_plan.ts";
import { workersFor } from "../../lib/tree/threads/pool.ts";

/** A seeded generator of numbers in [0, 1). */
export function randomOf(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Rows with a `features` vector, whose slots have these arities (0 if continuous). */
export async function vectorData(rows, arities, numClasses) {
  const table = await Dataset.fromRecords(rows).plan.table();
  const slots = arities.map((arity) => arity ? { numCategories: arity } : {});
  const attribute = numClasses ? { numCategories: numClasses } : undefined;
  const marked = table
    .put("features", table.columns.get("features").withMetadata({ slots }))
    .put("label", table.columns.get("label").withMetadata({ attribute }));
  return new Dataset(new LocalPlan(() => marked));
}

export function sparseOf(dense) {
  const indices = [...dense.keys()].filter((i) => dense[i] !== 0);
  return { size: dense.length, indices, values: indices.map((i) => dense[i]) };
}

/** An untidy table, large enough for the workers to be called on. */
export function largeFrame(numRows, seed = 1) {
  const random = randomOf(seed),
    column = (make) => Array.from({ length: numRows }, make);
  const numbers = Array.from(
    { length: 14 },
    () => Float64Array.from(column(() => random() * 10 - 5)),
  );
  const gappy = column(() => random() < 0.2 ? null : random());
  const shop = column(() => `shop ${Math.floor(random() ** 2 * 40)}`);
  const amount = column((_, row) =>
    numbers[0][row] * numbers[1][row] + 3 * (gappy[row] ?? 2) +
    shop[row].length + 4 * random()
  );
  return pl.DataFrame([
    ...numbers.map((values, i) => pl.Series(`x${i}`, values)),
    pl.Series("gappy", gappy, pl.Float64),
    pl.Series("shop", shop),
    pl.Series("weight", Float64Array.from(column(() => random() + 0.1))),
    pl.Series("amount", Float64Array.from(amount)),
    pl.Series("isHigh", amount.map((x) => x > 11)),
  ]);
}

export const LARGE_FEATURES = [
  ...Array.from({ length: 14 }, (_, i) => `x${i}`),
  "gappy",
  "shop",
];

/** Waits until the pool has that many workers running, so that they really take part. */
export async function readyWorkers(count) {
  const workers = workersFor(count);
  while (!workers.every((worker) => worker.isReady)) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return workers;
}

export const rootsOf = (model) =>
  model.trees?.map((tree) => tree.rootNode) ?? [model.rootNode];
