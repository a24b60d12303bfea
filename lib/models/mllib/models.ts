import { hideInternals, LEARNED } from "../../common/completion.ts";
import { LIMITS } from "../../common/limits.ts";
import { checkOptions, FLAG } from "../../common/options.ts";
import { isVector, type Vector } from "../../common/value.ts";
import { show } from "../../display/notebook.ts";
import { type Lineage, predictorOf } from "../../pipeline/lineage.ts";
import * as p from "../../pipeline/param.ts";
import { modelBundle, modelText } from "../../pipeline/model_display.ts";
import { loadFolder } from "../../pipeline/saving.ts";
import type { OpenedStage } from "../../storage/opened_stage.ts";
import type { SavedStage } from "../../storage/saved_stage.ts";
import { type SaveOptions, writeFolder } from "../../storage/write_folder.ts";
import { countNodes } from "../../tree/ensemble.ts";
import { depthOf, frozenTree, type TreeNode } from "../../tree/node.ts";
import { type DebugStringOptions, treesText } from "../debug_string.ts";
import type { TreeModel } from "../tree_model.ts";
import { restoreMllib, savedMllib } from "./saving.ts";

/** What the three `mllib` models share. As a cell's last value, a model draws itself. */
export abstract class MllibModel {
  private readonly [LEARNED]: TreeModel;

  /** Models come from `train…` and `load`. */
  constructor(inner: TreeModel) {
    this[LEARNED] = inner;
    hideInternals(this);
  }

  /**
   * The DataFrame API's model with the same trees.
   * @internal
   */
  get inner(): TreeModel {
    return this[LEARNED];
  }

  /** Whether the model predicts classes or numbers. */
  get algo(): "classification" | "regression" {
    return this.inner.learned.ensemble.numClasses > 0
      ? "classification"
      : "regression";
  }

  /** The prediction for a feature vector. */
  predict(features: Vector): number;
  /** The prediction for each of several feature vectors. */
  predict(features: readonly Vector[]): number[];
  predict(features: Vector | readonly Vector[]): number | number[] {
    const isList = Array.isArray(features) &&
      (features.length === 0 || isVector(features[0]));
    const one = (vector: Vector) => this.inner.predict(vector) as number;
    return isList ? (features as Vector[]).map(one) : one(features as Vector);
  }

  /** Every split and leaf, in Spark's words. */
  toDebugString(options: DebugStringOptions = {}): string {
    checkOptions("write the trees", options, { names: FLAG });
    const named = options.names
      ? predictorOf(this, "name features").description
      : undefined;
    return `${this}\n${
      treesText(this.inner.learned.ensemble, { named, showWeights: false })
    }`;
  }

  /**
   * This model, told the size of its vectors, which Spark does not save. `predict` does without,
   * but explanations and exports take the last feature that is split on for the last of all.
   */
  withNumFeatures(numFeatures: number): this {
    const { given, uid, learned } = this.inner;
    const spec = p.required(
      p.integer(0, this.inner.numFeatures, LIMITS.features),
    );
    checkOptions("widen the model", { numFeatures }, { numFeatures: spec });
    const ensemble = { ...learned.ensemble, numFeatures };
    const inner = Reflect.construct(this.inner.constructor, [
      given,
      uid,
      { ...learned, ensemble, mayBeWider: false },
    ]);
    return Reflect.construct(this.constructor, [inner]);
  }

  /** Writes the model as a folder that `load` and Spark read. It writes all of it, or nothing. */
  async save(folder: string | URL, options: SaveOptions = {}): Promise<void> {
    await writeFolder(this.toSaved(), folder, options);
  }

  /** Reads a model of this class from a folder that Dendro or Spark saved. */
  static load<M extends MllibModel>(
    this: abstract new (...args: never[]) => M,
    folder: string | URL,
  ): Promise<M> {
    return loadFolder(folder, this);
  }

  /** @internal */
  toSaved(): SavedStage {
    return savedMllib(Reflect.get(this.constructor, "sparkName"), this.inner);
  }

  /** @internal */
  trace(lineage: Lineage): void {
    this.inner.trace(lineage);
  }

  /** @internal */
  protected get role(): string {
    return this.algo === "classification" ? "classifier" : "regressor";
  }

  /** Draws the model now, from anywhere in a cell. In a terminal, prints it. */
  show(): Promise<void> {
    return show(this);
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

/** One tree, from `DecisionTree`. */
export class DecisionTreeModel extends MllibModel {
  /** @internal */
  static readonly sparkName = "org.apache.spark.mllib.tree.DecisionTreeModel";

  /** @internal */
  static fromSaved(saved: OpenedStage): unknown {
    return new DecisionTreeModel(restoreMllib(saved, "tree"));
  }

  /** The tree itself. */
  get rootNode(): TreeNode {
    return frozenTree(this.inner.learned.ensemble.trees[0]);
  }

  /** The most splits between the root and a leaf. */
  get depth(): number {
    return depthOf(this.inner.learned.ensemble.trees[0]);
  }

  /** How many nodes there are, leaves included. */
  get numNodes(): number {
    return countNodes(this.inner.learned.ensemble);
  }

  /** Spark's one line about the model. */
  override toString(): string {
    return `DecisionTreeModel ${this.role} of depth ${this.depth} with ${this.numNodes} nodes`;
  }
}

/** What forests and boosted trees share. */
export abstract class TreeEnsembleModel extends MllibModel {
  /** The trees, each as a model of its own. */
  get trees(): DecisionTreeModel[] {
    const { trees } = this.inner as TreeModel & { trees: TreeModel[] };
    return trees.map((tree) => new DecisionTreeModel(tree));
  }

  /** How much each tree counts. */
  get treeWeights(): number[] {
    return [...this.inner.learned.ensemble.weights];
  }

  /** How many trees there are. */
  get numTrees(): number {
    return this.inner.learned.ensemble.trees.length;
  }

  /** How many nodes there are in all trees. */
  get totalNumNodes(): number {
    return countNodes(this.inner.learned.ensemble);
  }

  /** Spark's one line about the model, which ends in a line break. */
  override toString(): string {
    return `TreeEnsembleModel ${this.role} with ${this.numTrees} trees\n`;
  }
}

/** A forest, from `RandomForest`. To classify, each tree casts one vote. */
export class RandomForestModel extends TreeEnsembleModel {
  /** @internal */
  static readonly sparkName =
    "org.apache.spark.mllib.tree.model.RandomForestModel";

  /** @internal */
  static fromSaved(saved: OpenedStage): unknown {
    return new RandomForestModel(restoreMllib(saved, "forest"));
  }
}

/** Boosted trees, from `GradientBoostedTrees`. */
export class GradientBoostedTreesModel extends TreeEnsembleModel {
  /** @internal */
  static readonly sparkName =
    "org.apache.spark.mllib.tree.model.GradientBoostedTreesModel";

  /** @internal */
  static fromSaved(saved: OpenedStage): unknown {
    return new GradientBoostedTreesModel(restoreMllib(saved, "boosted"));
  }
}
