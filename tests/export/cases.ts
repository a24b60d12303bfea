// Models that are hard to export, each with rows that are hard to predict and its own answers.

// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import * as dendro from "../../mod.ts";
import { coreOf } from "../../lib/models/core.ts";
import { predictorOf } from "../../lib/pipeline/lineage.ts";
import { originOf } from "../../lib/pipeline/source.ts";
import { additiveEnsemble } from "../../lib/tree/ensemble.ts";
import type { Link } from "../../lib/tree/link.ts";
import { nodesOf } from "../../lib/tree/node.ts";

const { Dataset, Pipeline, pl, mllib } = dendro;

const POWER = `horse "power"`,
  WEIGHT = "it's `weight`; --",
  MAKE = "ma\\ke [$1]";
const TYPES = {
  [POWER]: "double",
  [WEIGHT]: "double",
  [MAKE]: "text",
  t: "float",
  // A name that SQLite's exp uses within.
  n: "integer",
  "größe ✓": "boolean",
  day: "date",
  moment: "timestamp",
};
const COLUMNS = Object.keys(TYPES);
const ODD_NAMES: Record<string, string> = {
  ford: `O'Ford "the" \\n`,
  chevrolet: "'); DROP TABLE cars; --",
  plymouth: "${system:user.name} `x` </script>",
  toyota: "トヨタ\nnew line",
  USA: "U'S\"A\\",
};
const odd = (name: string) => ODD_NAMES[name] ?? name;

type Row = Record<string, any>;

const cars = await (await dendro.readCsv("data/cars.csv")).collect<Row>();
const rows: Row[] = cars.map((car, i) => ({
  [POWER]: car.origin === "Europe" && i % 2 ? null : car.horsepower,
  [WEIGHT]: i % 17 ? car.weight / 7 : NaN,
  [MAKE]: i % 13 ? odd(car.name.split(" ")[0]) : null,
  t: Math.fround(car.acceleration),
  n: car.cylinders,
  "größe ✓": i % 11 ? car.displacement > 110 : null,
  day: i % 19 ? new Date(Date.UTC(car.model_year - 4, 0, i % 300)) : null,
  moment: new Date(car.mpg * 86_400_123 + i % 7 * 1e8 - 2e9),
  mpg: car.mpg,
  origin: odd(car.origin),
  thrifty: car.mpg + i % 9 > 27,
  tier: Math.floor(car.mpg / 8) * 10 - 20,
}));

function datasetOf(records: Row[]) {
  const dtypes = { t: pl.Float32, n: pl.Int32, day: pl.Date };
  return Dataset.fromRecords(records).pipe((frame) =>
    frame.withColumns(
      ...Object.entries(dtypes).filter(([name]) => name in records[0])
        .map(([name, dtype]) => pl.col(name).cast(dtype)),
    )
  );
}

const data = datasetOf(rows);
/** The label depends on every part of both times. Some lie before 1970, and on 29 February. */
const calendar = rows.map((row, i) => {
  const day = new Date(
    Date.UTC(
      i % 9 ? 1960 + i % 70 : 1900 + i % 3 * 100,
      i % 9 ? i % 12 : 1,
      i % 9 ? i * 7 % 31 : 29,
    ),
  );
  const moment = new Date((i - 200) * 987_654_321 + i % 2 * 999);
  const mpg = [day, moment].reduce(
    (total, time) =>
      total + 4 * +(time.getUTCDay() % 6 === 0) +
      3 * +(time.getUTCMonth() % 3 === 2) +
      3 * +(time.getUTCDate() > 27) + time.getUTCHours() / 6,
    0,
  );
  return { ...row, day, moment, mpg };
});
const fitToCalendar = async (estimator): Promise<[any, Row[]]> => [
  await estimator.copy({
    labelCol: "mpg",
    featuresCol: ["day", "moment"],
    interval: 0.8,
  }).fit(datasetOf(calendar)),
  calendar,
];
const on = (labelCol: string, more = {}) => (
  { labelCol, featuresCol: COLUMNS, seed: 1, ...more }
);
const few = COLUMNS.slice(0, 4);

