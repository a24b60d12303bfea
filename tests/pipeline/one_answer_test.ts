// Every stage and model, over every type of column: `transform`, `predict`, a reloaded model, the
// pictures, the JavaScript and the SQL give one answer, or all refuse.

import assert from "node:assert/strict";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { entryOf } from "../../lib/common/value.ts";
import {
  describedRow,
  featuresOfRow,
  predictorOf,
} from "../../lib/pipeline/lineage.ts";
import { leafFor, leafNumberOf } from "../../lib/tree/node.ts";
import * as dendro from "../../mod.ts";
import { capturing, inFolder } from "../data/helpers.ts";
import { inSqlite, moduleOf } from "../export/run.ts";

const { Dataset, DendroError, pl } = dendro;

const dates = (...texts: string[]) => texts.map((text) => new Date(text));
const cast = (dtype) => (frame) => frame.withColumns(pl.col("x").cast(dtype));
const TEXT = {
  seen: ["Metz", "Le Mans", "Nîmes", "O'Neil", "3", "é"],
  unseen: ["Metz ", "\tLe\u00a0Mans", "Ni\u0302mes", "metz", "", " ", "3.0"],
};

/** For each type: values to train on, others to score too, and how records become such a column. */
const COLUMNS = {
  double: {
    seen: [-0, 0, 1, 2, 3, 0.1, 4.5],
    // Halfway between two of those, a scaler's rounding decides the side.
    unseen: [
      NaN,
      -0.5,
      0.05,
      0.55,
      1.5,
      2.5,
      3.5,
      3.75,
      5,
      1e21,
      Infinity,
      -Infinity,
    ],
  },
  float: {
    seen: [0, 0.1, 1, 2.7, 3].map(Math.fround),
    unseen: [-0, NaN, 0.3, 7].map(Math.fround),
    typed: cast(pl.Float32),
  },
  integer: {
    seen: [1, 2, 3, 5],
    unseen: [0, -1, 4, 6, 1e12],
    typed: cast(pl.Int64),
  },
  "long integer": {
    seen: [7n, 2n ** 60n, 2n ** 60n + 1n, 2n ** 60n + 2n, -(2n ** 62n) - 1n],
    unseen: [8n, 2n ** 60n + 3n, 2n ** 60n - 1n, -(2n ** 62n)],
  },
  decimal: {
    seen: [0, 0.1, 0.29, 1, 3],
    unseen: [-1.5, 0.11, 2, 9],
    typed: cast(pl.Decimal(10, 2)),
  },
  "whole decimal": {
    seen: [0, 1, 2, 4],
    unseen: [3, 10],
    typed: cast(pl.Decimal(10, 0)),
  },
  boolean: { seen: [true, false], unseen: [] },
  text: TEXT,
  "categorical text": { ...TEXT, typed: cast(pl.Categorical) },
  "cleaned text": { ...TEXT, reading: { types: { x: "string" } } },
  date: {
    seen: dates("1969-12-31", "2024-01-01", "2024-01-02", "2024-01-08"),
    unseen: dates(
      "1900-01-01",
      "1970-01-01",
      "2024-01-03",
      "2024-01-09",
      "2025-06-01",
    ),
    typed: cast(pl.Date),
  },
  timestamp: {
    seen: dates(
      "1969-12-31T23:59:59.999Z",
      "2024-01-01",
      "2024-01-01T10:20:30.4Z",
    ),
    unseen: dates("1970-01-01", "2024-01-01T00:00:00.001Z", "2031-01-01"),
    typed: cast(pl.Datetime("us")),
  },
  vector: {
    seen: [[1, 0, 0, 0, 0], [2, 0.5, 0, 0, 1], [3, 0, 7, 0, 1], [
      1,
      0,
      7,
      0,
      0,
    ]],
    // Left out: an unseen 0 in a row that is stored sparse, where `transform` must follow Spark.
    unseen: [[0, 0.5, 7, 0, 1], [9, 0, 0, 0, 0], [
      1,
      NaN,
      0,
      0,
      0,
    ]],
  },
};

// As a quantity, a long integer is rounded to a double, which a database does not do.
const ALL = Object.keys(COLUMNS).filter((type) => type !== "long integer");
const SCALARS = ALL.filter((type) => type !== "vector");
const WHOLE = ["integer", "whole decimal", "boolean"];
const NUMBERS = [...WHOLE, "double", "float", "decimal"];

