// Polars, with its version in one place. Every package is imported by its full `npm:` name,
// since an import map would not reach those who load Dendro from a clone or a URL.

import polars from "npm:nodejs-polars@0.25.2";

/**
 * A plain re-export would make all of Polars part of Dendro's own documentation.
 * @internal
 */
import Polars = polars;

/**
 * [nodejs-polars](https://pola-rs.github.io/nodejs-polars/), at the version that Dendro uses.
 *
 * @example A frame is data as it is
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dataset, pl } from "@dendro/dendro";
 *
 * const frame: pl.DataFrame = pl.DataFrame({ age: [9, 35, 61] });
 * const adults = frame.filter(pl.col("age").gt(17));
 * assert.equal(await Dataset.from(adults).count(), 2);
 * ```
 */
const pl: typeof Polars = polars;

/** Polars' main types. */
declare namespace pl {
  /** A table in memory. */
  export type DataFrame = Polars.DataFrame;
  /** A query that gives a table. */
  export type LazyDataFrame = Polars.LazyDataFrame;
  /** One column. */
  export type Series = Polars.Series;
  /** A computation over columns, such as `pl.col("age").gt(17)`. */
  export type Expr = Polars.Expr;
  /** The type of a column's values. */
  export type DataType = Polars.DataType;
}

export default pl;