function everyStage(handleInvalid: "keep" | "skip") {
  const stage = (inputCol: string, outputCol: string) => (
    { inputCol, outputCol, handleInvalid }
  );
  return new Pipeline({
    stages: [
      new dendro.StringIndexer({ inputCol: "origin", outputCol: "label" }),
      new dendro.StringIndexer(stage(MAKE, "make")),
      new dendro.StringIndexer(stage("t", "pace")),
      new dendro.StringIndexer(stage("größe ✓", "big")),
      new dendro.StringIndexer(stage("day", "when")),
      new dendro.OneHotEncoder({ inputCol: "make", outputCol: "makes" }),
      new dendro.Imputer({
        inputCol: POWER,
        outputCol: "hp",
        missingValue: 150,
      }),
      new dendro.Bucketizer({
        ...stage(WEIGHT, "band"),
        splits: [-Infinity, 280, 300, 350, 400, 500, 600, Infinity],
      }),
      new dendro.VectorAssembler({
        inputCols: ["makes", "pace", "big", "when", "hp", "band"],
        outputCol: "features",
        handleInvalid,
      }),
      new dendro.RandomForestClassifier({
        numTrees: 8,
        maxDepth: 8,
        maxBins: 400,
      }),
      new dendro.IndexToString({
        inputCol: "prediction",
        outputCol: "answer",
        labels: ["USA", "Japan", "Europe"].map(odd),
      }),
    ],
  });
}

const vectors = cars.map((car) => ({
  label: ["USA", "Japan", "Europe"].indexOf(car.origin),
  features: [car.weight / 7, car.cylinders, car.acceleration, car.mpg],
}));
/** Each split of such a tree takes one row off the end. */
const ladder = Array.from(
  { length: 40 },
  (_, i) => ({ x: i, label: (-4) ** i }),
);

/** Seven boosted trees, put together again under another link. Each feeds one output. */
async function relinked(
  link: Link,
  baseScores: number[],
  { scale = 1, thresholds = undefined as number[] | undefined } = {},
): Promise<[any]> {
  const isRegressor = link.name === "identity" || link.name === "log";
  const Estimator = isRegressor ? dendro.GBTRegressor : dendro.GBTClassifier;
  const { constructor, given, uid, learned }: any = await new Estimator(
    on(isRegressor ? "mpg" : "thrifty", { maxIter: 7, maxDepth: 3 }),
  ).fit(data);
  const numClasses = isRegressor ? 0 : Math.max(2, baseScores.length);
  const weights = learned.ensemble.weights.map((weight) => weight * scale);
  const ensemble = additiveEnsemble(
    { ...learned.ensemble, numClasses, weights },
    { link, baseScores },
  );
  const classes = [..."abcdefghi"].slice(0, numClasses);
  return [
    new constructor({ ...given, ...thresholds && { thresholds } }, uid, {
      ...learned,
      ensemble,
      classes,
    }),
  ];
}

