// A control that edits one raw value of a row in a page, and what the model's features then are.

import { type DatePart, datePartOf } from "../common/date_parts.ts";
import { applyStep, type Nullable, type Step } from "./step.ts";

interface FieldBase {
  readonly name: string;
  /** The features that are made of it. */
  readonly features: readonly number[];
  /** The value that it starts with. */
  readonly start: Nullable;
}

/** Its value is a position in `choices`. */
export interface ChoiceField extends FieldBase {
  readonly kind: "choice";
  readonly choices: readonly {
    readonly name: string;
    /** One for each of the features. */
    readonly values: readonly number[];
  }[];
}

/** Its value is a number, or milliseconds since 1970, or null where it is left empty. */
export interface QuantityField extends FieldBase {
  readonly kind: "number" | "date" | "timestamp";
  /** How each of the features is computed. */
  readonly formulas: readonly {
    readonly part?: DatePart;
    readonly steps: readonly Step[];
    /** Whether the splits know where a gap goes once it is filled, so that it can stay a gap. */
    readonly keepsGap: boolean;
  }[];
  /** For a slider: from below the least threshold to above the greatest. */
  readonly range: readonly [number, number];
  readonly isWhole: boolean;
}

export type RowField = ChoiceField | QuantityField;

/** The value of each of a field's features; undefined if a stage refuses the field's value. */
export function featureValuesOf(
  field: RowField,
  value: Nullable,
): readonly number[] | undefined {
  if (field.kind === "choice") return field.choices[value!].values;
  const values = field.formulas.map(({ part, steps, keepsGap }) =>
    keepsGap && value === null ? null : steps.reduce<Nullable | undefined>(
      (x, step) => x === undefined ? x : applyStep(step, x),
      part && value !== null ? datePartOf(part, value) : value,
    )
  );
  return values.includes(undefined) ? undefined : values.map((x) => x ?? NaN);
}
