import { isDeepStrictEqual } from "node:util";
import { LEARNED } from "../common/completion.ts";
import { DendroError, quote } from "../common/error.ts";
import { frozenCopy } from "../common/frozen.ts";
import type { RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import type { Label, Row } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Field } from "../data/field.ts";
import { Estimator } from "./estimator.ts";
import {
  featuresOfRow,
  intervalOfRow,
  type Lineage,
  predictorOf,
  probabilityOfRow,
} from "./lineage.ts";
import { isListOf, isText, nested, type ParamTable } from "./param.ts";
import { modelBundle, modelText } from "./model_display.ts";
import type { Contents, Restoring } from "./saving.ts";
import { mapByGroup } from "./sharing.ts";
import type { ParamMap, Stage, StageSpec } from "./stage.ts";
import { Transformer } from "./transformer.ts";

/** What a pipeline is made of. */
export type PipelineStage = Estimator | Transformer;

/** The stages of a pipeline once it is fitted: each estimator becomes its model. */
export type FittedStages<Stages extends readonly PipelineStage[]> = {
  readonly [I in keyof Stages]: FittedStage<Stages[I]>;
};

/** An estimator's model, or a transformer itself. */
export type FittedStage<S> = S extends
  { fit(data: Data): Promise<infer M extends Transformer> } ? M
  : S extends Transformer ? S
  : never;

/** The parameters of {@linkcode Pipeline} and {@linkcode PipelineModel}. */
export interface PipelineParams<Stages = readonly PipelineStage[]> {
  /** The stages, in the order that they run. */
  stages: Stages;
}

function stagesParam<Stages>(
  expects: string,
  isStage: (value: unknown) => boolean,
): ParamTable<PipelineParams<readonly Stages[]>> {
  return { stages: nested(expects, (x) => isListOf(x, isStage), []) };
}

/** Where Spark keeps each stage. */
function stagePaths(uids: readonly string[]): string[] {
  const digits = String(uids.length).length;
  return uids.map((uid, i) =>
    `stages/${String(i).padStart(digits, "0")}_${uid}`
  );
}

function stagesContents(stages: readonly Stage[]): Contents {
  const stageUids = stages.map(({ uid }) => uid);
  const children = stagePaths(stageUids).map((path, i) => [path, stages[i]]);
  return { paramMap: { stageUids }, children: Object.fromEntries(children) };
}

/** The constructors check what kinds of stage these are. */
function restoreStages({ saved, child }: Restoring): Transformer[] {
  const { stageUids } = saved.fact("paramMap", {
    struct: { stageUids: { list: "string" } },
  });
  return stagePaths(stageUids).map(child) as Transformer[];
}

/**
 * Stages that are fitted and applied one after another.
 *
 * @example Index a column, assemble the features and fit a tree
 * ```ts
 * import assert from "node:assert/strict";
 * import * as dendro from "@dendro/dendro";
 *
 * const data = dendro.pl.DataFrame({ sky: ["sun", "rain", "sun"], label: [1, 0, 1] });
 * const model = await new dendro.Pipeline({
 *   stages: [
 *     new dendro.StringIndexer({ inputCol: "sky", outputCol: "skyIndex" }),
 *     new dendro.VectorAssembler({ inputCols: ["skyIndex"], outputCol: "features" }),
 *     new dendro.DecisionTreeClassifier(),
 *   ],
 * }).fit(data);
 * assert.equal(model.stages[2].depth, 1);
 * assert.equal(model.predict({ sky: "rain" }), 0);
 * ```
 */
export class Pipeline<
  const Stages extends readonly PipelineStage[] = readonly PipelineStage[],
> extends Estimator<
  PipelineParams<Stages>,
  PipelineModel<FittedStages<Stages>>
> {
  /** @internal */
  static readonly spec: StageSpec<PipelineParams> = {
    sparkPackage: "",
    params: stagesParam(
      "a list of estimators and transformers, each awaited if it comes from fit()",
      (x) => x instanceof Estimator || x instanceof Transformer,
    ),
  };

  /** The stages, in the order that they run. */
  get stages(): Stages {
    return this.params.stages;
  }

  /** @internal */
  override withSettings(settings: ParamMap): this {
    const own = super.withSettings(settings);
    const stages = own.stages.map((stage) => stage.withSettings(settings));
    return own.copy({ stages: stages as unknown as Stages });
  }

  /** @internal */
  override allStages(): Stage[] {
    return [
      this as Stage,
      ...this.stages.flatMap((stage) => stage.allStages()),
    ];
  }

  /** @internal */
  override contents(): Contents {
    return stagesContents(this.stages);
  }

  /** @internal */
  static override restore(restoring: Restoring): unknown {
    return new Pipeline({ stages: restoreStages(restoring) }, restoring.uid);
  }

  /** @internal */
  async fitVariants(
    data: Dataset,
    variants: readonly this[],
    run: Run,
  ): Promise<PipelineModel<FittedStages<Stages>>[]> {
    const inputs = await data.schema(), notices = run.notices.part();
    const fitted = await fitStages(
      data,
      variants.map(({ stages }) => stages),
      run.withNotices(notices),
    );
    // The rest come from feature stages, or from applying a stage to the training rows.
    const ofStages = new Set(fitted.flat().flatMap((stage) => stage.notices));
    const own = notices.list().filter((message) => !ofStages.has(message));
    return fitted.map((stages) =>
      new PipelineModel(
        { stages: stages as FittedStages<Stages> },
        this.uid,
        inputs,
        own,
      )
    );
  }
}