const FITS: Record<string, () => Promise<[any, Row[]?]>> = {
  "a tree with text classes": async () => [
    await new dendro.DecisionTreeClassifier(on("origin", { maxDepth: 9 })).fit(
      data,
    ),
  ],
  "a tree with thresholds": async () => [
    await new dendro.DecisionTreeClassifier(
      on("origin", { maxDepth: 3, thresholds: [0.9, 0.1, 0.3] }),
    ).fit(data),
  ],
  "a single leaf": async () => [
    await new dendro.DecisionTreeRegressor(on("mpg", { maxDepth: 0 })).fit(
      data,
    ),
  ],
  "a tree of depth 30": async () => [
    await new dendro.DecisionTreeRegressor({ maxDepth: 30, maxBins: 64 })
      .fit(Dataset.fromRecords(ladder)),
    ladder,
  ],
  "a forest with many classes and ties": async () => [
    await new dendro.RandomForestClassifier(
      on("tier", { numTrees: 6, maxDepth: 7, featuresCol: few }),
    ).fit(data),
  ],
  "a forest with thresholds, one of them 0": async () => [
    await new dendro.RandomForestClassifier(
      on("origin", { numTrees: 3, maxDepth: 7, thresholds: [0.7, 0.3, 0] }),
    ).fit(data),
  ],
  "a forest with boolean classes": async () => [
    await new dendro.RandomForestClassifier(
      on("thrifty", { numTrees: 4, maxDepth: 7 }),
    )
      .fit(data),
  ],
  "a forest of 1,100 trees": async () => [
    await new dendro.RandomForestRegressor(
      on("mpg", { numTrees: 1100, maxDepth: 1, featuresCol: few }),
    ).fit(data),
  ],
  "boosted regression": async () => [
    await new dendro.GBTRegressor(on("mpg", { maxIter: 8, maxDepth: 4 })).fit(
      data,
    ),
  ],
  "boosted classes": async () => [
    await new dendro.GBTClassifier(on("thrifty", { maxIter: 6, maxDepth: 4 }))
      .fit(data),
  ],
  "boosted classes with thresholds": async () => [
    await new dendro.GBTClassifier(
      on("thrifty", { maxIter: 6, maxDepth: 3, thresholds: [0.2, 0.8] }),
    ).fit(data),
  ],
  "an AutoTree with classes":
    async () => [await new dendro.AutoTreeClassifier(on("origin")).fit(data)],
  "AutoGBT with three classes": async () => [
    await new dendro.AutoGBTClassifier(
      on("origin", { maxIter: 4, maxLeaves: 8 }),
    ).fit(data),
  ],
  "an AutoTree on the parts of dates": () =>
    fitToCalendar(new dendro.AutoTreeRegressor({ ccpAlpha: 0 })),
  "AutoGBT on the parts of dates": () =>
    fitToCalendar(
      new dendro.AutoGBTRegressor({ maxIter: 10, lossType: "poisson" }),
    ),
  "a base score": () => relinked({ name: "identity" }, [-0.1]),
  "a log link": () => relinked({ name: "log" }, [-1.7], { scale: 0.1 }),
  "a logit link of slope 1": () => relinked({ name: "logit", slope: 1 }, [0.3]),
  "a gentle logit link with thresholds": () =>
    relinked({ name: "logit", slope: 1e-4 }, [-900], {
      scale: 1e4,
      thresholds: [0.3, 0.7],
    }),
  "a falling logit link with thresholds": () =>
    relinked({ name: "logit", slope: -3 }, [0.3], { thresholds: [0.3, 0.7] }),
  "a softmax link": () => relinked({ name: "softmax" }, [0.1, -0.2, 0.05]),
  "a softmax link with thresholds": () =>
    relinked({ name: "softmax" }, [0.1, 0.4, 0], {
      thresholds: [0.5, 0.3, 0.2],
    }),
  "a softmax link whose powers overflow": () =>
    relinked({ name: "softmax" }, [900, 901, 899], { scale: 2000 }),
  "a softmax link with more classes than trees": () =>
    relinked({ name: "softmax" }, [0, 0, 0, 0, 0, 0, 0, 0.2, -1]),
  "shares that do not add up to 1": () =>
    relinked({ name: "shares" }, [0.4, 0.3, 0.2]),
  "a pipeline that keeps odd values":
    async () => [await everyStage("keep").fit(data.dropNulls(WEIGHT))],
  "a pipeline that refuses odd values":
    async () => [await everyStage("skip").fit(data)],
  "a pipeline that slices and scales": async () => [
    await new Pipeline({
      stages: [
        new dendro.VectorSlicer({
          inputCol: "features",
          outputCol: "some",
          indices: [3, 0, 1],
        }),
        new dendro.MinMaxScaler({
          inputCol: "some",
          outputCol: "ranged",
          min: -1,
        }),
        new dendro.StandardScaler({
          inputCol: "ranged",
          outputCol: "scaled",
          withMean: true,
        }),
        new dendro.DecisionTreeClassifier({
          featuresCol: "scaled",
          maxDepth: 8,
        }),
      ],
    }).fit(Dataset.fromRecords(vectors)),
    vectors,
  ],
  "a pipeline that fills null but not NaN": async () => [
    await new Pipeline({
      stages: [
        new dendro.Imputer({
          inputCol: POWER,
          outputCol: "hp",
          missingValue: 150,
        }),
        new dendro.DecisionTreeRegressor(on("mpg", { featuresCol: ["hp"] })),
      ],
    }).fit(data),
  ],
  "a tuned model": async () => {
    const tree = new dendro.DecisionTreeRegressor(on("mpg"));
    return [
      await new dendro.TrainValidationSplit({
        estimator: tree,
        estimatorParamMaps: new dendro.ParamGridBuilder()
          .addGrid(tree, "maxDepth", [1, 5]).build(),
        evaluator: new dendro.RegressionEvaluator({ labelCol: "mpg" }),
      }).fit(data),
    ];
  },
  "a pipeline that indexes vectors": async () => [
    await new Pipeline({
      stages: [
        new dendro.VectorIndexer({
          inputCol: "features",
          outputCol: "indexed",
          maxCategories: 6,
          handleInvalid: "keep",
        }),
        new dendro.DecisionTreeClassifier({
          featuresCol: "indexed",
          maxDepth: 7,
        }),
      ],
    }).fit(Dataset.fromRecords(vectors)),
    vectors,
  ],
  "a voting forest": async () => [
    await mllib.RandomForest.trainClassifier(vectors, {
      numClasses: 3,
      numTrees: 4,
      categoricalFeaturesInfo: { 1: 9 },
      seed: 1,
    }),
    vectors,
  ],
};

