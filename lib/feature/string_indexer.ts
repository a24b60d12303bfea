import { checkLimit } from "../common/limits.ts";
import { counted, DendroError, quote } from "../common/error.ts";
import { doubleText } from "../common/number_text.ts";
import type { Run } from "../common/run.ts";
import {
  categoriesOf,
  noteIfMostlyUnseen,
  orderedNames,
  positionsIn,
  type StringOrderType,
} from "../data/categories.ts";
import { CategoryIndex, type Matching } from "../data/category_index.ts";
import { type ColumnType, nominal } from "../data/field.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import { SimpleEstimator } from "../pipeline/estimator.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { Contents, Restoring } from "../pipeline/saving.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { Model } from "../pipeline/transformer.ts";
import { readAll } from "../tree/matrix.ts";
import {
  columnPairs,
  MANY_COLUMNS,
  type ManyColumnsParams,
  withEachColumn,
} from "./column_params.ts";
import {
  HANDLE_INVALID,
  type HandleInvalid,
  InvalidRows,
  otherwiseFor,
  withUnknown,
} from "./invalid.ts";

/** The parameters of {@linkcode StringIndexer}. */
export interface StringIndexerParams extends ManyColumnsParams {
  /** Which category gets the number 0. Equally frequent ones go alphabetically. */
  stringOrderType: StringOrderType;
  /** What to do with a null or an unseen category. `"keep"` gives it the next free number. */
  handleInvalid: HandleInvalid;
}

/**
 * What a {@linkcode StringIndexer} learns of one column.
 * @internal
 */
export interface IndexedColumn {
  readonly labels: readonly string[];
  readonly matching?: Matching;
}

const SPEC: StageSpec<StringIndexerParams> = {
  sparkPackage: "feature",
  params: {
    ...MANY_COLUMNS,
    stringOrderType: p.choice("frequencyDesc", [
      "frequencyDesc",
      "frequencyAsc",
      "alphabetDesc",
      "alphabetAsc",
    ]),
    handleInvalid: HANDLE_INVALID,
  },
};

/**
 * Numbers the categories of a column from 0, and marks the result as categorical.
 *
 * @example The most frequent comes first
 * ```ts
 * import assert from "node:assert/strict";
 * import { pl, StringIndexer } from "@dendro/dendro";
 *
 * const indexer = new StringIndexer({ inputCol: "pet", outputCol: "petIndex" });
 * const model = await indexer.fit(pl.DataFrame({ pet: ["cat", "dog", "dog"] }));
 * assert.deepEqual(model.labels, ["dog", "cat"]);
 * ```
 */
export class StringIndexer
  extends SimpleEstimator<StringIndexerParams, StringIndexerModel> {
  /** @internal */
  static readonly spec: StageSpec<StringIndexerParams> = SPEC;

  /** @internal */
  protected learn(table: Table): StringIndexerModel {
    const act = "fit StringIndexer";
    const learned = columnPairs(this).map(({ input }): IndexedColumn => {
      const column = table.scalars(input, act),
        categories = categoriesOf(column);
      checkLimit(
        act,
        "categories",
        categories.counts.length,
        `column ${quote(input)}`,
      );
      return {
        labels: orderedNames(categories, this.params.stringOrderType),
        matching: matchingFor(column),
      };
    });
    return new StringIndexerModel(this.given, this.uid, learned);
  }
}

function matchingFor({ type, metadata }: ScalarColumn): Matching | undefined {
  if (type === "float") return "float";
  return type === "string" && metadata.isCleaned ? "cleanText" : undefined;
}

const SAVED = { labelsArray: { list: { list: "string" } } } as const;

