import type { Label } from "../common/value.ts";
import type { Output } from "./output.ts";

/** What one feature added for one row. */
export interface Contribution {
  /** The feature's name. */
  readonly feature: string;
  /** The row's value as the trees read it, in words: a number, a category, a date or `missing`. */
  readonly value: string;
  /** The SHAP value. */
  readonly amount: number;
}

/** The numbers and words of one row's explanation. */
export interface Reasons extends Output {
  /** The predicted number, or the predicted class by its name. */
  readonly prediction: Label;
  /** The conditions that lead to the row's leaf in one tree, merged as in `rules`. */
  readonly path: readonly string[];
  /** The mean of the explained number over the training rows. */
  readonly baseValue: number;
  /** The explained number for this row: `baseValue` and all contributions. */
  readonly value: number;
  /** One for each feature that the trees ask about, the largest in size first. */
  readonly contributions: readonly Contribution[];
}
