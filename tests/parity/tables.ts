/**
 * The cases' inputs. Generated tables use only exactly rounded arithmetic, so that they
 * are the same on every machine and need no storing.
 */

/** Spark's names for column types. */
export type ColumnType =
  | "double"
  | "float"
  | "int"
  | "bigint"
  | "boolean"
  | "string"
  | "date"
  | "timestamp"
  | "vector";

/** A file in data/, or columns of values. Dates and timestamps are milliseconds. */
export type Table = { file: string } | { columns: Record<string, Column> };

export interface Column {
  type: ColumnType;
  values: unknown[];
}

/** Draws from [0, 1). */
type Random = () => number;

/** The Park-Miller generator. */
function seeded(seed: number): Random {
  const modulus = 2147483647;
  let state = seed * 1234567 % modulus;
  return () => (state = state * 48271 % modulus) / modulus;
}

const times = <T>(length: number, make: (i: number) => T): T[] =>
  Array.from({ length }, (_, i) => make(i));
const below = (limit: number, random: Random) => Math.floor(random() * limit);
const bell = (random: Random) => random() + random() + random() - 1.5;
const tenths = (value: number) => Math.round(value * 10) / 10;
const column = (type: ColumnType, values: unknown[]) => ({ type, values });
const doubles = (values: unknown[]) => column("double", values);
const vectors = (values: unknown[]) => column("vector", values);

function sparse(dense: number[]) {
  const indices = [...dense.keys()].filter((i) => dense[i] !== 0);
  return { size: dense.length, indices, values: indices.map((i) => dense[i]) };
}

/** How to draw a row's features, and what they say of its labels (about -1 to 1). */
interface Population {
  draw(random: Random): number[];
  signal(features: number[]): number;
  store?(features: number[], row: number): unknown;
}

/** Features, with three labels, three kinds of weight, a validation mark and a fold. */
function sample(numRows: number, population: Population): Table {
  const { draw, signal, store = (features) => features } = population;
  const random = seeded(numRows);
  const each = (make: () => unknown) => times(numRows, make);
  const features = times(numRows, () => draw(random));
  const targets = features.map((row) => signal(row) + bell(random) / 2);
  const classOf = (y: number) => [-0.5, 0, 0.4].filter((x) => y > x).length;
  return {
    columns: {
      features: vectors(features.map(store)),
      twoClasses: doubles(targets.map((y) => Number(y > 0.1))),
      fourClasses: doubles(targets.map(classOf)),
      target: doubles(targets.map((y) => 10 * y + 3)),
      whole: doubles(each(() => 1 + below(4, random))),
      fractional: doubles(each(() => 0.05 + 2 * random())),
      oftenZero: doubles(each(() => below(3, random) * 0.7)),
      isValidation: column("boolean", each(() => random() < 0.3)),
      fold: column("int", each(() => below(3, random))),
    },
  };
}

/** Even, bell-shaped, repeating, few-valued, long-tailed and mostly zero. */
const NUMBERS: Population = {
  draw: (random) => [
    random(),
    bell(random),
    tenths(4 * bell(random)),
    below(5, random),
    1 / (random() + 0.001),
    random() < 0.7 ? 0 : bell(random),
  ],
  signal: ([a, b, c, d, e, f]) =>
    a - 0.5 + b * c / 3 + (d % 2 - 0.4) / 2 + (e > 4 ? 0.3 : -0.1) + f,
};

function mostlyZero(size: number): Population {
  const entry = (random: Random) =>
    random() < 0.75 ? 0 : Math.round(300 * bell(random)) / 100;
  return {
    draw: (random) => times(size, () => entry(random)),
    signal: (x) => (x[0] - x[3] + x[5] * x[6] + Math.abs(x[size - 1])) / 2,
    store: sparse,
  };
}

/** Categories of unequal size and in no order, then one continuous feature. */
function categories(...arities: number[]): Population {
  const category = (arity: number, random: Random) =>
    Math.floor(arity * (random() < 0.5 ? random() : random() * random()));
  const effect = (value: number, i: number) => (value * 7 + i * 3) % 11 - 5;
  return {
    draw: (random) => [...arities.map((n) => category(n, random)), random()],
    signal: (x) =>
      arities.reduce((sum, _, i) => sum + effect(x[i], i) / 12, 0) +
      x[arities.length] / 2,
  };
}

/** A feature, its copy, its mirror image and a coarser pair: many gains tie. */
const DUPLICATES: Population = {
  draw(random) {
    const [fine, coarse] = [below(20, random), below(3, random)];
    return [fine, fine, -fine, coarse, coarse];
  },
  signal: (x) => x[0] % 7 / 5 + x[3] / 3 - 1,
};

/**
 * Weights near 1e5, on features of a few values each side of 0. Their sum rounds by more than
 * Spark allows for, and Spark takes what is missing for rows with the value 0.
 */
