/** Charts and reports of real tables and of awkward ones, for tests to measure. */

import * as dendro from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import { lazy } from "../../lib/common/lazy.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { projectPath } from "../../scripts/project.ts";

const { pl } = dendro;

async function fitted<M extends dendro.Transformer>(
  estimator: { fit(data: dendro.Data): Promise<M> },
  data: dendro.Data,
) {
  const [train, test] = dendro.Dataset.from(data).randomSplit([0.7, 0.3], 42);
  const model = await estimator.fit(train);
  return { model, train, test, predictions: model.transform(test) };
}

export const penguins = lazy(async () =>
  fitted(
    new dendro.DecisionTreeClassifier({ labelCol: "species", maxDepth: 3 }),
    await dendro.readCsv(projectPath("data", "penguins.csv")),
  )
);

export const cars = lazy(async () =>
  fitted(
    new dendro.RandomForestRegressor({ labelCol: "mpg", seed: 1 }),
    (await dendro.readCsv(projectPath("data", "cars.csv"))).drop("name"),
  )
);

export const churn = lazy(async () =>
  fitted(
    new dendro.GBTClassifier({ labelCol: "churn", maxIter: 40, maxDepth: 4 }),
    await dendro.readParquet(projectPath("data", "churn.parquet")),
  )
);

/** The penguins again, through indexers and an assembler. */
export const piped = lazy(async () => {
  const stages = [
    new dendro.StringIndexer({ inputCol: "species", outputCol: "kind" }),
    new dendro.StringIndexer({ inputCol: "island", outputCol: "place" }),
    new dendro.VectorAssembler({
      inputCols: ["place", "bill_length_mm", "body_mass_g"],
      outputCol: "features",
    }),
    new dendro.DecisionTreeClassifier({ labelCol: "kind", maxDepth: 3 }),
  ] as const;
  const data = await dendro.readCsv(projectPath("data", "penguins.csv"));
  return fitted(new dendro.Pipeline({ stages }), data.dropNulls());
});

export async function tuned(grid: Record<string, unknown[]>) {
  const estimator = new dendro.DecisionTreeRegressor({ labelCol: "mpg" });
  const builder = Object.entries(grid).reduce(
    (builder, [name, values]) =>
      builder.addGrid(estimator, name as "maxDepth", values as number[]),
    new dendro.ParamGridBuilder(),
  );
  return await new dendro.CrossValidator({
    estimator,
    estimatorParamMaps: builder.build(),
    evaluator: new dendro.RegressionEvaluator({ labelCol: "mpg" }),
  }).fit((await cars()).train);
}

export const AWKWARD = [
  "a.b[0]",
  `it's "so" \\`,
  "</text><img src=x onerror=alert(1)>",
  "constructor",
  "__proto__",
  "$x$ and $y$ datum.label",
  "東京都千代田区の年間平均気温と降水量の合計値",
  "The share of households that answered the second survey, first wave",
  "The share of households that answered the other survey, first wave",
  "tab\tand\x01control",
];

/** Rows whose class is the band that `x + y` lies in, give or take. */
function banded(classes: readonly string[], [x, y, label]: readonly string[]) {
  const random = new XorShiftRandom(1), rows = range(1500);
  const [xs, ys] = [0, 1].map(() => rows.map(() => random.nextDouble()));
  const labels = rows.map((i) => {
    const place = 0.8 * xs[i] + 0.15 * ys[i] + 0.05 * random.nextDouble();
    return classes[Math.floor(place * classes.length)];
  });
  return fitted(
    new dendro.DecisionTreeClassifier({ labelCol: label, maxDepth: 6 }),
    pl.DataFrame({ [x]: xs, [y]: ys, [label]: labels }),
  );
}

const numbered = (count: number) => range(count).map((i) => `class ${i + 1}`);
const twenty = lazy(() => banded(numbered(20), ["x", "y", "band"]));
const sixty = lazy(() => banded(numbered(60), ["x", "y", "band"]));
export const awkward = lazy(() => banded(AWKWARD, AWKWARD));
const keywords = lazy(() =>
  banded(["valueOf", "if"], ["constructor", "if", "toString"])
);

/** Predictions that miss by more as they grow. */
export function noisy(numRows: number, scale = 1) {
  const random = new XorShiftRandom(2);
  const bell = () => random.nextDouble() + random.nextDouble() - 1;
  const prediction = range(numRows).map(() => scale * (5 + 4 * bell()));
  const label = prediction.map((x) => x * (1 + 0.5 * bell() * bell()));
  return pl.DataFrame({ label, prediction });
}

const dated = lazy(() => {
  const rows = range(400);
  const data = dendro.Dataset.fromRecords(rows.map((i) => ({
    day: new Date(Date.UTC(2024, 0, 1 + i)),
    [AWKWARD[2]]: AWKWARD[i * 7 % 10],
    label: (i > 200 ? 5e6 : 1e6) + (i * 7 % 10) * 4e5,
    weight: 0.5 + i % 3,
  })));
  return fitted(
    new dendro.GBTRegressor({ weightCol: "weight", maxIter: 3 }),
    data,
  );
});

const constant = (Estimator: new () => dendro.Estimator, label: unknown[]) =>
  fitted(
    new Estimator(),
    pl.DataFrame({ x: range(label.length), y: range(label.length), label }),
  );

type Fitted = Awaited<ReturnType<typeof fitted>>;
type Plot = (fitted: Fitted) => Promise<dendro.Figure>;

