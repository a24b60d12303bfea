import { LEARNED } from "../common/completion.ts";
import { DendroError } from "../common/error.ts";
import { lazy } from "../common/lazy.ts";
import type { Notices } from "../common/notice.ts";
import { checkOptions, FLAG } from "../common/options.ts";
import type { Run } from "../common/run.ts";
import {
  entryOf,
  isVector,
  type Label,
  type Row,
  sizeOf,
  type Vector,
} from "../common/value.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Column, Table } from "../data/table.ts";
import { VectorColumn, vectorFault } from "../data/vector_column.ts";
import {
  featuresOfRow,
  type Lineage,
  predictorOf,
} from "../pipeline/lineage.ts";
import type { PipelineModel } from "../pipeline/pipeline.ts";
import { modelBundle, modelText } from "../pipeline/model_display.ts";
import type { Contents, Restoring, Savable } from "../pipeline/saving.ts";
import { Model } from "../pipeline/transformer.ts";
import { type Ensemble, importancesOf, scoresAt } from "../tree/ensemble.ts";
import { arrayColumn, denseMatrix, type Matrix } from "../tree/matrix.ts";
import {
  depthOf,
  leafFor,
  type LeafNode,
  leafNumberOf,
  leavesOf,
  nodesOf,
} from "../tree/node.ts";
import { type Scorer, withScorer } from "../tree/scoring/scorer.ts";
import { type DebugStringOptions, treesText } from "./debug_string.ts";
import { checkScoredTable } from "./diagnostics/scoring.ts";
import { matrixOf, sized } from "./inputs.ts";
import { type LearnedTrees, treesOf } from "./learned.ts";
import type { ColumnParams, TreeParams } from "./params.ts";
import { restoreTrees, treeContents } from "./saved_trees.ts";
import { pipelineOf } from "./to_pipeline.ts";
import { traceTrees } from "./trace.ts";

/** One row to predict for: its feature vector, or its columns by name. */
export type Features = Vector | Row;