function heavilyWeighted(numValues: number): Table {
  const random = seeded(numValues), numRows = 150;
  // Scala has one hash for integers, one for long integers, one for floats and one for the rest.
  const pools = times(4, () => [1, 3e9 + 1, 1 / 8, 0.1]).flat().map((unit) =>
    times(numValues, (i) => (i % 2 ? unit : -unit) * (1 + below(99, random)))
  );
  const each = (make: () => unknown) => times(numRows, make);
  const features = () => pools.map((pool) => pool[below(numValues, random)]);
  return {
    columns: {
      features: vectors(each(features)),
      label: doubles(each(() => below(3, random))),
      weight: doubles(each(() => 1e5 * (0.5 + random()))),
    },
  };
}

function labelled(features: unknown[], labels: number[]): Table {
  return { columns: { features: vectors(features), label: doubles(labels) } };
}

/** The MLlib guide's categories A, B and C, whose shares of class 1 are 0.2, 0.6 and 0.4. */
function guideCategories(sizes: number[]): Table {
  const rows = [1, 3, 2].flatMap((fifths, category) =>
    times(sizes[category], (i) => ({ category, label: +(i % 5 < fifths) }))
  );
  return labelled(
    rows.map(({ category }) => [category]),
    rows.map(({ label }) => label),
  );
}

/** A classifier's and a regressor's output, with scores rounded to 1 / `steps`. */
function predictions(numRows: number, steps: number): Table {
  const random = seeded(numRows);
  const classes = times(numRows, () => below(4, random));
  const probabilities = classes.map((label) => {
    const odds = times(4, (k) => below(9, random) + (k === label ? 3 : 0));
    const total = odds.reduce((sum, odd) => sum + odd);
    // Now and then the true class gets nothing, which log loss must clamp.
    const isBlind = random() < 0.02;
    return odds.map((odd, k) => isBlind ? +(k !== label) / 3 : odd / total);
  });
  const scores = classes.map((label) =>
    Math.round((label % 2 / 2 + bell(random)) * steps) / steps + 2
  );
  const targets = times(numRows, () => 50 + 20 * bell(random));
  return {
    columns: {
      label: doubles(classes),
      prediction: doubles(probabilities.map((p) => p.indexOf(Math.max(...p)))),
      probability: vectors(probabilities),
      twoClasses: doubles(classes.map((label) => label % 2)),
      score: doubles(scores),
      rawPrediction: vectors(scores.map((score) => [-score, score])),
      target: doubles(targets),
      estimate: doubles(targets.map((y) => 0.9 * y + 8 * random())),
      weight: doubles(times(numRows, () => 3 * random())),
    },
  };
}

/** A key that takes each of `values` several times, and a unique id in no order. */
function keyed(type: ColumnType, values: unknown[]): Table {
  const random = seeded(values.length);
  const keys = times(101, () => values[below(values.length, random)]);
  const ids = times(101, (i) => i * 37 % 101);
  return { columns: { key: column(type, keys), id: column("int", ids) } };
}

const DAY = 86_400_000;
const SHORT_ZERO = { size: 2, indices: [], values: [] };

// deno-fmt-ignore
const UNTIDY = {
  colour: column("string", ["red", "blue", "red", "Green", null, "blue", "é", "red", "😀", "～"]),
  size: column("string", ["S", "M", "M", "L", "L", "S", "S", null, "M", "XL"]),
  count: column("int", [10, 9, null, 10, 2, -1, 2, 0, 7, 0]),
  length: doubles([0.1, NaN, 2.5, null, 1e7, 2.5, -3, 0, 0.1, 0.0001]),
  ratio: column("float", [0.1, 0.1, 0.25, 1.5, 0, 0, 3, 0.7, 0.1, 0]),
  flag: column("boolean", [true, false, true, true, false, false, true, false, true, false]),
  grade: doubles([0, 2, 1, 1, 0, 3, 2, 0, 1, 0]),
  point: vectors([
    [-1, 0, 5], [0, 1, 5], sparse([2, 0, 5]), [2, 3, 5], sparse([0, 0, 5]),
    [-1, 4.5, 5], [0, 7, 5], sparse([0, 8, 5]), [2, 1, 5], [0, 0, 5],
  ]),
};

/** The same columns with values that `UNTIDY` lacks. */
const UNSEEN = {
  colour: column("string", ["red", "violet", "blue", null]),
  size: column("string", ["XS", "M", "L", "S"]),
  count: column("int", [null, 3, 10, -1]),
  length: doubles([NaN, 2.5, null, 4]),
  ratio: column("float", [0.1, 2, 0, 3]),
  flag: column("boolean", [true, true, false, false]),
  grade: doubles([3, 4, 0, 9]),
  point: vectors([[2, 9, 5], [1, 0, 5], sparse([0, 2, 0]), [0, 1, 6]]),
};

