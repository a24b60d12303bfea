/** The feature stages. */

import {
  type Case,
  learner,
  type Params,
  pipeline,
  stage,
  stageCase as fit,
  type StageSpec,
} from "../case.ts";

/** Makes stages that read one column or several, and write as many. */
const mapping =
  (className: string) => (input: string | string[], params?: Params) =>
    stage(className, {
      ...typeof input === "string"
        ? { inputCol: input, outputCol: `${input}Out` }
        : { inputCols: input, outputCols: input.map((name) => `${name}Out`) },
      ...params,
    });

const stringIndexer = mapping("StringIndexer");
const indexToString = mapping("IndexToString");
const vectorIndexer = mapping("VectorIndexer");
const imputer = mapping("Imputer");
const encoder = mapping("OneHotEncoder");
const bucketizer = mapping("Bucketizer");
const standardScaler = mapping("StandardScaler");
const minMaxScaler = mapping("MinMaxScaler");
const slicer = mapping("VectorSlicer");
const assembler = (inputCols: string[], params?: Params) =>
  stage("VectorAssembler", { inputCols, outputCol: "assembled", ...params });

const keep = { handleInvalid: "keep" };
const skip = { handleInvalid: "skip" };

/** Fits on one table, then meets another's invalid values in each of the given ways. */
function eachHandling(
  name: string,
  make: (params: Params) => StageSpec,
  ways = ["error", "skip", "keep"],
): Case[] {
  return ways.map((handleInvalid) =>
    fit(
      `${name} with handleInvalid "${handleInvalid}"`,
      "untidy",
      make({ handleInvalid }),
      { transforms: "unseen", isRefused: handleInvalid === "error" },
    )
  );
}

const SCALED_TABLES = ["numbers", "sparseAndDense"] as const;
const SPLITS = [-Infinity, 0, 0.1, 2.5, Infinity];