/** Rows changed to hold a gap, an unseen value, or a value on or just over a threshold. */
function hardRows(model: any, plain: Row[]): Row[] {
  const { description, sources } = predictorOf(model, "test");
  const splits = description.ensemble.trees.flatMap(nodesOf)
    .flatMap(({ split }) => split?.kind === "continuous" ? [split] : [])
    .filter(({ feature }) => !description.features[feature].datePart)
    .filter(({ threshold }) => Number.isFinite(threshold));
  const onThresholds = splits.length === 0 ? [] : plain.flatMap((row, i) => {
    const { feature, threshold } = splits[i * 7 % splits.length];
    const origin = originOf(sources![feature]), { name } = origin;
    return [0, 1].map((up) => {
      const x = threshold + up * Math.abs(threshold) * 2 ** -52;
      const whole = (unit: number) =>
        (Math.floor(threshold / unit) + up) * unit;
      const value = origin.op === "slot" ? row[name].with(origin.index, x) : {
        t: Math.fround(x),
        n: whole(1),
        day: new Date(whole(86_400_000)),
        moment: new Date(whole(1)),
      }[name] ?? x;
      return { ...row, [name]: value };
    });
  });
  const changes = "features" in plain[0]
    ? [7, 4.5, -1, 99, NaN].map((x) => (row: Row) => ({
      features: row.features.with(1, x),
    }))
    : "x" in plain[0]
    ? [() => ({ x: null })]
    : [
      ...COLUMNS.map((name) => ({ [name]: null })),
      ...[Infinity, -Infinity, 150, NaN].map((x) => ({ [POWER]: x })),
      ...[280, 400, 600, Infinity].map((x) => ({ [WEIGHT]: x })),
      ...["unseen", "", "AMC", " amc\t", "\u00a0datsun\r\n"].map((make) => ({
        [MAKE]: make,
      })),
      { t: NaN },
      { t: 0.25 },
    ].map((change) => () => change);
  const changed = plain.map((row, i) => ({
    ...row,
    ...changes[i % changes.length](row),
  }));
  return [...plain, ...onThresholds, ...changed];
}

