import { classNumberOf } from "../common/class_number.ts";
import { LEARNED } from "../common/completion.ts";
import { isVector, type Label } from "../common/value.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Column } from "../data/table.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import { checkParams, type ParamTable } from "../pipeline/param.ts";
import { classNameOf } from "../pipeline/saving.ts";
import type { Scorer } from "../tree/scoring/scorer.ts";
import type { LearnedTrees } from "./learned.ts";
import { allocateClassOutputs, classOutputs } from "./outputs.ts";
import type { ClassColumnParams, ClassifierParams } from "./params.ts";
import { thresholdList } from "./thresholds.ts";
import { policyOf } from "./training/policy.ts";
import { type Features, TreeModel, vectorsOf } from "./tree_model.ts";

/** What all classification models share. */
export abstract class ClassificationModel<
  P extends ClassColumnParams = ClassifierParams,
> extends TreeModel<P> {
  /** Models come from `fit` and `load`. */
  constructor(
    options: Partial<P>,
    uid: string | undefined,
    learned: LearnedTrees,
  ) {
    const act = `make ${classNameOf(new.target)}`;
    const given = checkParams(
      act,
      new.target.prototype.spec.params as ParamTable<P>,
      options,
    );
    const { criterion, trees } = learned.ensemble;
    const hasRows = (k: number): boolean =>
      !criterion.countsClasses || trees.some(({ stats }) => stats[k] > 0);
    const thresholds = thresholdList(given.thresholds, learned, act, hasRows);
    super({ ...given, thresholds }, uid, learned);
  }

  /** How many classes there are. */
  get numClasses(): number {
    return this.learned.classes.length;
  }

  /** The classes as the prediction column holds them, in the order of `probability`. */
  get classes(): Label[] {
    return [...this.learned.classes];
  }

  /** The class of one row. As in Spark, a `DecisionTreeClassificationModel` ignores `thresholds` for a bare vector. */
  predict(features: Features): Label {
    const { ensemble, classes, chosen } = this[LEARNED];
    return ensemble.kind === "tree" && isVector(features) && !chosen
      ? classes[this.leavesFor(features)[0].prediction]
      : this.predictFrom(this.scoresOf(features));
  }

  /** One row's score for each class: a leaf's class weights, a forest's summed shares, or ∓ the margin. */
  predictRaw(features: Features): number[] {
    return classOutputs(this[LEARNED].ensemble, this.scoresOf(features)).raw
      .map(
        ([x]) => x,
      );
  }

  /** One row's probability of each class. */
  predictProbability(features: Features): number[] {
    return classOutputs(this[LEARNED].ensemble, this.scoresOf(features))
      .probability.map(([x]) => x);
  }

  /** One row's probability of one class, given by name or as the prediction column holds it. */
  probabilityOf(features: Features, label: Label): number {
    const { classes, classNames } = this.learned;
    const k = classNumberOf(
      label,
      classes,
      classNames,
      "give the probability of",
    );
    return this.predictProbability(features)[k];
  }

  /** @internal */
  override trace(lineage: Lineage): void {
    super.trace(lineage);
    lineage.amend({
      probabilities: (features) => this.predictProbability(features),
    });
  }

  /** @internal */
  protected predictFrom(scores: Float64Array): Label {
    const { ensemble, classes } = this[LEARNED];
    return classes[
      classOutputs(ensemble, scores, this.params.thresholds).predicted[0]
    ];
  }

  /** @internal */
  protected async outputColumns(scorer: Scorer): Promise<[string, Column][]> {
    const { rawPredictionCol, probabilityCol, predictionCol, thresholds } =
      this.params;
    const { ensemble, classes } = this.learned;
    const outputs = allocateClassOutputs(ensemble, scorer.allRows.end, {
      raw: !!rawPredictionCol,
      probability: !!probabilityCol,
    });
    for (const block of scorer.blocksFor(ensemble)) {
      const scores = await scorer.scores(ensemble, block);
      classOutputs(ensemble, scores, thresholds, outputs, block.start);
    }
    const { raw, probability, predicted } = outputs;
    const areNumbered = classes.every((label, i) => label === i);
    const { ranksByProbability } = policyOf({
      input: this.learned.inputs.columns ? "columns" : "vector",
      categoryOrder: (this.given as Partial<ClassifierParams>).categoryOrder,
      isAuto: this.learned.chosen !== undefined,
    });
    const about = { classes, labelCol: this.params.labelCol };
    const metadata = {
      ...about,
      ...(areNumbered && { attribute: { numCategories: classes.length } }),
    };
    const columns: [string, () => Column][] = [
      [
        rawPredictionCol,
        () =>
          vectorsOf(raw).withMetadata({
            ...about,
            ...ensemble.kind === "tree" &&
              {
                holdsCounts: true,
                ...ranksByProbability && { ranksByProbability },
              },
          }),
      ],
      [probabilityCol, () => vectorsOf(probability).withMetadata(about)],
      [
        predictionCol,
        () => ScalarColumn.ofLabels(classes, predicted, metadata),
      ],
    ];
    return columns.filter(([name]) => name).map((
      [name, make],
    ) => [name, make()]);
  }
}
