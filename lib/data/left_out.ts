// Which columns a fit leaves out when it is not told its features. `describe` marks the same ones.

import { quote } from "../common/error.ts";
import { categoriesOf } from "./categories.ts";
import { type ColumnType, type Field, isNumeric, typeText } from "./field.ts";
import { areDistinct, isIdLike, isNamedAsId } from "./id_columns.ts";
import type { ScalarColumn } from "./scalar_column.ts";
import type { Table } from "./table.ts";

/** What is known of a column of text, or of numbers that may be ids. */
export interface DistinctCounts {
  readonly numDistinct: number;
  readonly numPresent: number;
  /** Asked only of numbers. */
  areWhole(): boolean;
}

export function countDistinct(column: ScalarColumn): DistinctCounts {
  const { counts, distinct } = categoriesOf(column);
  return {
    numDistinct: counts.length,
    numPresent: column.length - column.series.nullCount(),
    areWhole: () => distinct.doubles().every(Number.isInteger),
  };
}

export interface LeavingOutRule {
  /** The label, weight and validation columns. */
  readonly reserved: readonly string[];
  /** Whether whole-number ids are left out, as text ids always are. */
  readonly leavesOutIds: boolean;
}

/** Why each column is left out, by name, in words that follow "since". Only `countsOf` looks at rows. */
export function leftOutColumns(
  table: Table,
  { reserved, leavesOutIds }: LeavingOutRule,
  countsOf: (name: string) => DistinctCounts,
): Map<string, string> {
  const reasons = new Map<string, string>();
  const usable = table.fields.filter((field) => {
    const { name, type } = field;
    if (reserved.includes(name)) return false;
    const reason = suspicionOf(field, table, reserved) ??
      faultOf(type, () => countsOf(name));
    if (reason) reasons.set(name, reason);
    return !reason;
  });
  if (!leavesOutIds) return reasons;
  const ids = usable.filter(mayBeId).filter(({ name }) => {
    const { numDistinct, numPresent, areWhole } = countsOf(name);
    return areDistinct(numDistinct, numPresent) && areWhole();
  });
  // The only feature is never left out.
  for (const { name } of ids.slice(0, usable.length - 1)) {
    reasons.set(
      name,
      `its whole numbers are nearly all different, like ids; ${TO_KEEP}`,
    );
  }
  return reasons;
}

/** Whether a column is a whole-number id if its values are whole and distinct. */
export function mayBeId({ name, type, attribute }: Field): boolean {
  return isNumeric(type) && !attribute?.numCategories && isNamedAsId(name);
}

/** Why a column can be no feature even if it is asked for, if it cannot. */
export function faultOf(
  type: ColumnType,
  counts: () => DistinctCounts,
): string | undefined {
  if (type === "other") return `it holds ${typeText(type)}`;
  if (type !== "string") return undefined;
  const { numDistinct, numPresent } = counts();
  return isIdLike(numDistinct, numPresent)
    ? "its text is nearly all different, like ids"
    : undefined;
}

const TO_KEEP = "list it in featuresCol to keep it";

/** What pandas and R call the row numbers that they save, and `readCsv` a column with no name. */
const ROW_NUMBERS = ["Unnamed: 0", "__index_level_0__", "rownames", "_c0"];

/** Why a column that nobody asked for would give the answer away, if it would. */
function suspicionOf(
  { name, type }: Field,
  table: Table,
  reserved: readonly string[],
): string | undefined {
  const copy = reserved.find((other) =>
    table.columns.get(other)?.metadata.madeFrom === name
  );
  if (copy !== undefined) return `${quote(copy)} is made from it`;
  // With no header at all, the first column is one like any other.
  const isRowNumber = ROW_NUMBERS.includes(name) && !table.has("_c1") &&
    type === "integer";
  return isRowNumber ? `it seems to number the rows; ${TO_KEEP}` : undefined;
}
