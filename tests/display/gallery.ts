/** Trees that are hard to draw, each from a real fit. */

import {
  Dataset,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  type Figure,
  GBTClassifier,
  RandomForestRegressor,
  readCsv,
  readLibsvm,
  readParquet,
  type Transformer,
} from "@dendro/dendro";
import { range } from "../../lib/common/arrays.ts";
import { lazy } from "../../lib/common/lazy.ts";
import { XorShiftRandom } from "../../lib/common/spark_random.ts";
import { plotTree, type PlotTreeOptions } from "../../lib/report/plot_tree.ts";
import { projectPath } from "../../scripts/project.ts";

/** One tree of the gallery. */
export interface GalleryTree {
  /** What is hard about it. */
  readonly name: string;
  /** Fits its model, once, and draws it with any further options. */
  draw(options?: PlotTreeOptions): Promise<Figure>;
}

function galleryTree(
  name: string,
  fit: () => Promise<Transformer>,
  options: PlotTreeOptions = {},
): GalleryTree {
  const model = lazy(fit);
  return {
    name,
    draw: async (more) =>
      plotTree(await model(), {
        ...options,
        ...more,
      }),
  };
}

/** Made-up rows, the same every time. */
function madeUp(
  count: number,
  row: (random: () => number, i: number) => Record<string, unknown>,
): Dataset {
  const generator = new XorShiftRandom(1);
  return Dataset.fromRecords(
    range(count).map((i) => row(() => generator.nextDouble(), i)),
  );
}

function classified(
  data: Dataset,
  labelCol: string,
  maxDepth: number,
  more = {},
): Promise<Transformer> {
  return new DecisionTreeClassifier({ labelCol, maxDepth, ...more }).fit(data);
}

function regressed(
  data: Dataset,
  labelCol: string,
  maxDepth: number,
  more = {},
): Promise<Transformer> {
  return new DecisionTreeRegressor({ labelCol, maxDepth, ...more }).fit(data);
}

function pick<T>(choices: readonly T[], share: number): T {
  return choices[Math.floor(share * choices.length)];
}

const penguins = () => readCsv(projectPath("data", "penguins.csv"));
const cars = async () =>
  (await readCsv(projectPath("data", "cars.csv"))).drop("name");
const churn = () => readParquet(projectPath("data", "churn.parquet"));
const deepChurn = lazy(async () => classified(await churn(), "churn", 12));

const DAY = 86_400_000;
const SENTENCE =
  "How satisfied were you, all in all, with the way that we handled your last request";

