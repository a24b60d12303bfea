// Another version's objects have the same members, but are not of this version's native classes.

import assert from "node:assert/strict";
import { Dataset, pl } from "../../mod.ts";
import { refuses } from "./helpers.ts";

function foreignFrame(serialize: (format: string) => Uint8Array) {
  const native = {
    clone: () => native,
    columns: ["x"],
    getColumns: () => [{ serialize }],
  };
  return { _df: native } as pl.DataFrame;
}

Deno.test("a frame of another Polars is read if its bytes can be", async () => {
  const series = pl.Series("x", [1.5]).inner();
  const frame = foreignFrame((format) => series.serialize(format));
  assert.deepEqual(await Dataset.from(frame).collect(), [{ x: 1.5 }]);
  await refuses(
    () => Dataset.from(foreignFrame(() => new Uint8Array(8))).count(),
    /another version of nodejs-polars; use dendro\.pl/,
  );
});

Deno.test("an expression of another Polars gets a message that names dendro.pl", () =>
  refuses(
    () =>
      Dataset.fromRecords([{ x: 1 }]).pipe((frame) =>
        // A native object of another class.
        frame.filter({ ...pl.col("x"), _expr: pl.Series([1]).inner() })
      ).count(),
    /another version of nodejs-polars; use dendro\.pl/,
  ));
