// Values as the text of CSV cells, quotes included.

import pl from "../pl.ts";
import { range } from "../../common/arrays.ts";
import { slotValues } from "../../tree/matrix.ts";
import { widened } from "../common_type.ts";
import { isNumeric } from "../field.ts";
import { doubleSeries, evaluate } from "../polars.ts";
import { frameOf } from "../polars_internals.ts";
import { ScalarColumn } from "../scalar_column.ts";
import type { Column, Table } from "../table.ts";

export interface CellFormat {
  readonly sep: string;
  readonly decimal: "." | ",";
  readonly escapeFormulas: boolean;
}

/** A sign alone is no formula. Some spreadsheets also take the full-width signs, or skip spaces. */
const FORMULA = /^(\s*[-=+@－＝＋＠][^]|[\t\r])/;
const NUMBER = /^[-+](\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?%?$/i;

/** Whatever a reader could take for a separator, a quote or a comment, and the empty text. */
const NEEDS_QUOTES = /[,;|"'\s]|^#|^$/;

export function textCell(text: string, { escapeFormulas }: CellFormat): string {
  const isFormula = escapeFormulas && FORMULA.test(text) && !NUMBER.test(text);
  const safe = isFormula ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The table's rows as lines. Polars' own writer would quote the quotes once more. */
export function linesOf(table: Table, format: CellFormat): string {
  const cells = [...table.columns.values()].flatMap((column) =>
    cellsOf(column, format)
  )
    .map((series, i) => series.alias(`c${i}`));
  const joined = pl.concatString(
    cells.map(({ name }) => pl.col(name).fillNull(pl.lit(""))),
    format.sep,
  );
  const lines = frameOf(cells).select(joined).getColumns()[0]
    .toArray() as string[];
  // Readers pass over a line of nothing but separators, so a row of nulls starts with quotes.
  return lines.map((line) =>
    line.length < cells.length ? `""${line}\n` : `${line}\n`
  ).join("");
}

/** A series of text for a column, or one for each entry of its vectors. Null stays null. */
function cellsOf(column: Column, format: CellFormat): pl.Series[] {
  if (column.type !== "vector") return [scalarCells(column, format)];
  return range(column.size).map((slot) =>
    scalarCells(
      new ScalarColumn(doubleSeries(slotValues(column.matrix, slot))),
      format,
    )
  );
}

function scalarCells(column: ScalarColumn, format: CellFormat): pl.Series {
  if (column.type === "string") {
    const cells = column.toTexts().map((text) =>
      text === null ? null : textCell(text, format)
    );
    return pl.Series("", cells, pl.String);
  }
  if (column.type === "timestamp") {
    return evaluate(
      widened(column),
      (time) => time.dt.strftime("%Y-%m-%d %H:%M:%S%.f"),
    );
  }
  // A float's own shortest digits would read back as another double.
  const texts = widened(column).cast(pl.String);
  return isNumeric(column.type) && format.decimal === ","
    ? evaluate(texts, (text) => text.str.replace("\\.", ","))
    : texts;
}
