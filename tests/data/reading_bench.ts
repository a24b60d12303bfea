// Run with `deno bench -A tests/data/reading_bench.ts`. The files are left in out/.

import pl from "nodejs-polars";
import { range } from "../../lib/common/arrays.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { Dataset } from "../../lib/data/dataset.ts";
import { readCsv, readLibsvm } from "../../lib/data/read/mod.ts";

const NUM_ROWS = 1_000_000, ONCE = { n: 3, warmup: 1 };
const CSV = "out/bench.csv", LIBSVM = "out/bench.libsvm";

const random = new XorShiftRandom(1);
const value = () => Math.round(random.nextDouble() * 1e6) / 1e5;
const frame = pl.DataFrame(
  range(28).map((i) =>
    pl.Series(`x${i}`, new Float64Array(NUM_ROWS).map(value))
  ),
);
await Deno.mkdir("out", { recursive: true });
frame.writeCSV(CSV);
const line = (row: number) =>
  `${row % 2} ${
    range(25).map((i) => `${i * 200 + row % 199 + 1}:${value()}`).join(" ")
  }\n`;
await Deno.writeTextFile(LIBSVM, range(200_000).map(line).join(""));

Deno.bench("Polars' readCSV", { ...ONCE, group: "CSV", baseline: true }, () => {
  pl.readCSV(CSV);
});
Deno.bench("readCsv", { ...ONCE, group: "CSV" }, async () => {
  await readCsv(CSV);
});
Deno.bench("readLibsvm", ONCE, async () => {
  await readLibsvm(LIBSVM);
});
Deno.bench("randomSplit", ONCE, async () => {
  for (const part of Dataset.from(frame).randomSplit([0.8, 0.2])) {
    await part.count();
  }
});
