import type pl from "./pl.ts";
import { range, rowsWhere } from "../common/arrays.ts";
import { DendroError, quote, suggest } from "../common/error.ts";
import type { Row } from "../common/value.ts";
import {
  type ColumnMetadata,
  type Field,
  isNumeric,
  typeText,
} from "./field.ts";
import { frameOf, seriesIn, takeAll } from "./polars_internals.ts";
import { dtypeText } from "./polars.ts";
import { ScalarColumn } from "./scalar_column.ts";
import type { VectorColumn } from "./vector_column.ts";
import {
  looksLikeVectors,
  seriesToVectors,
  vectorsToSeries,
} from "./vector_series.ts";

export type Column = ScalarColumn | VectorColumn;

/**
 * Named columns in memory: what a local `Dataset` comes to. It never changes.
 *
 * Methods that can fail take `act`, the words after "Cannot" in their message.
 */
export class Table {
  constructor(
    readonly numRows: number,
    readonly columns: ReadonlyMap<string, Column>,
  ) {}

  static fromFrame(frame: pl.DataFrame): Table {
    const columns = seriesIn(frame)
      .map((series) => [series.name, new ScalarColumn(series)] as const);
    return new Table(columns[0]?.[1].length ?? 0, new Map(columns))
      .withVectorsFound();
  }

  /** This table with every column of lists or structs that can be vectors turned into them. */
  withVectorsFound(): Table {
    const columns = [...this.columns].map(([name, column]) => {
      if (column.type !== "other" || !looksLikeVectors(column.series)) {
        return [name, column] as const;
      }
      try {
        return [name, this.vectors(name, "read vectors")] as const;
      } catch (error) {
        // A ragged list is no fault until something needs it as vectors.
        if (error instanceof DendroError) return [name, column] as const;
        throw error;
      }
    });
    return new Table(this.numRows, new Map(columns));
  }

  get names(): string[] {
    return [...this.columns.keys()];
  }

  get fields(): Field[] {
    return [...this.columns].map(([name, column]) => {
      const { isCleaned: _, missingWord: __, ...metadata }: ColumnMetadata =
        column.metadata;
      const size = column.type === "vector" && { size: column.size };
      return { name, type: column.type, ...size, ...metadata };
    });
  }

  has(name: string): boolean {
    return this.columns.has(name);
  }

  column(name: string, act: string): Column {
    const column = this.columns.get(name);
    if (column) return column;
    throw missingColumn(name, this.names, act);
  }

  /** A column of single values that are not nested. */
  scalars(name: string, act: string): ScalarColumn {
    const column = this.column(name, act);
    if (column.type !== "vector" && column.type !== "other") return column;
    throw wrongType(name, column, act, "use a column of single values");
  }

  /** A column of numbers or booleans. */
  numbers(name: string, act: string): ScalarColumn {
    const column = this.scalars(name, act);
    if (isNumeric(column.type) || column.type === "boolean") return column;
    const fix = column.type === "string"
      ? "number its categories with StringIndexer, or cast it to numbers"
      : "cast it to numbers first";
    throw wrongType(name, column, act, fix);
  }

  vectors(name: string, act: string): VectorColumn {
    const column = this.column(name, act);
    if (column.type === "vector") return column;
    // Lists that could not become vectors now say why.
    if (looksLikeVectors(column.series)) {
      return seriesToVectors(name, column.series).withMetadata(column.metadata);
    }
    throw wrongType(name, column, act, "build vectors with VectorAssembler");
  }

  /** This table and a new last column. */
  add(name: string, column: Column, act: string): Table {
    if (!this.has(name)) return this.put(name, column);
    throw new DendroError(
      `Cannot ${act}: the column ${quote(name)} already exists; ` +
        "choose another output name, or drop the column before the transform",
    );
  }

  /** This table with a column added or replaced. */
  put(name: string, column: Column): Table {
    return new Table(this.numRows, new Map(this.columns).set(name, column));
  }

  select(names: readonly string[], act: string): Table {
    const columns = names.map((n) => [n, this.column(n, act)] as const);
    return new Table(this.numRows, new Map(columns));
  }

  /** The given rows, in the given order. */
  take(rows: Uint32Array): Table {
    const scalars = [...this.columns.values()]
      .flatMap((column) => column.type === "vector" ? [] : [column.series]);
    const taken = takeAll(scalars, rows).values();
    const columns = [...this.columns].map((
      [name, column],
    ): [string, Column] => [
      name,
      column.type === "vector"
        ? column.take(rows)
        : new ScalarColumn(taken.next().value!, column.metadata),
    ]);
    return new Table(rows.length, new Map(columns));
  }

  filter(keep: (row: number) => boolean): Table {
    const rows = rowsWhere(this.numRows, keep);
    return rows.length === this.numRows ? this : this.take(rows);
  }

  head(count: number): Table {
    return count >= this.numRows
      ? this
      : this.take(Uint32Array.from(range(count)));
  }

  toRecords(): Row[] {
    const columns = [...this.columns]
      .map(([name, column]) => [name, plainValues(name, column)] as const);
    return range(this.numRows).map((row) =>
      Object.fromEntries(columns.map(([name, values]) => [name, values[row]]))
    );
  }

  toFrame(): pl.DataFrame {
    const series = [...this.columns].map(([name, column]) =>
      (column.type === "vector" ? vectorsToSeries(column) : column.series)
        .alias(name)
    );
    return frameOf(series);
  }
}

/** The error for a name that is not among a table's columns. */
export function missingColumn(
  name: string,
  names: readonly string[],
  act: string,
): DendroError {
  return new DendroError(
    `Cannot ${act}: there is no column ${quote(name)}; ` +
      suggest(String(name), names),
  );
}

function plainValues(name: string, column: Column): unknown[] {
  try {
    return column.toArray();
  } catch (cause) {
    if (column.type !== "other") throw cause;
    throw new DendroError(
      `Cannot collect: column ${quote(name)} holds ${
        dtypeText(column.series)
      } ` +
        "values, which Polars cannot pass to JavaScript; drop it, or cast it in pipe()",
      { cause },
    );
  }
}

function wrongType(
  name: string,
  column: Column,
  act: string,
  fix: string,
): DendroError {
  return new DendroError(
    `Cannot ${act}: column ${quote(name)} holds ${
      typeText(column.type)
    }; ${fix}`,
  );
}
