// The parameters that say which columns a feature stage reads and writes.

import { OptionError } from "../common/error.ts";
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

/** A loaded model, once it is sure to have learnt something for each of its columns. */
export function withEachColumn<
  M extends Stage<ManyColumnsParams> & { learned: readonly unknown[] },
>(model: M): M {
  const found = model.learned.length, { length } = columnPairs(model);
  if (found === length) return model;
  throw new Fault(`it names ${length} columns but has data for ${found}`);
}
