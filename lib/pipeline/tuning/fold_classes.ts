// The classes of a search's folds: one order for all, and which folds lack some.

import { counted, quote, quoteAll } from "../../common/error.ts";
import { LIMITS } from "../../common/limits.ts";
import type { Notices } from "../../common/notice.ts";
import type { Label } from "../../common/value.ts";
import {
  type Categories,
  categoriesOf,
  orderedNames,
} from "../../data/categories.ts";
import { Dataset } from "../../data/dataset.ts";
import { isNumeric } from "../../data/field.ts";
import type { Job } from "../../data/plan.ts";
import type { Table } from "../../data/table.ts";
import type { Evaluator } from "../evaluator.ts";
import { findPredictor, type Traceable } from "../lineage.ts";
import type { Stage } from "../stage.ts";
import type { Fold } from "./folds.ts";

/** A column's distinct values, and how many rows hold each. */
export type ValueCounts = Pick<Categories, "distinct" | "counts">;

export class ValueCountsJob implements Job<ValueCounts> {
  readonly act = "count the classes";

  constructor(readonly column: string) {}

  runLocally(table: Table): ValueCounts {
    return categoriesOf(table.scalars(this.column, this.act));
  }
}

/** Tells a classifier of all the labels, though these rows may hold only some. */
export class AllLabelsJob implements Job<Table> {
  constructor(readonly column: string, readonly allLabels: readonly Label[]) {}

  runLocally(table: Table): Table {
    const column = table.column(this.column, "fit");
    const metadata = { ...column.metadata, allLabels: this.allLabels };
    return table.put(this.column, column.withMetadata(metadata));
  }
}

/** Where in the raw table a classifier's labels are. */
export interface LabelSource {
  readonly column: string;
  /** Whether a `StringIndexer` numbers them on the way. */
  readonly isIndexed: boolean;
}

/** Undefined unless the estimator is a classifier, or a pipeline whose last learner is one. */
export function labelSourceOf(estimator: Stage): LabelSource | undefined {
  const stages = estimator.allStages();
  const learner = stages.findLast((stage) => "labelKind" in stage);
  if (!learner || learner.labelKind === "regression") return undefined;
  const { labelCol } = learner.params as { labelCol: string };
  for (const { className, params } of stages) {
    if (!className.startsWith("StringIndexer")) continue;
    const { inputCol, outputCol, inputCols, outputCols } = params as Record<
      string,
      string | string[]
    >;
    const position = [outputCols ?? outputCol].flat().indexOf(labelCol);
    const column = [inputCols ?? inputCol].flat()[position];
    if (column !== undefined) return { column, isIndexed: true };
  }
  return { column: labelCol, isIndexed: false };
}

/** The classes of a whole table, and what its folds were found to lack. */
export class FoldClasses {
  /** For each fold so far, the classes that its training or its validation rows lack. */
  readonly #lacking: Label[][] = [];

  /** @param counts The rows of each class. Text is in the order that a classifier gives it. */
  private constructor(
    private readonly source: LabelSource,
    private readonly counts: ReadonlyMap<Label, number>,
  ) {}

  /** Undefined if the table holds no classes for the estimator. A fit will then say what is wrong. */
  static async of(
    estimator: Stage,
    data: Dataset,
  ): Promise<FoldClasses | undefined> {
    const source = labelSourceOf(estimator);
    if (!source) return undefined;
    const { type = "other" } =
      (await data.schema()).find(({ name }) => name === source.column) ?? {};
    if (!isNumeric(type) && type !== "string" && type !== "boolean") {
      return undefined;
    }
    const counts = await countsIn(data, source);
    return counts.size > LIMITS.classes
      ? undefined
      : new FoldClasses(source, counts);
  }