export const GALLERY: readonly GalleryTree[] = [
  galleryTree(
    "three classes",
    async () => classified(await penguins(), "species", 3),
  ),
  galleryTree("regression", async () => regressed(await cars(), "mpg", 3)),
  galleryTree("a deep tree", deepChurn),
  galleryTree("five whole levels", deepChurn, { maxDepth: 5 }),
  galleryTree("a subtree", deepChurn, { root: 5 }),
  galleryTree(
    "one row's path",
    async () => classified(await penguins(), "species", 4),
    {
      highlight: {
        island: "Dream",
        bill_length_mm: 46.5,
        bill_depth_mm: null,
        flipper_length_mm: 195,
        body_mass_g: 3650,
        sex: "female",
        year: 2008,
      },
    },
  ),
  galleryTree(
    "a single leaf",
    async () => classified(await penguins(), "species", 0),
  ),
  galleryTree(
    "a random forest",
    async () =>
      new RandomForestRegressor({ labelCol: "mpg", numTrees: 10 }).fit(
        await cars(),
      ),
  ),
  galleryTree(
    "a boosted classifier's later tree",
    async () =>
      new GBTClassifier({ labelCol: "churn", maxIter: 5, maxDepth: 3 }).fit(
        await churn(),
      ),
    { tree: 4 },
  ),
  galleryTree(
    "features without names",
    async () =>
      classified(
        await readLibsvm(projectPath("data", "sample_libsvm_data.txt")),
        "label",
        5,
      ),
  ),
  galleryTree(
    "a lopsided tree",
    () =>
      regressed(
        madeUp(240, (_, i) => ({ step: i % 24, size: 4 ** (i % 24) })),
        "size",
        20,
      ),
    { maxDepth: 12 },
  ),
  galleryTree("long names", () =>
    classified(
      madeUp(900, (random) => {
        const [a, b, c] = [random(), random(), random()];
        return {
          [`${SENTENCE}?`]: pick([
            "Neither satisfied nor dissatisfied",
            "Extremely dissatisfied indeed",
            "Fine",
          ], a),
          ["W".repeat(60)]: b,
          average_monthly_account_balance_over_the_last_twelve_months_eur: c *
            1e9,
          [SENTENCE.repeat(3)]: pick([
            "Will certainly recommend us to friends and family",
            "M".repeat(50),
          ], (a + b + c) / 3),
        };
      }),
      SENTENCE.repeat(3),
      3,
    )),
  galleryTree("many scripts", () =>
    classified(
      madeUp(900, (random) => {
        const [a, b, c] = [random(), random(), random()];
        return {
          "お住まいの都道府県（引っ越し前の住所を含む）": pick([
            "東京都",
            "北海道",
            "서울특별시",
            "Жёлтые Воды",
            "🌲🌳🌴",
          ], a),
          "年收入（万元）": Math.round(b * 900),
          "גיל": c * 80,
          判定: pick([
            "承認しない（書類が不足しているため）",
            "قيد المراجعة",
            "승인 ✅",
          ], (a + b + c) / 3),
        };
      }),
      "判定",
      3,
    )),
  galleryTree("names that look like markup", () =>
    classified(
      madeUp(400, (random) => {
        const [a, b] = [random(), random()];
        return {
          '</text><a href="x">': pick([
            "<b>",
            "&amp;",
            "two\nlines",
            "",
            "\x01",
          ], a),
          "$price$ [a.b]": b,
          "<y>": pick(["]]>", "'\""], (a + b) / 2),
        };
      }),
      "<y>",
      3,
    )),
  galleryTree("50 categories in a split", () =>
    regressed(
      madeUp(5000, (random) => {
        const shop = Math.floor(random() ** 1.5 * 100);
        return {
          shop: `Shop ${shop}`,
          sales: 1000 * (shop * 37 % 100) + 9000 * random(),
        };
      }),
      "sales",
      3,
    )),
  galleryTree("20 classes", () =>
    classified(
      madeUp(4000, (random) => {
        const [x, y] = [random(), random()];
        const cell = 5 * Math.floor(4 * y) + Math.floor(5 * x);
        return { x: x + 0.1 * random(), y, district: `District ${cell + 1}` };
      }),
      "district",
      6,
    )),
  galleryTree("dates, booleans and missing values", () =>
    classified(
      madeUp(3000, (random) => {
        const [day, hour, score] = [random(), random(), random()];
        const member = random() < 0.4, answered = random() < 0.7;
        return {
          last_seen: new Date(Date.UTC(2024, 0) + Math.floor(day * 700 * DAY)),
          paid_at: hour < 0.1
            ? null
            : new Date(Date.UTC(2024, 5) + Math.floor(hour * DAY)),
          member,
          score: answered ? score : null,
          renewed: answered
            ? (member ? day > 0.3 : hour > 0.6)
            : random() < 0.05,
        };
      }),
      "renewed",
      4,
    )),
  galleryTree("a rare class, and a notice", () =>
    classified(
      madeUp(4000, (_, i) => ({
        visitor: `visitor ${i}`,
        source: ["ads", "mail", "search", "social"][i % 4],
        outcome: i >> 2 < [1, 4, 9, 14][i % 4] ? "bought" : "left",
      })),
      "outcome",
      2,
      { pruneTree: false },
    )),
  galleryTree("huge, tiny and skewed numbers, with weights", () =>
    regressed(
      madeUp(2000, (random) => {
        const [a, b, c] = [random(), random(), random()];
        return {
          income: Math.exp(30 * a * a),
          dose: -1e-9 * b,
          latitude: 40.7123 + c / 1e4,
          weight: 0.1 + random(),
          value: -1e12 - 1e9 * (a + b + c),
        };
      }),
      "value",
      3,
      { weightCol: "weight" },
    )),
];