export const TABLES = {
  sample: { file: "sample_libsvm_data.txt" },
  penguins: { file: "penguins.csv" },
  cars: { file: "cars.csv" },
  churn: { file: "churn.parquet" },

  numbers: sample(600, NUMBERS),
  fewNumbers: sample(20, NUMBERS),
  // Thresholds come from about 10,000 rows, drawn one way above a share of 0.4 and
  // another way from there down.
  numbers12k: sample(12_000, NUMBERS),
  numbers25k: sample(25_000, NUMBERS),
  numbers33k: sample(33_000, NUMBERS),
  // Over a million values, which is work enough to be shared among threads.
  wide: sample(44_000, {
    ...NUMBERS,
    draw: (random) => times(4, () => NUMBERS.draw(random)).flat(),
  }),
  sparse: sample(500, mostlyZero(40)),
  sparse27k: sample(27_000, mostlyZero(8)),
  sparseAndDense: sample(400, {
    ...mostlyZero(10),
    store: (features, row) => row % 3 ? sparse(features) : features,
  }),
  categories: sample(900, categories(2, 3, 4, 5, 6, 9)),
  sparseCategories: sample(700, { ...categories(2, 4, 7), store: sparse }),
  categories14k: sample(14_000, categories(3, 5, 12)),
  loneCategory: sample(300, categories(1, 3)),
  manyCategories: sample(3000, categories(40, 300)),
  duplicates: sample(400, DUPLICATES),
  // Scala orders a map of up to four keys in one way, and a larger one in another.
  heavyOn4Values: heavilyWeighted(4),
  heavyOn14Values: heavilyWeighted(14),

  equalGuideCategories: guideCategories([100, 100, 100]),
  unequalGuideCategories: guideCategories([200, 50, 200]),
  // Each split of these two peels one row off, so the tree is as deep as it may be.
  alternating: labelled(times(64, (i) => [i]), times(64, (i) => i % 2)),
  powers: labelled(
    times(40, (i) => [i]),
    times(40, (i) => Number(4n ** BigInt(i)) / 1e9),
  ),
  identicalLargeLabels: labelled(
    times(200, (i) => [i * 37 % 101, i % 7]),
    times(200, () => 1e9 + 0.1),
  ),
  twoLargeLabels: labelled(
    times(200, (i) => [i * 37 % 101, i % 7]),
    times(200, (i) => i % 7 < 3 ? 123456789.123 : 123456790.7),
  ),
  exclusiveOr: labelled(
    times(40, (i) => [i % 2, i >> 1 & 1]),
    times(40, (i) => (i ^ i >> 1) & 1),
  ),
  farApart: labelled(
    [-1e12, -1e-9, -0, 0, 1e-9, 1, 1 + Number.EPSILON, 3e7, 1e12].map((
      x,
    ) => [x]),
    [0, 1, 0, 0, 1, 0, 1, 0, 1],
  ),
  constantFeatures: labelled(times(9, () => [0, 7]), times(9, (i) => i % 2)),
  oneClass: labelled(times(9, (i) => [i]), times(9, () => 0)),
  absentClasses: labelled(times(30, (i) => [i]), times(30, (i) => i % 3 * 3)),
  oneRow: labelled([[1, 2]], [1]),

  predictions: predictions(400, 10),
  manyScores: predictions(5000, 1e6),
  untidy: { columns: UNTIDY },
  unseen: { columns: UNSEEN },

  doubleKeys: keyed("double", [null, NaN, Infinity, -Infinity, -0, 0, -2, 1e7]),
  floatKeys: keyed("float", [null, NaN, 0.1, -0.1, 1e-5, 3]),
  intKeys: keyed("int", [null, -2147483648, -1, 0, 9, 10, 2147483647]),
  longKeys: keyed("bigint", [null, 1 - 2 ** 53, -1, 2 ** 32, 2 ** 53 - 1]),
  booleanKeys: keyed("boolean", [null, true, false]),
  // By UTF-8 bytes "～" comes before "😀"; by JavaScript's `<`, after.
  textKeys: keyed("string", [null, "", "a", "B", "ab", "é", "～", "😀", "10"]),
  dateKeys: keyed("date", [null, -400 * DAY, 0, 11_016 * DAY, 20_000 * DAY]),
  timeKeys: keyed("timestamp", [null, -1500, 0, 1.7e12, 1.7e12 + 120]),
  vectorKeys: keyed("vector", [
    ...[[0, 0], [0, 1], [-1, 5], [1, -2]],
    ...[SHORT_ZERO, sparse([0, 1]), sparse([3, 0]), sparse([-3, 2])],
  ]),
  awkwardText: {
    columns: {
      "a header of more than twenty characters": column("string", [
        "exactly twenty chars",
        "twenty-one characters",
        "two\nlines\tand a tab",
      ]),
      名前: column("string", ["決定木", "", "木と森と林と木と森と林と木"]),
      x: doubles([1e-3, 9.9e-4, 123456789.125]),
    },
  },
} satisfies Record<string, Table>;

export type TableName = keyof typeof TABLES;