/** What all tree models share. As a cell's last value, a model draws itself. */
export abstract class TreeModel<P extends ColumnParams = TreeParams>
  extends Model<P, LearnedTrees> {
  /**
   * How the class's trees combine.
   * @internal
   */
  declare static readonly kind: Ensemble["kind"];

  readonly #importances = lazy(() => importancesOf(this.learned.ensemble));

  /** The size of the feature vector. */
  get numFeatures(): number {
    return this[LEARNED].ensemble.numFeatures;
  }

  /** Each feature's name; `feature 3` for one that has none. */
  get featureNames(): string[] {
    return predictorOf(this, "name features").description.features.map((
      { name },
    ) => name);
  }

  /** Each feature's share of the gain of all splits. */
  get featureImportances(): number[] {
    return [...this.#importances()];
  }

  /** What its fit told of the data and the model. Empty if all was well. */
  override get notices(): string[] {
    return [...this.learned.notices];
  }

  /** The prediction for one row. */
  abstract predict(features: Features): Label;

  /** Spark's one line about the model. */
  override toString(): string {
    const { kind, trees, numClasses } = this.learned.ensemble;
    // Spark's own slip, kept so that the text is the same.
    const uid = kind === "boosted" && numClasses > 0 && !this.learned.chosen
      ? `uid = ${this.uid}`
      : `uid=${this.uid}`;
    const size = kind === "tree"
      ? `depth=${depthOf(trees[0])}, numNodes=${nodesOf(trees[0]).length}`
      : `numTrees=${trees.length}`;
    const classes = numClasses > 0 ? `numClasses=${numClasses}, ` : "";
    return `${this.className}: ${uid}, ${size}, ${classes}numFeatures=${this.numFeatures}`;
  }

  /** Every split and leaf, in Spark's words. */
  toDebugString(options: DebugStringOptions = {}): string {
    checkOptions("write the trees", options, { names: FLAG });
    const named = options.names
      ? predictorOf(this, "name features").description
      : undefined;
    return `${this}\n${
      treesText(this.learned.ensemble, { named, showWeights: true })
    }`;
  }

  /**
   * A pipeline of Spark's own stages that scores the raw table as this model does, to save for
   * Spark. A notice tells of anything that Spark would do otherwise.
   */
  toPipeline(): PipelineModel {
    return pipelineOf(this);
  }

  /** @internal */
  override contents(): Contents {
    const { trees = [] } = this as { trees?: Savable[] };
    return treeContents(this.learned, trees);
  }

  /** @internal */
  static override restore(restoring: Restoring): unknown {
    const isClassifier = "numClasses" in this.prototype;
    const learned = restoreTrees(restoring, this.kind, isClassifier);
    return Reflect.construct(this, [restoring.options, restoring.uid, learned]);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    traceTrees(
      lineage,
      this.className,
      this.params,
      this.learned,
      (x) => this.predictFrom(this.scoresOf(x)),
    );
  }

  /** @internal */
  transformTable(table: Table, run: Run): Promise<Table> {
    const act = `apply ${this.className}`;
    return withScorer(
      treesOf(this.learned),
      this.matrixOf(table, act, run.notices),
      run,
      async (scorer) => {
        const { leafCol } = this.params;
        const columns = await this.outputColumns(scorer);
        if (leafCol) columns.push([leafCol, await this.#leafColumn(scorer)]);
        return columns.reduce(
          (result, [name, column]) => result.add(name, column, act),
          table,
        );
      },
    );
  }

  /**
   * The features of every row of a table.
   * @internal
   */
  matrixOf(table: Table, act: string, notices: Notices): Matrix {
    const { featuresCol } = this.params;
    const matrix = matrixOf(
      table,
      this.learned.inputs,
      featuresCol,
      act,
      notices,
    );
    const width = this.#widthFor(matrix.numFeatures);
    const features = sized(matrix, width, String(featuresCol), act);
    checkScoredTable(table, this.learned, featuresCol, act, notices);
    return features;
  }

  /**
   * The columns that `transform` adds, but for the leaves'.
   * @internal
   */
  protected abstract outputColumns(
    scorer: Scorer,
  ): Promise<[string, Column][]>;

  /**
   * What the prediction column holds for a row with these scores.
   * @internal
   */
  protected abstract predictFrom(scores: Float64Array): Label;

  /**
   * One row's scores, summed over the trees.
   * @internal
   */
  protected scoresOf(
    features: Features,
    ensemble: Ensemble = this[LEARNED].ensemble,
  ): Float64Array {
    return scoresAt(ensemble, this.leavesFor(features, ensemble));
  }

  /**
   * The number of the leaf that a row reaches in each tree.
   * @internal
   */
  protected leafNumbersFor(features: Features): number[] {
    return this.leavesFor(features).map((leaf, i) =>
      leafNumberOf(this.learned.ensemble.trees[i], leaf)
    );
  }

  /** @internal */
  protected leavesFor(
    features: Features,
    { trees }: Ensemble = this[LEARNED].ensemble,
  ): LeafNode[] {
    const vector = isVector(features)
      ? features
      : featuresOfRow(predictorOf(this, "predict"), features, "predict");
    const fault = vectorFault(vector, this.#widthFor(sizeOf(vector)));
    if (fault) {
      const hasRows = Array.isArray(vector) && typeof vector[0] === "object";
      throw new DendroError(
        hasRows
          ? "Cannot predict: this takes one row, not a list; score many with transform()"
          : `Cannot predict: the feature vector ${fault}`,
      );
    }
    return trees.map((root) =>
      leafFor(root, (feature) => entryOf(vector, feature))
    );
  }

  /** The size that vectors must have, given the size that they do have. */
  #widthFor(size: number): number {
    const { mayBeWider } = this[LEARNED];
    return mayBeWider && size > this.numFeatures ? size : this.numFeatures;
  }

  async #leafColumn(scorer: Scorer): Promise<Column> {
    const { kind, trees } = this.learned.ensemble, numbers = [];
    for (const root of trees) {
      numbers.push(
        await scorer.sum([root], 1, (leaf) => [leafNumberOf(root, leaf)]),
      );
    }
    const slots = trees.map((root) => ({
      numCategories: leavesOf(root).length,
    }));
    return kind === "tree"
      ? ScalarColumn.ofDoubles(numbers[0], { attribute: slots[0] })
      : vectorsOf(numbers).withMetadata({ slots });
  }

  /** Draws the model in a notebook. */
  [Symbol.for("Jupyter.display")](): Promise<object> {
    return modelBundle(this);
  }

  /** Prints the model in a terminal. */
  [Symbol.for("Deno.customInspect")](): string {
    return modelText(this);
  }
}

/** Dense vectors, from an array for each slot. */
export function vectorsOf(slots: readonly Float64Array[]): VectorColumn {
  return new VectorColumn(denseMatrix(slots[0].length, slots.map(arrayColumn)));
}
