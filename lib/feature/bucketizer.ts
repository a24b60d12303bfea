import { OptionError } from "../common/error.ts";
import { doubleText } from "../common/number_text.ts";
import { badRow } from "../data/bad_row.ts";
import { nominal } from "../data/field.ts";
import { doubleSeries } from "../data/polars.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { isMissing, type Step } from "../pipeline/step.ts";
import { TableTransformer } from "../pipeline/transformer.ts";
import { applyToColumn } from "./apply_step.ts";
import {
  columnPairs,
  MANY_COLUMNS,
  type ManyColumnsParams,
} from "./column_params.ts";
import {
  HANDLE_INVALID,
  type HandleInvalid,
  InvalidRows,
  otherwiseFor,
} from "./invalid.ts";

/** The parameters of {@linkcode Bucketizer}. */
export interface BucketizerParams extends ManyColumnsParams {
  /** The buckets' bounds. Each holds its lower bound, and the last its upper one too. */
  splits?: readonly number[];
  /** The bounds for each of `inputCols`. */
  splitsArray?: readonly (readonly number[])[];
  /** What to do with NaN. `"keep"` gives it the next free number. */
  handleInvalid: HandleInvalid;
}

function areSplits(value: unknown): boolean {
  return p.isListOf(value, (x) => typeof x === "number") && value.length >= 3 &&
    (value as number[]).every((x, i, all) => i === 0 || all[i - 1] < x);
}

/**
 * Turns numbers into categories, by the range that each falls in.
 *
 * @example Children and adults
 * ```ts
 * import assert from "node:assert/strict";
 * import { Bucketizer, pl } from "@dendro/dendro";
 *
 * const bucketizer = new Bucketizer({ inputCol: "age", outputCol: "group", splits: [0, 18, Infinity] });
 * const rows = await bucketizer.transform(pl.DataFrame({ age: [9, 18, 61] })).collect();
 * assert.deepEqual(rows.map((row) => row.group), [0, 1, 1]);
 * ```
 */
export class Bucketizer extends TableTransformer<BucketizerParams> {
  /** @internal */
  static readonly spec: StageSpec<BucketizerParams> = {
    sparkPackage: "feature",
    params: {
      ...MANY_COLUMNS,
      splits: p.param("double[]", "three or more rising numbers", areSplits),
      splitsArray: p.param(
        "double[][]",
        "lists of three or more rising numbers",
        (x) => p.isListOf(x, areSplits),
      ),
      handleInvalid: HANDLE_INVALID,
    },
  };

  /** @internal */
  transformTable(table: Table): Table {
    const act = "apply Bucketizer", { handleInvalid } = this.params;
    const invalid = new InvalidRows(table, handleInvalid, act);
    const result = this.#columns().reduce(
      (result, { input, output, splits }) => {
        const { values, isNull } = applyToColumn(
          this.#step(splits),
          table.numbers(input, act),
          (row, x) => {
            if (isMissing(x)) return invalid.add(input, row);
            throw badRow(
              act,
              table,
              input,
              row,
              "; widen the splits, which may begin at -Infinity and end at Infinity",
            );
          },
        );
        const names = splits.slice(1).map((to, i) =>
          `${doubleText(splits[i])}, ${doubleText(to)}`
        );
        const series = doubleSeries(values, isNull);
        return result.add(
          output,
          new ScalarColumn(series, { attribute: nominal(names) }),
          act,
        );
      },
      table,
    );
    return invalid.dropFrom(result);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    for (const { input, output, splits } of this.#columns()) {
      const { source, feature } = lineage.scalar(input);
      const categories = splits.slice(1).map((to, i) =>
        rangeText(splits[i], to)
      );
      lineage.setScalar(output, {
        source: { ...this.#step(splits), input: source },
        feature: { name: feature.name, kind: "category", categories },
      });
    }
  }

  #step(splits: readonly number[]): Step {
    const { handleInvalid } = this.params;
    const otherwise = otherwiseFor(handleInvalid, splits.length - 1);
    // As in Spark, a null is no error: it stays null.
    return {
      op: "bucket",
      splits,
      otherwise,
      keepsNull: handleInvalid !== "skip",
    };
  }

  #columns(): { input: string; output: string; splits: readonly number[] }[] {
    const { splits, splitsArray = splits ? [splits] : [] } = this.params;
    const pairs = columnPairs(this);
    if (splitsArray.length === pairs.length) {
      return pairs.map((pair, i) => ({ ...pair, splits: splitsArray[i] }));
    }
    throw new OptionError(
      "use Bucketizer",
      "its splits do not match its columns; set splits with " +
        "inputCol, or one list in splitsArray for each of inputCols",
    );
  }
}

function rangeText(from: number, to: number): string {
  if (from === -Infinity) return `under ${to}`;
  return to === Infinity ? `${from} or more` : `${from} to ${to}`;
}
