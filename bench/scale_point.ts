/** Times a depth-5 classifier at one size: scale_point.ts FILE ROWS FEATURES BINS. */

import { DecisionTreeClassifier, pl, readParquet } from "../mod.ts";
import { measure } from "./measure.ts";

const [path, ...size] = Deno.args, [rows, features, maxBins] = size.map(Number);
const base = await (await readParquet(path)).toPolars();

/** A column of the base table, repeated to the wanted length. Copies of one are shuffled. */
function column(name: string, copy = 0): pl.Series {
  const source = base.getColumn(name).toTypedArray() as Float64Array;
  const values = new Float64Array(rows).map((_, row) =>
    source[(row + copy * 7919) % source.length]
  );
  return pl.Series(copy ? `${name}_${copy}` : name, values);
}

const frame = pl.DataFrame([
  ...Array.from(
    { length: features },
    (_, i) => column(`x${i % 28}`, Math.floor(i / 28)),
  ),
  column("classify"),
]);
// Otherwise the garbage of making the table would be freed during the fit, and flatter it.
(globalThis as { gc?: () => void }).gc?.();
await new Promise((resolve) => setTimeout(resolve, 500));

const tree = new DecisionTreeClassifier({ labelCol: "classify", maxBins });
const { seconds, megabytes } = await measure(5, () => tree.fit(frame));
console.log(JSON.stringify({ seconds, megabytes }));