/** Each is given the column to read, the one to add, and a `handleInvalid`. */
const STAGES = {
  index: (io, handleInvalid) =>
    new dendro.StringIndexer({ ...io, handleInvalid }),
  name: (io) => new dendro.IndexToString({ ...io, labels: [..."abcdefg"] }),
  impute: (io) => new dendro.Imputer(io),
  "impute 1": (io) => new dendro.Imputer({ ...io, missingValue: 1 }),
  bucket: (io, handleInvalid) =>
    new dendro.Bucketizer({
      ...io,
      handleInvalid,
      splits: [-1, 0.1, 1, 2.7, 5],
    }),
  encode: (io, mode) =>
    new dendro.OneHotEncoder({
      ...io,
      handleInvalid: mode === "keep" ? mode : "error",
    }),
  assemble: ({ inputCol, outputCol }, handleInvalid) =>
    new dendro.VectorAssembler({
      inputCols: [inputCol],
      outputCol,
      handleInvalid,
    }),
  "index slots": (io, handleInvalid) =>
    new dendro.VectorIndexer({ ...io, handleInvalid }),
  standardize: (io, mode) =>
    new dendro.StandardScaler({ ...io, withMean: mode === "keep" }),
  "min max": (io) => new dendro.MinMaxScaler({ ...io, min: -1, max: 2 }),
  slice: (io) => new dendro.VectorSlicer({ ...io, indices: [2, 0] }),
};

/** Stages in a row, and the types that they take. The model reads the last one's column. */
const CHAINS: [stages: string[], types: string[]][] = [
  [[], ALL],
  [["index", "assemble"], [...SCALARS, "long integer"]],
  [["index", "encode"], [...SCALARS, "long integer"]],
  [["impute"], NUMBERS],
  [["impute 1"], NUMBERS],
  [["impute", "impute 1", "index"], NUMBERS],
  [["bucket"], NUMBERS],
  [["bucket", "impute 1", "assemble"], NUMBERS],
  [["encode"], WHOLE],
  [["name", "index"], NUMBERS],
  [["assemble", "index slots"], [...NUMBERS, "vector"]],
  [["assemble", "standardize"], [...NUMBERS, "vector"]],
  [["impute", "assemble", "min max", "standardize"], ["double", "integer"]],
  [["assemble", "min max", "index slots"], ["double", "boolean"]],
  [["index", "assemble", "min max"], ["text", "date"]],
  [["index", "encode", "standardize"], ["text"]],
  [["slice", "min max"], ["vector"]],
];

const ESTIMATORS = Object.keys(dendro).filter((name) =>
  /(Classifier|Regressor)$/.test(name)
);

const random = new XorShiftRandom(13);
const pick = <T>(values: T[]) =>
  values[Math.floor(random.nextDouble() * values.length)];

function tableOf(type: string, rows: object[]) {
  const { typed, reading } = COLUMNS[type];
  const data = Dataset.fromRecords(rows, reading);
  return typed ? data.pipe(typed) : data;
}

/** A model whose prediction differs from one value of x to the next, as far as it can. */
async function fit(
  type: string,
  names: string[],
  mode: string,
  estimator: string,
  hasGaps: boolean,
) {
  const values = [...COLUMNS[type].seen, ...hasGaps ? [null] : []];
  const rows = Array.from({ length: 120 }, () => {
    const x = pick(values), rank = values.indexOf(x);
    return { x, label: estimator.endsWith("Regressor") ? 2 ** rank : rank % 2 };
  });
  const columns = ["x", ...names.map((_, i) => `made${i}`)];
  const stages = names.map((name, i) =>
    STAGES[name]({ inputCol: columns[i], outputCol: columns[i + 1] }, mode)
  );
  const trees = new dendro[estimator]({
    featuresCol: columns.at(-1),
    seed: 1,
    ...estimator.startsWith("AutoGBT") && { maxIter: 30 },
  });
  return await new dendro.Pipeline({ stages: [...stages, trees] }).fit(
    tableOf(type, rows),
  );
}

/** The answer, or null if it is refused with an error of that class. */
async function answerOf(
  ask: () => unknown,
  Refusal: typeof Error = DendroError,
) {
  try {
    return await ask() ?? null;
  } catch (error) {
    if (error.name === Refusal.name) return null;
    throw error;
  }
}

