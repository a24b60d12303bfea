// The parameters that say which columns a feature stage reads and writes.

import { DendroError, OptionError, quote } from "../common/error.ts";
import type { Table } from "../data/table.ts";
import type { VectorColumn } from "../data/vector_column.ts";
import * as p from "../pipeline/param.ts";
import type { Stage } from "../pipeline/stage.ts";
import { Fault } from "../storage/fault.ts";

/** For a stage that turns one column into another. */
export interface OneColumnParams {
  /** The column to read. */
  inputCol: string;
  /** The column to add. Without one, it is named after the stage. */
  outputCol?: string;
}

/** For a stage that turns one column, or each of several, into another. */
export interface ManyColumnsParams {
  /** The column to read. */
  inputCol?: string;
  /** The column to add. Without one, it is named after the stage. */
  outputCol?: string;
  /** Several columns to read, in place of `inputCol`. */
  inputCols?: readonly string[];
  /** The column to add for each of `inputCols`. */
  outputCols?: readonly string[];
}

export const ONE_COLUMN: p.ParamTable<OneColumnParams> = {
  inputCol: p.required(p.column()),
  outputCol: p.column(),
};

export const MANY_COLUMNS: p.ParamTable<ManyColumnsParams> = {
  inputCol: p.column(),
  outputCol: p.column(),
  inputCols: p.columns(),
  outputCols: p.columns(),
};

export function outputOf(
  { params, uid }: Stage<{ outputCol?: string }>,
): string {
  return params.outputCol ?? `${uid}__output`;
}

/** Each column that a stage reads, with the one that it makes of it. */
export function columnPairs(
  stage: Stage<ManyColumnsParams>,
): { input: string; output: string }[] {
  const { inputCol, outputCol, inputCols, outputCols } = stage.params;
  if (inputCol !== undefined && !inputCols && !outputCols) {
    return [{ input: inputCol, output: outputOf(stage) }];
  }
  const isSingle = inputCol !== undefined || outputCol !== undefined;
  if (!isSingle && inputCols && inputCols.length === outputCols?.length) {
    return inputCols.map((input, i) => ({ input, output: outputCols[i] }));
  }
  throw new OptionError(
    `use ${stage.className}`,
    "its columns are not paired; set inputCol and " +
      "outputCol, or else inputCols and as many outputCols",
  );
}

/** The vectors that a stage learns from. */
export function vectorsToFit(
  table: Table,
  { className, params: { inputCol } }: Stage<OneColumnParams>,
): VectorColumn {
  const act = `fit ${className}`;
  if (table.numRows > 0) return table.vectors(inputCol, act);
  throw new DendroError(
    `Cannot ${act}: column ${quote(inputCol)} has no rows; give it some`,
  );
}

/** The vectors that a model is applied to, which was fitted on vectors of `size`. */
export function vectorsOfSize(
  table: Table,
  column: string,
  size: number,
  act: string,
): VectorColumn {
  const vectors = table.vectors(column, act);
  if (vectors.length === 0 || vectors.size === size) return vectors;
  throw new DendroError(
    `Cannot ${act}: the vectors of column ${quote(column)} have ` +
      `${vectors.size} entries; give it ${size}, as in fitting`,
  );
}

/** A loaded model, once it is sure to have learnt something for each of its columns. */
export function withEachColumn<
  M extends Stage<ManyColumnsParams> & { learned: readonly unknown[] },
>(model: M): M {
  const found = model.learned.length, { length } = columnPairs(model);
  if (found === length) return model;
  throw new Fault(`it names ${length} columns but has data for ${found}`);
}
