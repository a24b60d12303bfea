import type { ColumnType } from "../field.ts";

/** What `describe` says of one column. */
export interface ColumnSummary {
  /** The column's name. */
  readonly name: string;
  /** What it holds. */
  readonly type: ColumnType;
  /** How many rows hold null or NaN. */
  readonly numMissing: number;
  /** For vectors: how many entries each has. */
  readonly size?: number;
  /** For numbers: how many are infinite. The range, mean and histogram are of the others. */
  readonly numInfinite?: number;
  /** For numbers and times: the least. */
  readonly min?: number | Date;
  /** For numbers and times: the greatest. */
  readonly max?: number | Date;
  /** For numbers and times: the mean. */
  readonly mean?: number | Date;
  /** For numbers and times: the rows in each of up to 12 bins of equal width, from `min` up. */
  readonly histogram?: readonly number[];
  /** For text, booleans and indexed columns: how many different values there are. */
  readonly numDistinct?: number;
  /** For text, booleans and indexed columns: up to 12 values, the commonest first. */
  readonly commonest?: readonly ValueCount[];
  /** Why a fit that is given no `featuresCol` would leave the column out, if it would. */
  readonly leftOut?: string;
}

/** A value, and how many rows hold it. */
export interface ValueCount {
  /** The value as text. */
  readonly value: string;
  /** The number of rows. */
  readonly count: number;
}

/** What `describe` says of a table. */
export interface Description {
  /** The number of rows. */
  readonly numRows: number;
  /** A summary of each column, in order. */
  readonly columns: readonly ColumnSummary[];
}