/** Fits several lists of stages. Lists with a common prefix share its models and results. */
function fitStages(
  data: Dataset,
  lists: readonly (readonly PipelineStage[])[],
  run: Run,
): Promise<Transformer[][]> {
  return mapByGroup(lists, (list) => list[0]?.uid, run, async (group, run) => {
    const [[first, ...later]] = group;
    if (!first) return group.map(() => []);
    const isSame = (a: Stage, b: Stage) => a === b || isDeepStrictEqual(a, b);
    const heads = group.map(([head]) => head)
      .filter((head, i, all) =>
        all.findIndex((other) => isSame(head, other)) === i
      );
    // Nearly all the time goes to the last estimator.
    const isLast = !later.some((stage) => stage instanceof Estimator);
    const share = first instanceof Estimator ? (isLast ? 1 : 0.03) : 0;
    const models = first instanceof Estimator
      ? await first.fitVariants(
        data,
        heads as Estimator[],
        run.between(0, share),
      )
      : heads as Transformer[];
    const headOf = ([head]: readonly PipelineStage[]) =>
      heads.findIndex((other) => isSame(head, other));
    return await mapByGroup(
      group,
      headOf,
      run.between(share, 1),
      async (alike, run) => {
        const model = models[headOf(alike[0])];
        const next = model.transform(data, run.quietly);
        const tails = await fitStages(
          next,
          alike.map((list) => list.slice(1)),
          run,
        );
        return tails.map((tail) => [model, ...tail]);
      },
    );
  });
}

/** A fitted {@linkcode Pipeline}. If it holds a tree model, it draws itself as that. */
export class PipelineModel<
  const Stages extends readonly Transformer[] = readonly Transformer[],
> extends Transformer<PipelineParams<Stages>> {
  /** @internal */
  static readonly spec: StageSpec<PipelineParams<readonly Transformer[]>> = {
    sparkPackage: "",
    params: stagesParam(
      "a list of transformers and fitted models",
      (x) => x instanceof Transformer,
    ),
  };

  private readonly [LEARNED]: readonly Field[];
  /** The notices of its fit that no stage keeps. */
  readonly #notices: readonly string[];

  /** Chains fitted stages. Leave the other arguments out. */
  constructor(
    options: Partial<PipelineParams<Stages>> = {},
    uid?: string,
    inputs: readonly Field[] = [],
    notices: readonly string[] = [],
  ) {
    super(options, uid);
    this[LEARNED] = frozenCopy(inputs);
    this.#notices = notices;
  }

  /**
   * The columns that the pipeline was fitted on, if known.
   * @internal
   */
  get inputs(): readonly Field[] {
    return this[LEARNED];
  }

  /** The fitted stages, each with its own type. */
  get stages(): Stages {
    return this.params.stages;
  }

  /** The notices of its fit and of all its stages, each once. */
  override get notices(): string[] {
    const ofStages = this.stages.flatMap((stage) => stage.notices);
    return [...new Set([...this.#notices, ...ofStages])];
  }

  /** The data after every stage. The work happens at the first action on it. */
  transform(data: Data, options: RunOptions = {}): Dataset {
    return this.stages.reduce(
      (current, stage) => stage.transform(current, options),
      Dataset.from(data),
    );
  }

  /** What the pipeline's tree model predicts for one row of the raw table. */
  predict(row: Row): Label {
    const predictor = predictorOf(this, "predict");
    return predictor.predict(featuresOfRow(predictor, row, "predict"));
  }

  /** One row's probability of one class, given by name or as the prediction column holds it. */
  probabilityOf(row: Row, label: Label): number {
    return probabilityOfRow(this, row, label);
  }

  /** For an Auto regressor that was fitted with `interval`, the range that should hold one row's label. */
  predictInterval(row: Row): [lower: number, upper: number] {
    return intervalOfRow(this, row);
  }

  /**
   * This pipeline, told what the raw table's columns hold: `await data.schema()`. Spark does not
   * save that, and without it `predict`, pictures and exports go by what the stages suggest.
   */
  withSchema(fields: readonly Field[]): this {
    if (!isListOf(fields, (field) => isText((field as Field | null)?.name))) {
      throw new DendroError(
        `Cannot use the schema: it is ${
          quote(fields)
        }; pass await data.schema()`,
      );
    }
    return new PipelineModel(
      this.given,
      this.uid,
      fields,
      this.#notices,
    ) as this;
  }

  /** @internal */
  trace(lineage: Lineage): void {
    lineage.expect(this.inputs);
    for (const stage of this.stages) stage.trace(lineage);
  }

  /** @internal */
  override contents(): Contents {
    const { inputs } = this, notices = this.#notices;
    const extras = { inputs, ...notices.length > 0 && { notices } };
    return { ...stagesContents(this.stages), extras };
  }

  /** @internal */
  static override restore(restoring: Restoring): unknown {
    const { inputs, notices } = (restoring.saved.extras ?? {}) as {
      inputs?: Field[];
      notices?: string[];
    };
    const stages = restoreStages(restoring);
    return new PipelineModel({ stages }, restoring.uid, inputs, notices);
  }

  /** @internal */
  protected override rebuild(options: Partial<PipelineParams<Stages>>): this {
    return new PipelineModel(
      options,
      this.uid,
      this.inputs,
      this.#notices,
    ) as this;
  }

  /** Draws the pipeline's tree model in a notebook. */
  [Symbol.for("Jupyter.display")](): Promise<object> {
    return modelBundle(this);
  }

  /** Prints the stages, and the tree model if there is one. */
  [Symbol.for("Deno.customInspect")](): string {
    const names = this.stages.map((stage) => stage.className).join(" → ");
    return `${names}\n${modelText(this)}`;
  }
}
