import { nullMask } from "../data/polars.ts";
import type { ScalarColumn } from "../data/scalar_column.ts";
import { applyStep, type Nullable, type Step } from "../pipeline/step.ts";

/** What a step makes of each row. A null, and a row that `onRefused` lets pass, hold NaN. */
export function applyToColumn(
  step: Step,
  column: ScalarColumn,
  onRefused: (row: number, input: Nullable) => void = () => {},
): { values: Float64Array; isNull: Uint8Array | undefined } {
  const values = column.doubles(), wasNull = nullMask(column.series);
  let isNull: Uint8Array | undefined;
  for (let row = 0; row < values.length; row++) {
    const input = wasNull?.[row] ? null : values[row];
    const output = applyStep(step, input);
    if (output === undefined) onRefused(row, input);
    if (output === null) (isNull ??= new Uint8Array(values.length))[row] = 1;
    values[row] = output ?? NaN;
  }
  return { values, isNull };
}
