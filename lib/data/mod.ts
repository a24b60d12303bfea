export { default as pl } from "./pl.ts";
export type { Label, Row, SparseVector, Vector } from "../common/value.ts";
export { type Data, Dataset, type GroupedData } from "./dataset.ts";
export type { SortOrder } from "./row_order.ts";
export {
  sql,
  type SqlExpression,
  type SqlTemplate,
  type SqlValue,
} from "./sql/expression.ts";
export type { FillValue } from "./verbs/fill_null.ts";
export { desc } from "./verbs/rows.ts";
export type { SplitOptions } from "./split.ts";
export type { Attribute, ColumnType, Field, Metadata } from "./field.ts";
export type { FrameFunction } from "./plan.ts";
export type {
  ColumnSummary,
  Description,
  ValueCount,
} from "./describe/description.ts";
export { writeCsv, type WriteCsvOptions } from "./write/csv.ts";
export { writeParquet } from "./write/parquet.ts";
