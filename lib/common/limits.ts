import { DendroError } from "./error.ts";

/** The most that Dendro takes on one machine. Past one of them it refuses before allocating. */
export const LIMITS = {
  /** Slots in a feature vector. */
  features: 10_000_000,
  /** Classes of a label. */
  classes: 10_000,
  /** Categories of one column. */
  categories: 1_000_000,
  /** Bins of one feature. */
  bins: 1_000_000,
  /** Trees of a forest, or rounds of boosting that does not stop by itself. */
  trees: 1_000_000,
  /** Folds of a cross-validation. */
  folds: 100_000,
  /** Threads of one job. */
  threads: 1024,
  /** Rows times features of dense data, or stored entries of sparse data. */
  cellsInMemory: 1_500_000_000,
  /** Bytes of one file that is held whole. Parsing goes wrong in an array of over 2 GiB. */
  fileBytes: 2_000_000_000,
  /** Bytes of packed data once it is unpacked. */
  unpackedBytes: 4_000_000_000,
} as const;

const USE_A_CLUSTER = "use a Spark cluster through connectSpark()";

const ADVICE: Readonly<Record<keyof typeof LIMITS, [string, string]>> = {
  features: ["features", "number the features without gaps, or keep fewer"],
  classes: ["classes", "merge rare classes, or use a regressor for quantities"],
  categories: ["categories", "merge rare values, or leave the column out"],
  bins: ["bins", "lower maxBins"],
  trees: ["trees", "a few hundred are usually enough"],
  folds: ["folds", "5 or 10 are usually enough"],
  threads: ["threads", "leave threads out, to use one for each core"],
  cellsInMemory: ["cells", `keep fewer rows or columns, or ${USE_A_CLUSTER}`],
  fileBytes: ["bytes", `save it as Parquet in parts, or ${USE_A_CLUSTER}`],
  unpackedBytes: ["bytes", `read a part of it, or ${USE_A_CLUSTER}`],
};

/**
 * Refuses a `count` that is past its limit.
 *
 * @param act The words after "Cannot" in the message.
 * @param subject What has that many, such as `column "city"`.
 */
export function checkLimit(
  act: string,
  limit: keyof typeof LIMITS,
  count: number,
  subject = "the data",
): void {
  if (count <= LIMITS[limit]) return;
  const [unit, fix] = ADVICE[limit];
  const [found, most] = [count, LIMITS[limit]]
    .map((number) => number.toLocaleString("en-US"));
  throw new DendroError(
    `Cannot ${act}: ${subject} has ${found} ${unit}, ` +
      `over the limit of ${most}; ${fix}`,
  );
}
