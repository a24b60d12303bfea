// Storing has two layers, which meet at `SavedStage`.
//
// 1. Stage ⇄ `SavedStage`, pure and synchronous, in pipeline/saving.ts:
//      toSaved(stage): SavedStage
//      fromSaved(found, place, classes?): Stage
//    `place` names the source in messages. `classes` are those that may be met; without
//    them, it is all that load.ts lists. What Spark wrote has no `extras`, and loads too.
//    An `mllib` model goes by `model.toSaved()`, and comes back by `fromSaved` too.
// 2. `SavedStage` ⇄ folder: `writeFolder` and `readFolder`, in files of those names.

import type { Columns } from "./schema.ts";

/** The rows of one Parquet folder, in any order. */
export interface FoundTable {
  /** Structs are objects and lists are arrays. A long may be a bigint, and a map an object. */
  readonly rows: readonly Readonly<Record<string, unknown>>[];
}

/** Rows in Spark's layout. Here every long is a number, and every map a `Map`. */
export interface SavedTable extends FoundTable {
  readonly columns: Columns;
  /** In Spark's JSON, for types that `columns` cannot name. */
  readonly sparkSchema?: string;
}

/** What one of Spark's model folders holds. */
export interface SavedStage<Table = SavedTable> {
  /** The one line of JSON in `metadata/`. */
  readonly metadata: string;
  /** By folder: `data`, for ensembles `treesMetadata`, and for an interval `intervalData`. */
  readonly tables: Readonly<Record<string, Table>>;
  /** By path, such as `stages/0_<uid>` or `bestModel`. */
  readonly children: Readonly<Record<string, SavedStage<Table>>>;
  /** The JSON of `dendro.json`, which Spark ignores. It is valid only beside the very same rest. */
  readonly extras?: string;
}

/** A saved stage as it is read back, which takes no schema. */
export type FoundStage = SavedStage<FoundTable>;
