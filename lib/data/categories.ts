import pl from "./pl.ts";
import { gather, range } from "../common/arrays.ts";
import { compareText } from "../common/text_order.ts";
import type { NumberColumn } from "../tree/matrix.ts";
import { nullMask } from "./polars.ts";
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
  const keys = keysOf(column);
  const isMissing = nullMask(column.series);
  const codes = new Int32Array(column.length);
  const firstRows: number[] = [], counts: number[] = [];
  // Small whole keys, by far the commonest, skip the hash table.
  const bySmallKey = new Int32Array(1 << 16).fill(-1);
  const byKey = new Map<number, number>();
  for (let row = 0; row < codes.length; row++) {
    const key = keys[row];
    if (isMissing?.[row] || Number.isNaN(key)) {
      codes[row] = -1;
      continue;
    }
    const isSmall = (key & 0xffff) === key;
    let code = isSmall ? bySmallKey[key] : byKey.get(key) ?? -1;
    if (code < 0) {
      code = firstRows.push(row) - 1;
      counts.push(0);
      if (isSmall) bySmallKey[key] = code;
      else byKey.set(key, code);
    }
    counts[code]++;
    codes[row] = code;
  }
  return { distinct: column.take(Uint32Array.from(firstRows)), counts, codes };
}

/** A number for each row, equal exactly where the values are. */
function keysOf(column: ScalarColumn): ArrayLike<number> {
  const { series } = column;
  if (series.nullCount() === column.length) return [];
  if (column.type !== "string") return column.sortKeys();
  // Polars shares these codes across the process: fine as keys, but not as numbers.
  const shared = series.cast(pl.Categorical).cast(pl.UInt32);
  return (shared.nullCount() ? shared.fillNull("zero") : shared).toTypedArray();
}

/** The categories' names in the order in which `StringIndexer` numbers them. */
export function orderedNames(
  { distinct, counts }: Categories,
  order: StringOrderType = "frequencyDesc",
): string[] {
  const names = distinct.toTexts() as string[];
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

/** Each row's position among `names`; `otherwise` if it is null or not among them. */
export function positionsIn(
  names: readonly string[],
  { distinct, codes }: Categories,
  otherwise: number,
): NumberColumn {
  const positions = new Map(names.map((name, position) => [name, position]));
  // Shifted by one, so that the code -1 has a place too.
  const byCode = Float64Array.from(
    [null, ...distinct.toTexts()],
    (name) => positions.get(name!) ?? otherwise,
  );
  return lookupColumn(codes, byCode);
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
