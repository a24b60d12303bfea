// From a model that reads the raw table to stages with which Spark scores that table the same.

import { range } from "../common/arrays.ts";
import { DendroError, quoteAll } from "../common/error.ts";
import { notice } from "../common/notice.ts";
import { isTime } from "../data/field.ts";
import { ImputerModel } from "../feature/imputer.ts";
import { IndexToString } from "../feature/index_to_string.ts";
import { StringIndexerModel } from "../feature/string_indexer.ts";
import { VectorAssembler } from "../feature/vector_assembler.ts";
import { VectorIndexerModel } from "../feature/vector_indexer.ts";
import { PipelineModel } from "../pipeline/pipeline.ts";
import type { Transformer } from "../pipeline/transformer.ts";
import type { InputColumn } from "./inputs.ts";
import type { LearnedTrees } from "./learned.ts";
import type { ClassColumnParams, ColumnParams } from "./params.ts";
import { rewire, type Rewired } from "./rewiring.ts";

/** Any of the six models. */
interface Trees {
  readonly uid: string;
  readonly given: object;
  readonly params: ColumnParams & Partial<ClassColumnParams>;
  readonly learned: LearnedTrees;
}

/** Makes a name for a column between two stages. */
type Namer = (hint: string) => string;

/** Stages for one side of the tree model, and how that must change to stand beside them. */
interface Flank {
  readonly stages: readonly Transformer[];
  readonly params?: Partial<ClassColumnParams>;
  readonly learned?: Partial<LearnedTrees>;
}

export function pipelineOf(model: Trees): PipelineModel {
  const { given, uid, learned } = model, { columns } = learned.inputs;
  const name: Namer = (hint) => `${hint}_${uid.slice(-6).replace(/\W/g, "")}`;
  const before: Flank = columns
    ? preparing(learned, columns, name)
    : { stages: [] };
  const after = naming(model, name);
  const trees = Reflect.construct(model.constructor, [
    { ...given, ...before.params, ...after.params },
    uid,
    { ...learned, ...before.learned, ...after.learned },
  ]);
  return new PipelineModel(
    { stages: [...before.stages, trees, ...after.stages] },
    undefined,
    columns?.map(({ labels: _, ...field }) => field),
  );
}

/** The stages that make the feature vector of the raw columns. */
function preparing(
  learned: LearnedTrees,
  columns: readonly InputColumn[],
  name: Namer,
): Flank {
  refuseTimes(columns);
  const rewired = rewire(learned, columns), { fills, coded } = rewired;
  tellOfColumns(columns, rewired);
  const texts = columns.filter(({ type }) => type === "string");
  const numbersOf = (column: InputColumn): string =>
    column.type === "string" ? name(`${column.name}_index`) : column.name;
  const filledCols = fills.map(({ column }) => name(`${column}_filled`));
  const featuresCol = name("features");
  const assembled = coded.size > 0 ? name("assembled") : featuresCol;
  const stages: Transformer[] = [];
  if (texts.length > 0) {
    const options = {
      inputCols: texts.map((column) => column.name),
      outputCols: texts.map(numbersOf),
      handleInvalid: "keep",
    } as const;
    const indexed = texts.map(({ labels }) => ({
      labels: labels!,
      matching: "cleanText" as const,
    }));
    stages.push(new StringIndexerModel(options, undefined, indexed));
  }
  if (fills.length > 0) {
    const inputCols = fills.map(({ column }) => column);
    const values = fills.map(({ value }) => ({
      surrogate: value,
      fill: value,
    }));
    stages.push(
      new ImputerModel(
        { inputCols, outputCols: filledCols },
        undefined,
        values,
      ),
    );
  }
  stages.push(
    new VectorAssembler({
      inputCols: [...columns.map(numbersOf), ...filledCols],
      outputCol: assembled,
      handleInvalid: "keep",
    }),
  );
  if (coded.size > 0) {
    const { numFeatures } = rewired.learned.ensemble;
    stages.push(
      new VectorIndexerModel(
        { inputCol: assembled, outputCol: featuresCol, handleInvalid: "keep" },
        undefined,
        { numFeatures, values: coded },
      ),
    );
  }
  return { stages, params: { featuresCol }, learned: rewired.learned };
}

function refuseTimes(columns: readonly InputColumn[]): void {
  const times = columns.filter(({ type, part }) => isTime(type) && !part).map((
    { name },
  ) => name);
  if (times.length === 0) return;
  throw new DendroError(
    `Cannot make a pipeline: Spark's VectorAssembler takes no dates or times, as in ${
      quoteAll(times)
    }; ` +
      "turn them into numbers or leave them out, and fit again",
  );
}

function tellOfColumns(
  columns: readonly InputColumn[],
  { fills }: Rewired,
): void {
  const tell = (names: readonly string[], message: (list: string) => string) =>
    names.length > 0 && notice(message(quoteAll(names)));
  tell(
    fills.filter(({ isLearned }) => isLearned).map(({ column }) => column),
    (list) =>
      `Spark's trees cannot learn a side for missing values, so the pipeline has an Imputer ` +
      `that steers those of ${list} there; its trees read such a column as two features`,
  );
  tell(
    columns.filter(({ type }) => type === "vector").map(({ name }) => name),
    (list) =>
      `Spark needs the size of the vectors in ${list} (VectorSizeHint gives it), and may send ` +
      "a NaN within them the other way; fill such gaps with Imputer before assembling",
  );
  tell(
    columns.map(({ name }) => name).filter((name) => /[.`]/.test(name)),
    (list) =>
      `Spark's stages cannot read a column with a dot or a backtick in its name, as ${list}; ` +
      "rename such columns, and fit again",
  );
}

/** Spark's trees predict a class's number, which `IndexToString` then names. */
function naming({ params, learned }: Trees, name: Namer): Flank {
  const { classes, classNames } = learned, { predictionCol } = params;
  // With neither kind of score to write, a single tree in Spark would pass over its thresholds.
  const scores =
    params.thresholds && !params.rawPredictionCol && !params.probabilityCol
      ? { probabilityCol: name("probability") }
      : {};
  if (!predictionCol || classes.every((label, i) => label === i)) {
    return { stages: [], params: scores };
  }
  const labels = classes.map(String), inputCol = name("class");
  if (typeof classes[0] !== "string") {
    notice(
      `the pipeline predicts the classes as text (${
        quoteAll(labels)
      }), which is all that ` +
        "Spark's IndexToString gives; cast them to compare them with the labels",
    );
  }
  return {
    stages: [new IndexToString({ inputCol, outputCol: predictionCol, labels })],
    params: { ...scores, predictionCol: inputCol },
    learned: {
      classes: range(classes.length),
      classNames: classNames ?? labels,
    },
  };
}