/** The prediction, if the trees that pictures show send the row to the same leaves as the fitted ones. */
function described(model, row) {
  const predictor = predictorOf(model, "test");
  const [shown, fitted] = [
    [predictor.description, describedRow(predictor, row, "test")],
    [predictor.fitted, featuresOfRow(predictor, row, "test")],
  ].map(([{ ensemble }, x]) =>
    ensemble.trees.map((root) =>
      leafNumberOf(root, leafFor(root, (i) => entryOf(x, i)))
    )
  );
  return `${shown}` === `${fitted}` ? model.predict(row) : "another leaf";
}

async function assertOneAnswer(model, type: string, place: string) {
  const { seen, unseen } = COLUMNS[type];
  const values = [...seen, ...unseen, ...type === "vector" ? [] : [null]];
  const rows = values.map((x, id) => ({ x, id }));
  const each = (ask, Refusal?) =>
    Promise.all(rows.map((row) => answerOf(() => ask(row), Refusal)));
  const expected = await each((row) => model.predict(row));
  assert.ok(
    expected.slice(0, seen.length).every((answer) => answer !== null),
    place,
  );
  const agrees = (path: string, answers: unknown[]) =>
    assert.deepEqual(
      answers.map((answer, i) => [values[i], answer]),
      expected.map((answer, i) => [values[i], answer]),
      `${path} is ${Deno.inspect(answers)} and predict ${
        Deno.inspect(expected)
      } for ${Deno.inspect(values)}: ${place}`,
    );

  // One refused row fails a whole table, so each of those joins the others in turn.
  const accepted = rows.filter(({ id }) => expected[id] !== null);
  const transformed = async (transformer, asTable) => {
    const score = async (batch) => {
      const scored = await transformer.transform(asTable(batch)).collect();
      return new Map(scored.map(({ id, prediction }) => [id, prediction]));
    };
    const answers = await score(accepted.toReversed());
    return await each(async (row) =>
      answers.get(row.id) ?? (await score([...accepted, row])).get(row.id)
    );
  };
  const typed = (batch) => tableOf(type, batch);
  agrees("transform", await transformed(model, typed));
  agrees("transform of records", await transformed(model, Dataset.fromRecords));

  const reloaded = await inFolder(async (folder) => {
    await model.save(`${folder}/model`);
    return await dendro.PipelineModel.load(`${folder}/model`);
  });
  agrees("the reloaded predict", await each((row) => reloaded.predict(row)));
  agrees("the reloaded transform", await transformed(reloaded, typed));

  // Where an imputer fills null but not NaN, pictures have no way for NaN, and refuse it.
  const pictured = await each((row) => described(model, row));
  agrees(
    "the described trees",
    pictured.map((answer, i) =>
      Number.isNaN(values[i]) ? answer ?? expected[i] : answer
    ),
  );
  agrees("JavaScript", await each((await moduleOf(model)).default, Error));
  const answers = inSqlite({ columns: [{ name: "x", type }], rows }, [
    dendro.toSql(model),
  ]).flat();
  // SQLite has no NaN; the full tests give one to the other databases. A long sum is added in runs.
  const isRounding = (answer, i) =>
    answer && Math.abs(answer / expected[i] - 1) < 1e-14;
  agrees(
    "SQL",
    answers.map((answer, i) =>
      Number.isNaN(values[i]) || isRounding(answer, i) ? expected[i] : answer
    ),
  );
}

const used = new Set<string>();
for (const [names, types] of CHAINS) {
  for (const type of types) {
    // The modes differ in what they refuse, and "skip" drops the rows that "error" refuses.
    const modes = names.length === 0
      ? ["keep"]
      : ["keep", pick(["error", "skip"])];
    const estimators = names.length === 0
      ? ESTIMATORS
      : modes.map(() => pick(ESTIMATORS));
    const hasGaps = type !== "vector" &&
      (names.length === 0 || names[0].startsWith("impute"));
    names.forEach((name) =>
      used.add(STAGES[name]({ inputCol: "x" }, "keep").constructor.name)
    );

    Deno.test(`one answer on ${type} through ${names.join(", ") || "no stage"}`, () =>
      capturing("warn", async () => {
        for (const [i, estimator] of estimators.entries()) {
          const mode = modes[i % modes.length];
          const model = await fit(type, names, mode, estimator, hasGaps);
          await assertOneAnswer(model, type, `${estimator}, ${mode}`);
        }
      }).then(() => {}));
  }
}

Deno.test("every feature stage is in one of the chains", () => {
  const stages = Object.keys(dendro).filter((name) =>
    dendro[name].spec?.sparkPackage === "feature" && !name.endsWith("Model")
  );
  assert.deepEqual([...used].sort(), stages.sort());
});