// deno-fmt-ignore
export const FEATURE_CASES: Case[] = [
  ...["frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"].map((stringOrderType) =>
    fit(`StringIndexer in the order ${stringOrderType}`, "untidy", stringIndexer("colour", { stringOrderType, ...keep }))
  ),
  fit("StringIndexer on integers, doubles and floats", "untidy", stringIndexer(["count", "length", "ratio"], keep)),
  fit("StringIndexer on a null", "untidy", stringIndexer("colour"), { isRefused: true }),
  fit("StringIndexer writing over a column", "untidy", stringIndexer("grade", { outputCol: "size" }), { isRefused: true }),
  fit("StringIndexer on a table without its input", "untidy", stringIndexer("colour"), { transforms: "oneRow" }),
  ...eachHandling("StringIndexer", (params) => stringIndexer("colour", params)),
  ...eachHandling("StringIndexer on two columns", (params) => stringIndexer(["colour", "size"], params)),

  fit("IndexToString with labels", "untidy", indexToString("grade", { labels: ["a", "b", "c", "d"] })),
  fit("IndexToString on fractions", "untidy", indexToString("ratio", { labels: ["a", "b", "c", "d"] })),
  fit("IndexToString from the column's attribute", "untidy", pipeline(stringIndexer("size", keep), indexToString("sizeOut"))),
  fit("IndexToString with too few labels", "untidy", indexToString("grade", { labels: ["a", "b"] }), { isRefused: true }),

  fit("VectorAssembler on numbers, booleans and vectors", "untidy", assembler(["ratio", "flag", "point", "grade"])),
  fit("VectorAssembler choosing sparse or dense", "sparseAndDense", assembler(["twoClasses", "features", "oftenZero"])),
  fit("VectorAssembler on categories", "untidy", pipeline(
    stringIndexer(["colour", "size"], keep),
    encoder("sizeOut"),
    assembler(["colourOut", "ratio", "sizeOutOut"]),
  )),
  fit("VectorAssembler on text", "untidy", assembler(["ratio", "size"], skip), { isRefused: true }),
  ...eachHandling("VectorAssembler", (params) => assembler(["count", "length", "grade"], params), ["error", "keep"]),
  fit("VectorAssembler skipping gaps", "untidy", assembler(["count", "length", "point"], skip)),

  fit("VectorIndexer with negative and constant slots", "untidy", vectorIndexer("point", { maxCategories: 3 })),
  fit("VectorIndexer with its default limit", "untidy", vectorIndexer("point")),
  fit("VectorIndexer on sparse rows", "sparseCategories", vectorIndexer("features", { maxCategories: 4 })),
  fit("VectorIndexer on named slots", "untidy", pipeline(
    stringIndexer("colour", keep),
    assembler(["colourOut", "flag", "grade", "ratio"]),
    vectorIndexer("assembled", { maxCategories: 4 }),
  )),
  ...eachHandling("VectorIndexer", (params) => vectorIndexer("point", { maxCategories: 3, ...params })),

  ...["mean", "median", "mode"].flatMap((strategy) => [
    fit(`Imputer by the ${strategy}`, "untidy", imputer(["count", "length"], { strategy }), { transforms: "unseen" }),
    fit(`Imputer of zeros by the ${strategy}`, "untidy", imputer(["count", "ratio", "length"], { strategy, missingValue: 0 })),
    fit(`Imputer of penguins by the ${strategy}`, "penguins", imputer(["bill_length_mm", "body_mass_g"], { strategy })),
  ]),

  fit("OneHotEncoder dropping the last category", "untidy", encoder("grade")),
  fit("OneHotEncoder with every category", "untidy", encoder("grade", { dropLast: false })),
  fit("OneHotEncoder on two indexed columns", "untidy", pipeline(stringIndexer(["colour", "size"], skip), encoder(["colourOut", "sizeOut"]))),
  fit("OneHotEncoder on fractions", "untidy", encoder("ratio"), { isRefused: true }),
  ...eachHandling("OneHotEncoder", (params) => encoder("grade", params), ["error", "keep"]),
  ...eachHandling("OneHotEncoder with every category", (params) => encoder("grade", { dropLast: false, ...params }), ["keep"]),

  fit("Bucketizer with values on its splits", "untidy", bucketizer("grade", { splits: [0, 1, 2.5, 3] })),
  fit("Bucketizer on two columns", "untidy", bucketizer(["count", "ratio"], { splitsArray: [[-1, 2, 10], SPLITS] })),
  fit("Bucketizer on a value out of range", "untidy", bucketizer("grade", { splits: [0, 1, 2], ...keep }), { isRefused: true }),
  ...eachHandling("Bucketizer", (params) => bucketizer("length", { splits: SPLITS, ...params })),

  ...[{}, { withMean: true }, { withMean: true, withStd: false }].flatMap((params) =>
    SCALED_TABLES.map((table) => fit(`StandardScaler with ${JSON.stringify(params)} on ${table}`, table, standardScaler("features", params)))
  ),
  fit("StandardScaler on a constant slot", "untidy", standardScaler("point"), { transforms: "unseen" }),
  fit("StandardScaler on one row", "oneRow", standardScaler("features", { withMean: true })),
  ...[{}, { min: -1, max: 2.5 }].flatMap((params) =>
    SCALED_TABLES.map((table) => fit(`MinMaxScaler with ${JSON.stringify(params)} on ${table}`, table, minMaxScaler("features", params)))
  ),
  fit("MinMaxScaler on a constant slot", "untidy", minMaxScaler("point"), { transforms: "unseen" }),
  fit("MinMaxScaler on NaN", "untidy", pipeline(assembler(["length", "count"], keep), minMaxScaler("assembled"))),
  fit("MinMaxScaler with min above max", "untidy", minMaxScaler("point", { min: 2 }), { isRefused: true }),
  fit("MinMaxScaler on vectors of another size", "numbers", minMaxScaler("features"), { transforms: "oneRow", isRefused: true }),
  ...[standardScaler("features", { withMean: true }), minMaxScaler("features")].map((scaler) =>
    fit(`a tree behind ${scaler.className}`, "categories", pipeline(
      scaler,
      learner("DecisionTreeClassifier", { featuresCol: "featuresOut", labelCol: "fourClasses" }),
    ), { split: { weights: [0.7, 0.3], seed: 5 } })
  ),

  fit("VectorSlicer on sparse and dense vectors", "sparseAndDense", slicer("features", { indices: [7, 0, 3] })),
  fit("VectorSlicer by position and by name", "untidy", pipeline(
    stringIndexer("size", keep),
    assembler(["sizeOut", "point", "grade"]),
    slicer("assembled", { indices: [4], names: ["point_1", "sizeOut"] }),
  )),
  fit("VectorSlicer with no slots", "untidy", slicer("point"), { isRefused: true }),
  fit("VectorSlicer past the last slot", "numbers", slicer("features", { indices: [6] }), { isRefused: true }),
  ...[{ names: ["age"] }, { indices: [0], names: ["grade"] }].map((params) =>
    fit(`VectorSlicer with ${JSON.stringify(params)}`, "untidy", pipeline(assembler(["grade", "flag"]), slicer("assembled", params)), { isRefused: true })
  ),
];
