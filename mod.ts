/**
 * Spark MLlib's decision trees for Deno notebooks, on Polars data, with no JVM.
 *
 * @module
 */

export { default as pl } from "nodejs-polars";

export { DendroError } from "./lib/common/error.ts";
export type { Progress, RunOptions } from "./lib/common/progress.ts";
export type { Seed } from "./lib/common/spark_random.ts";
export type { Label, Row, SparseVector, Vector } from "./lib/common/value.ts";

export type { Impurity } from "./lib/tree/impurity.ts";
export type {
  CategoricalSplit,
  ContinuousSplit,
  InternalNode,
  LeafNode,
  NodeBase,
  Side,
  Split,
  SplitBase,
  TreeNode,
} from "./lib/tree/node.ts";

export { type Data, Dataset } from "./lib/data/dataset.ts";
export type {
  Attribute,
  ColumnType,
  Field,
  Metadata,
} from "./lib/data/field.ts";
export type { FrameFunction } from "./lib/data/plan.ts";