const confusion: Plot = ({ predictions }) =>
  dendro.confusionMatrix(predictions);
const roc: Plot = ({ predictions }) => dendro.rocCurve(predictions);
const pr: Plot = ({ predictions }) => dendro.prCurve(predictions);
const residuals: Plot = ({ predictions }) => dendro.residuals(predictions);
const importances: Plot = ({ model }) => dendro.plotImportances(model);
const report: Plot = ({ model, test }) => dendro.report(model, test);
const thresholds = (options = {}): Plot => ({ predictions }) =>
  dendro.thresholdCurve(predictions, options);
const calibration = (options = {}): Plot => ({ predictions }) =>
  dendro.calibrationCurve(predictions, options);
const errorsBy = (by: string): Plot => async ({ model, test }) =>
  (await dendro.report(model, test, { by })).charts.by!;
/** The model beside a stump with an awkward name, or one chart of that. */
const comparison =
  (chart?: keyof dendro.ComparisonCharts): Plot =>
  async ({ model, train, test }) => {
    const { labelCol } = model.params as { labelCol: string };
    const Stump = "classes" in model
      ? dendro.DecisionTreeClassifier
      : dendro.DecisionTreeRegressor;
    const stump = await new Stump({ labelCol, maxDepth: 1 }).fit(train);
    const compared = await dendro.compare({
      constructor: model,
      [AWKWARD[2]]: stump,
    }, test);
    return chart ? compared.charts[chart]! : compared;
  };
const loss: Plot = ({ model, train, test }) =>
  dendro.plotLoss(model, { train, test });
const surface = (options = {}): Plot => ({ model, train }) =>
  dendro.plotDecisionSurface(model, train, options);

const CASES: Record<string, [() => Promise<Fitted>, Record<string, Plot>]> = {
  penguins: [penguins, {
    confusion,
    roc,
    pr,
    importances,
    surface: surface(),
    report,
  }],
  churn: [churn, {
    confusion,
    roc,
    pr,
    importances,
    loss,
    surface: surface(),
    report,
    thresholds: thresholds(),
    costs: thresholds({ costs: { falsePositive: 10, falseNegative: 60 } }),
    calibration: calibration(),
    "errors by tenure": errorsBy("tenure"),
    "compared curves": comparison("prCurve"),
  }],
  cars: [cars, {
    residuals,
    surface: surface(),
    report,
    comparison: comparison(),
    leads: comparison("leads"),
    "error curves": comparison("errorCurve"),
  }],
  piped: [piped, { confusion, surface: surface({ x: "island" }) }],
  twenty: [twenty, { confusion, roc, surface: surface() }],
  sixty: [sixty, { confusion, pr, surface: surface() }],
  awkward: [awkward, {
    confusion,
    roc,
    importances,
    surface: surface(),
    thresholds: thresholds({ positiveLabel: AWKWARD[2] }),
    calibration: calibration({ positiveLabel: AWKWARD[3] }),
    "errors by class": errorsBy(AWKWARD[2]),
    comparison: comparison(),
  }],
  keywords: [keywords, {
    surface: surface(),
    dependence: async ({ model, test }) =>
      (await dendro.partialDependence(model, test, { feature: "constructor" }))
        .figure,
    "errors by": errorsBy("toString"),
    importances,
    roc,
    permutations: async ({ model, test }) =>
      (await dendro.permutationImportance(model, test)).figure,
    shap: async ({ model, test }) =>
      (await dendro.shapValues(model, test)).figure,
    waterfall: async ({ model, test }) =>
      dendro.explain(model, (await test.collect())[0]).figure,
  }],
  dated: [dated, {
    loss,
    surface: surface(),
    turned: surface({ y: "day" }),
    "errors by day": errorsBy("day"),
    "loss by keyword": ({ model, train, test }) =>
      dendro.plotLoss(model, { constructor: train, if: test }),
    weighted: ({ predictions }) =>
      dendro.residuals(predictions, { weightCol: "weight" }),
  }],
  "one class": [
    () => constant(dendro.DecisionTreeClassifier, range(30).map(() => "same")),
    { report },
  ],
  "one number": [
    lazy(() =>
      constant(dendro.DecisionTreeRegressor, range(30).map(() => 2.5))
    ),
    { report, surface: surface(), comparison: comparison() },
  ],
};

/** How to draw each figure, by its name. */
export const GALLERY: Record<string, () => Promise<dendro.Figure>> = {
  ...Object.fromEntries(
    Object.entries(CASES).flatMap(([data, [fit, all]]) =>
      Object.entries(all).map((
        [name, plot],
      ) => [`${data} ${name}`, async () => plot(await fit())])
    ),
  ),
  "many residuals": () => dendro.residuals(noisy(20_000)),
  "tiny residuals": () => dendro.residuals(noisy(200, 1e-9)),
  "one parameter": async () =>
    dendro.plotTuning(await tuned({ maxDepth: [1, 2, 4, 8] })),
  "two parameters": async () =>
    dendro.plotTuning(
      await tuned({ maxDepth: [2, 3, 5, 8], minInstancesPerNode: [1, 10, 30] }),
    ),
  "three parameters": async () =>
    dendro.plotTuning(
      await tuned({
        maxDepth: [2, 3, 5],
        minInstancesPerNode: [1, 10, 30],
        minInfoGain: [0, 0.5, 2],
      }),
    ),
};
