export { default as pl } from "./pl.ts";
export type { Label, Row, SparseVector, Vector } from "../common/value.ts";
export { type Data, Dataset } from "./dataset.ts";
export type { SplitOptions } from "./split.ts";
export type { Attribute, ColumnType, Field, Metadata } from "./field.ts";
export type { FrameFunction } from "./plan.ts";