  /** Notes what the next fold lacks, and gives its training rows with the whole table's classes. */
  async trainingRowsOf({ training, validation }: Fold): Promise<Dataset> {
    const { source } = this, all = [...this.counts.keys()];
    const sides = [
      await countsIn(training, source),
      await countsIn(validation, source),
    ];
    this.#lacking.push(
      all.filter((label) => sides.some((side) => !side.has(label))),
    );
    return source.isIndexed
      ? training
      : new Dataset(training.plan.derive(new AllLabelsJob(source.column, all)));
  }

  /** Whether the metric needs a class that this fold lacks. */
  isUnscorable(fold: number, evaluator: Evaluator, model: Traceable): boolean {
    const lacking = new Set(this.#lacking[fold]);
    const predictor = lacking.size > 0 && findPredictor(model);
    if (!predictor) return false;
    const { labels, description } = predictor;
    const raw = this.source.isIndexed ? description.classes : labels;
    const isIn = (k: number): boolean => this.counts.has(raw[k]);
    const all = labels.filter((_, k) => isIn(k));
    const left = labels.filter((_, k) => isIn(k) && !lacking.has(raw[k]));
    // If the whole table lacks the class too, the evaluator reports it.
    return !evaluator.canScore(left, labels) && evaluator.canScore(all, labels);
  }

  /**
   * Tells of the folds that lack a class.
   *
   * @param numScored How many folds gave the metric a value.
   * @param canStratify Whether the folds were drawn at random, with no regard to any column.
   */
  noteLacking(
    metricName: string,
    numScored: number,
    canStratify: boolean,
    notices: Notices,
  ): void {
    const numFolds = this.#lacking.length;
    const incomplete = this.#lacking.filter((labels) => labels.length > 0);
    if (incomplete.length === 0) return;
    const labels = [...new Set(incomplete.flat())];
    const fewest = Math.min(...labels.map((label) => this.counts.get(label)!));
    const where = numFolds === 1
      ? "the training rows or the validation rows are missing"
      : `${incomplete.length} of the ${numFolds} folds ${
        incomplete.length === 1 ? "is" : "are"
      } missing`;
    const effect = numScored === 0
      ? `${metricName} has no value and the first candidate was chosen`
      : numScored < numFolds
      ? `${metricName} is computed from ${counted(numScored, "fold")} only`
      : `${metricName} says little about ${labels.length > 1 ? "them" : "it"}`;
    const fix = canStratify && fewest >= Math.max(numFolds, 2)
      ? "set stratify: true"
      : `${
        numFolds > 2 ? "lower numFolds, " : ""
      }add rows of that class, or merge rare classes`;
    notices.add(
      `${where} ${labels.length > 1 ? "some of the classes" : "the class"} ${
        quoteAll(labels)
      } of column ${quote(this.source.column)}, so ${effect}; ${fix}`,
    );
  }
}

async function countsIn(
  { plan }: Dataset,
  { column, isIndexed }: LabelSource,
): Promise<Map<Label, number>> {
  const found = await plan.run(new ValueCountsJob(column));
  const { distinct, counts } = found;
  const labels = isIndexed
    ? distinct.toTexts() as string[]
    : distinct.toLabels();
  const byLabel = new Map(labels.map((label, code) => [label, counts[code]]));
  return distinct.type === "string" || distinct.hasLongIntegers()
    ? new Map(orderedNames(found).map((name) => [name, byLabel.get(name)!]))
    : byLabel;
}

/**
 * Tells if one candidate's models number the classes in different ways, where that changes its
 * score. Only an indexer in the pipeline can cause it, which each fold fits anew, as in Spark.
 */
export function noteChangingOrder(
  orders: readonly (readonly Label[])[],
  candidate: Stage,
  { metricName }: Evaluator,
  notices: Notices,
): void {
  const source = labelSourceOf(candidate);
  if (!source?.isIndexed) return;
  const goesByNumber = /ByLabel|PR|averagePrecision/.test(metricName) ||
    candidate.allStages().some(({ given }) =>
      Array.isArray((given as { thresholds?: unknown }).thresholds)
    );
  const differ = orders.some((order) =>
    order.some((label, k) => k < orders[0].length && label !== orders[0][k])
  );
  if (!goesByNumber || !differ) return;
  notices.add(
    `StringIndexer numbers the classes of column ${
      quote(source.column)
    } differently from fold to fold, so ${metricName} measures a different class in some folds; ` +
      'give it stringOrderType: "alphabetAsc"',
  );
}
