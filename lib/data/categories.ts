import type pl from "./pl.ts";
import { gather, range, sum } from "../common/arrays.ts";
import { quote, quoteAll } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import { compareText } from "../common/text_order.ts";
import type { NumberColumn } from "../tree/matrix.ts";
import type { CategoryIndex } from "./category_index.ts";
import { isNumeric } from "./field.ts";
import { numberKeys } from "./key_numbers.ts";
import { hashesOf } from "./polars_internals.ts";
import type { ScalarColumn } from "./scalar_column.ts";

/** A column as numbers into its distinct values. */
export interface Categories {
  /** The distinct values in order of first appearance, without null and NaN. */
  readonly distinct: ScalarColumn;
  /** How many rows hold each. */
  readonly counts: readonly number[];
  /** Each row's position in `distinct`, or -1 for null and NaN. */
  readonly codes: Int32Array;
}

/** The orders in which `StringIndexer` can number categories. */
export type StringOrderType =
  | "frequencyDesc"
  | "frequencyAsc"
  | "alphabetDesc"
  | "alphabetAsc";

// A column is often encoded twice in a row: to fit an indexer, then to apply it.
const known = new WeakMap<pl.Series, Categories>();

export function categoriesOf(column: ScalarColumn): Categories {
  let categories = known.get(column.series);
  if (!categories) known.set(column.series, categories = encode(column));
  return categories;
}

function encode(column: ScalarColumn): Categories {
  const { codes, firstRows, counts } = numberKeys(
    keysOf(column),
    column.missingMask(),
  );
  return { distinct: column.take(Uint32Array.from(firstRows)), counts, codes };
}

/**
 * 64 bits for each row, equal where the values are. Text is hashed: a cast to Categorical takes
 * four times as long, and keeps every text for the life of the process. Among a thousand texts,
 * two share a hash once in 10¹³ columns.
 */
function keysOf(column: ScalarColumn): BigUint64Array | Float64Array {
  if (column.series.nullCount() === column.length) {
    return new Float64Array(column.length);
  }
  if (column.type === "string") return hashesOf(column.series);
  // Times count to the millisecond, as they do in a record.
  const keys = column.type === "timestamp"
    ? column.doubles()
    : column.sortKeys();
  // This turns -0 into 0.
  for (let row = 0; row < keys.length; row++) keys[row] += 0;
  return keys;
}

/** 0 and -0 are one category, whichever comes first. */
function namesOf(distinct: ScalarColumn): string[] {
  const names = distinct.toTexts() as string[];
  return isNumeric(distinct.type)
    ? names.map((name) => name === "-0.0" ? "0.0" : name)
    : names;
}

/** The categories' names in the order in which `StringIndexer` numbers them. */
export function orderedNames(
  { distinct, counts }: Pick<Categories, "distinct" | "counts">,
  order: StringOrderType = "frequencyDesc",
): string[] {
  const names = namesOf(distinct);
  const direction = order.endsWith("Desc") ? -1 : 1;
  const byName = (a: number, b: number) => compareText(names[a], names[b]);
  return range(names.length)
    .sort((a, b) =>
      order.startsWith("alphabet")
        ? direction * byName(a, b)
        : direction * (counts[a] - counts[b]) || byName(a, b)
    )
    .map((code) => names[code]);
}

/** Each row's position in `index`; `otherwise` if it is null or not there. */
export function positionsIn(
  index: CategoryIndex,
  { distinct, codes }: Categories,
  otherwise: number,
): NumberColumn {
  const positions = namesOf(distinct)
    .map((name) => index.positionOf(name, distinct.type) ?? otherwise);
  // Among numbers a reader makes null of a word such as "None", which in training was a category.
  const { missingWord } = distinct.metadata;
  const ofNull = missingWord
    ? index.positionOf(missingWord, "string")
    : undefined;
  // Shifted by one, so that the code -1 has a place too.
  return lookupColumn(
    codes,
    Float64Array.from([ofNull ?? otherwise, ...positions]),
  );
}

/** A few new categories are normal. A column of them is most likely spelt another way. */
export function noteIfMostlyUnseen(
  column: string,
  index: CategoryIndex,
  { distinct, counts }: Categories,
  notices: Notices,
): void {
  const names = namesOf(distinct);
  const isUnseen = (name: string): boolean =>
    index.positionOf(name, distinct.type) === undefined;
  const numUnseen = sum(counts.filter((_, code) => isUnseen(names[code])));
  if (numUnseen < 10 || 2 * numUnseen <= sum(counts)) return;
  notices.add(
    `most values of column ${
      quote(column)
    } were not seen in training, so they count as missing: ` +
      `it has ${quote(names.find(isUnseen))}, and training had ${
        quoteAll(index.labels.slice(0, 3))
      }`,
  );
}

function lookupColumn(codes: Int32Array, byCode: Float64Array): NumberColumn {
  return {
    length: codes.length,
    copyTo(out, start) {
      for (let i = 0; i < out.length; i++) {
        out[i] = byCode[codes[start + i] + 1];
      }
    },
    take: (rows) => lookupColumn(new Int32Array(gather(codes, rows)), byCode),
  };
}