/** What a model says of one row; null if a stage refuses it. */
export type Answer = {
  prediction: unknown;
  probability?: number[];
  interval?: number[];
} | null;

export interface Case {
  name: string;
  model: any;
  /** As the prediction column holds them; empty for regression. */
  labels: readonly dendro.Label[];
  columns: { name: string; type: string }[];
  rows: Row[];
  answers: Answer[];
  /** False if an engine may round the prediction otherwise: by its own exp, or in a long sum. */
  isExact: boolean;
}

async function caseOf(name: string): Promise<Case> {
  const [model, plain = rows] = await FITS[name]();
  const { description, labels, predictionCol } = predictorOf(model, "test");
  const types = plain === rows || plain === calendar
    ? TYPES
    : plain === vectors
    ? { features: "vector" }
    : { x: "double" };
  const hard = hardRows(model, plain);
  const transformer = model.transform ? model : coreOf(model, "test").tree;
  const scored = await transformer
    .transform(datasetOf(hard.map((row, id) => ({ ...row, id }))))
    .select(
      "id",
      predictionCol,
      ...labels.length > 0
        ? ["probability"]
        : description.interval
        ? ["lower", "upper"]
        : [],
    )
    .collect();
  const answers = new Array<Answer>(hard.length).fill(null);
  for (
    const { id, probability, lower, upper, [predictionCol]: prediction }
      of scored
  ) {
    answers[id] = {
      prediction,
      probability,
      interval: description.interval && [lower, upper],
    };
  }
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  const { link, trees } = description.ensemble;
  const isExact = link.name !== "log" && trees.length <= 200;
  return { name, model, labels, columns, rows: hard, answers, isExact };
}

/** Whether an engine that has only one missing number can be given this row. */
export function suitsOneKindOfGap(row: Row): boolean {
  return !Number.isNaN(row[POWER]);
}

export const CASES: Case[] = [];
for (const name of Object.keys(FITS)) CASES.push(await caseOf(name));

/** The expressions to run for a case: the prediction, then the first and last class's probability, or the interval. */
export function expressionsOf(
  { model, labels }: Case,
  dialect: dendro.SqlDialect,
) {
  const classes = labels.length > 0 ? [labels[0], labels.at(-1)] : [];
  const bounds = model.params?.interval ? ["lower", "upper"] : [];
  return [
    {},
    ...classes.map((probabilityOf) => ({ probabilityOf })),
    ...bounds.map((bound) => ({ bound })),
  ]
    .map((options) => dendro.toSql(model, { dialect, ...options }));
}

/** Checks a database's values of `expressionsOf`, a list for each row. */
export function assertSqlAgrees(
  test: Case,
  results: unknown[][],
  canHold = (_: Row) => true,
) {
  assert.equal(results.length, test.rows.length);
  test.answers.forEach((answer, i) => {
    if (!canHold(test.rows[i])) return;
    const [prediction, ...chances] = results[i];
    const place = `${test.name}, row ${i}`;
    if (!answer) return assert.ok(results[i].every((x) => x === null), place);
    if (!test.isExact) {
      assertClose([prediction], [answer.prediction as number], place);
    } else if (typeof answer.prediction === "boolean") {
      assert.equal(
        prediction === true || prediction === 1,
        answer.prediction,
        place,
      );
    } else assert.equal(prediction, answer.prediction, place);
    const { probability, interval } = answer;
    if (interval) assertClose(chances, interval, place);
    if (probability) {
      assertClose(chances, [probability[0], probability.at(-1)!], place);
    }
  });
}

export function assertClose(
  found: unknown[],
  expected: number[],
  place: string,
) {
  assert.equal(found.length, expected.length);
  expected.forEach((x, k) => {
    const isClose = typeof found[k] === "number" &&
      Math.abs(found[k] - x) <= 1e-13 * Math.max(1, Math.abs(x));
    assert.ok(isClose, `${found[k]} is not ${x} in ${place}`);
  });
}
