import { counted, quote } from "../common/error.ts";
import { LIMITS } from "../common/limits.ts";
import { type Extras, unsealExtras } from "./extras.ts";
import { Fault } from "./fault.ts";
import { fromDoubles, parseMetadata, type StageMetadata } from "./metadata.ts";
import type { FoundStage, FoundTable } from "./saved_stage.ts";
import {
  checkIndex,
  type Columns,
  conform,
  type RowOf,
  type SparkType,
  structOf,
  type ValueOf,
} from "./schema.ts";

/** A saved stage whose parts are checked as they are taken. Each check throws a `Fault`. */
export class OpenedStage {
  readonly metadata: StageMetadata;
  /** Undefined if Spark saved the stage. */
  readonly extras: Extras | undefined;

  constructor(private readonly found: FoundStage) {
    this.metadata = parseMetadata(found.metadata);
    this.extras = found.extras === undefined
      ? undefined
      : unsealExtras(found.extras, found);
  }

  /** A top-level entry of the metadata. */
  fact<const T extends SparkType>(name: string, type: T): ValueOf<T> {
    return conform(this.metadata[name], type, name);
  }

  /** An entry that is a list of doubles, which may be NaN. */
  doubles(name: string): readonly number[] {
    return conform(fromDoubles(this.metadata[name]), { list: "double" }, name);
  }

  /** An entry that says how much to allocate. */
  size(name: string, limit: keyof typeof LIMITS): number {
    const size = this.fact(name, "int");
    checkIndex(size, LIMITS[limit] + 1, name);
    return size;
  }

  /** A table's rows as they were found. */
  table(name: string): FoundTable["rows"] {
    const rows = this.found.tables[name]?.rows;
    if (rows?.length) return rows;
    throw new Fault(`its folder ${quote(name)} is missing or has no rows`);
  }

  /** A table's rows. */
  rows<const C extends Columns>(columns: C, name = "data"): RowOf<C>[] {
    return this.table(name).map((row) => structOf(row, columns) as RowOf<C>);
  }

  /** The one row of `data`. */
  row<const C extends Columns>(columns: C): RowOf<C> {
    const rows = this.rows(columns);
    if (rows.length === 1) return rows[0];
    throw new Fault(`its data has ${counted(rows.length, "row")}, not one`);
  }

  /** A nested stage. The path is only ever looked up, so it cannot lead outside. */
  child(path: string): FoundStage {
    const { children } = this.found;
    if (Object.hasOwn(children, path)) return children[path];
    throw new Fault(`it holds no stage at ${quote(path)}`);
  }
}
