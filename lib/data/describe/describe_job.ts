// Sums up each column. Only the counting looks at rows, so a cluster does that and shares the rest.

import { range, sum } from "../../common/arrays.ts";
import { categoriesOf } from "../categories.ts";
import { type Field, isTime } from "../field.ts";
import {
  countDistinct,
  type DistinctCounts,
  leftOutColumns,
} from "../left_out.ts";
import type { Job } from "../plan.ts";
import type { ScalarColumn } from "../scalar_column.ts";
import type { Table } from "../table.ts";
import type { ColumnSummary, Description, ValueCount } from "./description.ts";

/** The most bars in a column's histogram, and so the most values that are listed. */
export const MOST_BARS = 12;

/** A column's finite numbers, or its times in milliseconds. */
export interface Extent {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly numInfinite: number;
}

/** What a back end has counted in one column. */
export interface ColumnCounts {
  readonly numMissing: number;
  readonly extent?: Extent;
  readonly histogram?: readonly number[];
  readonly numDistinct?: number;
  readonly commonest?: readonly ValueCount[];
}

export class DescribeJob implements Job<Description> {
  readonly act = "describe";

  runLocally(table: Table): Description {
    const distinctOf = (name: string): DistinctCounts =>
      countDistinct(table.scalars(name, this.act));
    const counts = table.fields.map((field): ColumnCounts => {
      const column = table.column(field.name, this.act);
      const numMissing = sum(column.missingMask() ?? []), kind = kindOf(field);
      if (column.type === "vector" || !kind) return { numMissing };
      return {
        numMissing,
        ...kind === "categories"
          ? countValues(column)
          : countNumbers(column, field),
      };
    });
    return descriptionOf(table, table.numRows, counts, distinctOf);
  }
}

/** How a column is summed up, if by more than its gaps. */
export function kindOf(
  { type, attribute }: Field,
): "categories" | "numbers" | undefined {
  if (type === "vector" || type === "other") return undefined;
  return type === "string" || type === "boolean" || attribute?.numCategories
    ? "categories"
    : "numbers";
}

export function descriptionOf(
  shape: Table,
  numRows: number,
  counts: readonly ColumnCounts[],
  distinctOf: (name: string) => DistinctCounts,
): Description {
  const reasons = leftOutColumns(
    shape,
    { reserved: [], leavesOutIds: true },
    distinctOf,
  );
  const columns = shape.fields.map(
    ({ name, type, size, attribute }, i): ColumnSummary => {
      const { extent, commonest, ...rest } = counts[i],
        leftOut = reasons.get(name);
      const typed = (x: number): number | Date =>
        isTime(type) ? new Date(Math.round(x)) : x;
      return {
        name,
        type,
        ...size !== undefined && { size },
        ...rest,
        ...extent && { numInfinite: extent.numInfinite },
        ...extent && extent.min <= extent.max &&
          {
            min: typed(extent.min),
            max: typed(extent.max),
            mean: typed(extent.mean),
          },
        ...commonest && {
          commonest: commonest.map(({ value, count }) => ({
            value: attribute?.categories?.[Number(value)] ?? value,
            count,
          })),
        },
        ...leftOut && { leftOut },
      };
    },
  );
  return { numRows, columns };
}

/** A value is in the bin `floor((x - min) / width)`, or else in the last. Whole numbers get whole widths. */
export function binsOf(
  { min, max }: Extent,
  { type }: Field,
): { width: number; numBins: number } {
  if (!(min < max)) return { width: 1, numBins: +(min === max) };
  // Halved first, since the span of two doubles may be too large for one.
  if (type !== "integer") {
    return {
      width: Math.max((max / 2 - min / 2) / (MOST_BARS / 2), Number.MIN_VALUE),
      numBins: MOST_BARS,
    };
  }
  const width = Math.ceil((max - min + 1) / MOST_BARS);
  return {
    width,
    numBins: Math.min(Math.ceil((max - min + 1) / width), MOST_BARS),
  };
}

function countNumbers(
  column: ScalarColumn,
  field: Field,
): Partial<ColumnCounts> {
  const values = column.doubles();
  let min = Infinity,
    max = -Infinity,
    total = 0,
    numFinite = 0,
    numInfinite = 0;
  for (let row = 0; row < values.length; row++) {
    const x = values[row];
    if (Number.isFinite(x)) {
      if (x < min) min = x;
      if (x > max) max = x;
      total += x;
      numFinite++;
    } else if (!Number.isNaN(x)) numInfinite++;
  }
  const extent = { min, max, mean: total / numFinite, numInfinite };
  const { width, numBins } = binsOf(extent, field);
  const histogram = new Array<number>(numBins).fill(0);
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) continue;
    histogram[Math.min(Math.floor((values[row] - min) / width), numBins - 1)]++;
  }
  return { extent, histogram };
}

function countValues(column: ScalarColumn): Partial<ColumnCounts> {
  const { distinct, counts } = categoriesOf(column);
  // Polars sorts text far sooner than it hands it over, which matters for a million ids.
  const ranks = distinct.sortKeys();
  const codes = range(counts.length)
    .sort((a, b) => counts[b] - counts[a] || ranks[a] - ranks[b])
    .slice(0, MOST_BARS);
  const texts = distinct.take(Uint32Array.from(codes)).toTexts();
  return {
    numDistinct: counts.length,
    commonest: codes.map((code, i) => ({
      value: texts[i]!,
      count: counts[code],
    })),
  };
}