/** A fitted {@linkcode StringIndexer}. */
export class StringIndexerModel
  extends Model<StringIndexerParams, readonly IndexedColumn[]> {
  /** @internal */
  static readonly spec: StageSpec<StringIndexerParams> = SPEC;

  /**
   * A model that numbers these categories in this order, with no fit. For `inputCols`, give a list
   * for each. A number is written as its column is cast to text: `"3"` and `"3.0"` both find 3.
   *
   * @example An order of your own
   * ```ts
   * import assert from "node:assert/strict";
   * import { pl, StringIndexerModel } from "@dendro/dendro";
   *
   * const model = StringIndexerModel.fromLabels(["S", "M", "L"], { inputCol: "size", outputCol: "rank" });
   * const [row] = await model.transform(pl.DataFrame({ size: ["L"] })).collect();
   * assert.equal(row.rank, 2);
   * ```
   */
  static fromLabels(
    labels: readonly string[] | readonly (readonly string[])[],
    options: Partial<StringIndexerParams>,
  ): StringIndexerModel {
    const isNested = p.isListOf(labels, Array.isArray) && labels.length > 0;
    const lists: readonly unknown[] = isNested ? labels : [labels];
    const learned = lists.map((list) => ({ labels: checkedLabels(list) }));
    const model = new StringIndexerModel(options, undefined, learned);
    const { length } = columnPairs(model);
    if (length === lists.length) return model;
    throw new DendroError(
      `Cannot ${FROM_LABELS}: it reads ${counted(length, "column")} but has ` +
        `${counted(lists.length, "list")} of labels; give one list for each`,
    );
  }

  /** The categories of the first, or only, column, by number. */
  get labels(): string[] {
    return [...this.learned[0].labels];
  }

  /** The categories of each column, by number. */
  get labelsArray(): string[][] {
    return this.learned.map(({ labels }) => [...labels]);
  }

  /** @internal */
  override contents(): Contents {
    const rows = [{ labelsArray: this.labelsArray }];
    const matchings = this.learned.map(({ matching }) => matching ?? null);
    return {
      tables: { data: { columns: SAVED, rows } },
      extras: { matchings },
    };
  }

  /** @internal */
  static override restore({ saved, options, uid }: Restoring): unknown {
    // Spark 2 indexed only one column.
    const labelsArray = "labels" in saved.table("data")[0]
      ? [saved.row({ labels: { list: "string" } }).labels]
      : saved.row(SAVED).labelsArray;
    const matchings = saved.extras?.matchings as
      | (Matching | null)[]
      | undefined;
    const learned = labelsArray.map((labels, i) => ({
      labels,
      matching: matchings?.[i] ?? undefined,
    }));
    return withEachColumn(new StringIndexerModel(options, uid, learned));
  }

  /** @internal */
  transformTable(table: Table, run: Run): Table {
    const act = "apply StringIndexer", pairs = columnPairs(this);
    // As in Spark, so that a pipeline that indexes its label can score unlabelled rows.
    if (!pairs.some(({ input }) => table.has(input))) return table;
    const invalid = new InvalidRows(table, this.params.handleInvalid, act);
    const result = pairs.reduce((result, { input, output }, i) => {
      const index = this.#index(i), unknown = index.labels.length;
      const categories = categoriesOf(table.scalars(input, act));
      const numbers = readAll(positionsIn(index, categories, unknown));
      if (this.params.handleInvalid === "keep") {
        noteIfMostlyUnseen(input, index, categories, run.notices);
      }
      for (let row = -1; (row = numbers.indexOf(unknown, row + 1)) >= 0;) {
        invalid.add(input, row, ", which is not among the fitted categories; ");
      }
      const attribute = nominal(this.#names(i));
      return result.add(
        output,
        ScalarColumn.ofDoubles(numbers, { attribute, madeFrom: input }),
        act,
      );
    }, table);
    return invalid.dropFrom(result);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    columnPairs(this).forEach(({ input, output }, i) => {
      const { labels } = this.learned[i], mayBeText = lineage.isUntyped(input);
      const { source: read, feature } = lineage.scalar(
        input,
        typeBehind(labels),
      );
      const source = mayBeText ? { ...read, mayBeText } : read;
      const otherwise = otherwiseFor(this.params.handleInvalid, labels.length);
      lineage.setScalar(output, {
        source: {
          op: "index",
          input: source,
          index: this.#index(i),
          otherwise,
        },
        feature: {
          name: feature.name,
          kind: "category",
          categories: this.#names(i),
        },
      });
    });
  }

  #index(column: number): CategoryIndex {
    const { labels, matching } = this.learned[column];
    return new CategoryIndex(labels, matching);
  }

  #names(column: number): readonly string[] {
    return withUnknown(this.learned[column].labels, this.params.handleInvalid);
  }
}

const FROM_LABELS = "make StringIndexerModel";

function checkedLabels(list: unknown): string[] {
  if (!p.isListOf(list, p.isText)) {
    throw new DendroError(
      `Cannot ${FROM_LABELS}: the labels are ${quote(list)}; ` +
        'give a list of text, such as ["no", "yes"] or ["0", "1"]',
    );
  }
  const labels = new Set<string>();
  for (const label of list as string[]) {
    if (labels.has(label)) {
      throw new DendroError(
        `Cannot ${FROM_LABELS}: ${
          quote(label)
        } is among the labels twice; list it once`,
      );
    }
    labels.add(label);
  }
  return [...labels];
}

/** The type of column that Spark most likely cast to these labels. */
function typeBehind(labels: readonly string[]): ColumnType {
  if (labels.length === 0) return "string";
  if (labels.every((label) => /^(0|-?[1-9]\d*)$/.test(label))) return "integer";
  return labels.every((label) => label === doubleText(Number(label)))
    ? "double"
    : "string";
}
