import type { DatePart } from "../common/date_parts.ts";
import type { Label } from "../common/value.ts";
import type { Ensemble, Interval } from "./ensemble.ts";

/** Where a continuous feature was cut into bins. */
export interface BinEdges {
  /** Ascending. Bin `i` holds the values above threshold `i - 1`, up to threshold `i`. */
  readonly thresholds: readonly number[];
  /** The least training value. In format 1, the least in the sample that the thresholds came from. */
  readonly min: number;
  /** The greatest, likewise. */
  readonly max: number;
  /** Whether every sampled value was a whole number. */
  readonly whole: boolean;
  /**
   * For each threshold that the trees use, the nearest training values: the greatest that goes
   * left, and the least that goes right. Any number from the first to below the second splits the
   * training rows alike. Not known for a model in format 1, or from a cluster.
   */
  readonly gaps?: ReadonlyMap<number, readonly [below: number, above: number]>;
}

/** A feature in the user's terms. */
export interface Feature {
  /** The column's name, or `feature 3` for a slot that has none. */
  readonly name: string;
  /** Dates and timestamps are milliseconds since 1970, in UTC. */
  readonly kind: "number" | "date" | "timestamp" | "category";
  /** The name of each category, by its number, if known. */
  readonly categories?: readonly string[];
  /** Known for a continuous feature that a model trained here splits on. */
  readonly edges?: BinEdges;
  /** What the feature is where an imputer has filled a gap. */
  readonly imputed?: number;
  /** Behind a scaler: how far rounding may have moved a threshold on its way back to the column's units. */
  readonly thresholdError?: number;
  /** For an Auto model's feature that is made of a date or timestamp. */
  readonly datePart?: { readonly column: string; readonly part: DatePart };
  /** What a slot of a one-hot vector stands for. All of a vector's slots share `firstFeature`. */
  readonly oneHot?: {
    readonly column: string;
    readonly category: string;
    readonly firstFeature: number;
  };
}

/** A model as plain data in the user's terms: all that a picture or an explanation needs. */
export interface ModelDescription {
  /** The model's class, such as `"DecisionTreeClassificationModel"`. */
  readonly title: string;
  readonly ensemble: Ensemble;
  readonly interval?: Interval;
  readonly features: readonly Feature[];
  /** The name of the label column. */
  readonly target: string;
  /** What each class is called, by its number. Empty for regression. */
  readonly classes: readonly Label[];
  readonly hasClassWeights?: boolean;
  /** For an Auto model, the settings that its fit chose, less those that it was given. */
  readonly chosen?: Readonly<Record<string, number | string>>;
  /** What its fit told the user. */
  readonly notices: readonly string[];
  /** A classifier predicts the class with the largest probability over its threshold. */
  readonly thresholds?: readonly number[];
}
