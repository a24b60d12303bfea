import pl from "../pl.ts";
import { counted, quote } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { evaluate, nullSeries, nullWhere } from "../polars.ts";
import { missingColumn } from "../table.ts";
import { Cells, firstRow, type TextOrigin, without } from "./cells.ts";
import { DateCells, isDate } from "./dates.ts";
import {
  type DecimalMark,
  holdsCodes,
  noticeUnit,
  provenMark,
  readNumbers,
  shareOfNumbers,
  unprovenMark,
} from "./numbers.ts";
import {
  type CellType,
  chosenType,
  type DateOrder,
  type TypingOptions,
} from "./options.ts";

/** What a table's source already knows of how it is written. */
export interface TypingHints {
  /** A decimal mark that some other column has proved. */
  readonly provenMark?: DecimalMark;
  /** The mark to assume if no number proves one. */
  readonly usualMark?: DecimalMark;
  /** Whether some number column writes `NA` for a missing value. */
  readonly writesNA?: boolean;
}

type CellKind = "numbers" | "booleans" | "dates" | "text";

const KINDS: Readonly<Record<CellType, CellKind>> = {
  string: "text",
  double: "numbers",
  integer: "numbers",
  boolean: "booleans",
  date: "dates",
  timestamp: "dates",
};

/**
 * Gives each column of text its type. The columns go together because one may settle what
 * another leaves open: the decimal mark, the order of day and month, the meaning of `NA`.
 *
 * @param names All of the table's columns, those that are not text too.
 */
export function typeColumns(
  texts: ReadonlyMap<string, pl.Series>,
  names: readonly string[],
  options: TypingOptions,
  origin: TextOrigin,
  hints: TypingHints,
): Map<string, pl.Series> {
  for (const name of Object.keys(options.types ?? {})) {
    if (!names.includes(name)) throw missingColumn(name, names, origin.act);
  }
  const nullValues = [options.nullValue ?? []].flat();
  const all = [...texts].map(([name, series]) =>
    new Cells(name, series, nullValues, origin)
  );
  const chosen = (cells: Cells) => chosenType(cells.name, options);
  const { numbers = [], booleans = [], dates = [], text = [] } = Object.groupBy(
    all,
    (cells) => {
      const type = chosen(cells);
      return type ? KINDS[type] : guessKind(cells);
    },
  );
  const typed = new Map<string, pl.Series>();
  /** Keeps the column as read if its cells fit, and tells whether they did. */
  const settle = (cells: Cells, read: pl.Series, kind: CellKind): boolean => {
    const type = chosen(cells);
    const series = type ? converted(read, type) : read;
    const fits = checkUnparsed(
      cells,
      series,
      type === "integer" ? "whole numbers" : kind,
      !!type,
    );
    if (fits) typed.set(cells.name, series);
    else text.push(cells);
    return fits;
  };

  const marks = numbers.map((cells) => options.decimal ?? provenMark(cells));
  const tableMark = agreed([hints.provenMark, ...marks]);
  numbers.forEach((cells, i) => {
    const mark = marks[i] ?? tableMark ?? unprovenMark(cells, hints.usualMark);
    if (settle(cells, readNumbers(cells, mark), "numbers")) noticeUnit(cells);
  });

  for (const cells of booleans) settle(cells, readBooleans(cells), "booleans");

  const dateCells = dates.map((cells) => new DateCells(cells));
  const orders = dateCells.map((column) =>
    options.dateOrder ?? column.provenOrder()
  );
  const tableOrder = agreed<DateOrder>(orders);
  dateCells.forEach((column, i) => {
    const read = column.read(orders[i] ?? column.unprovenOrder(tableOrder));
    if (settle(column.cells, read, "dates") && !options.dateOrder) {
      column.noticeShortYears(read);
    }
  });

  const writesNA = hints.writesNA ||
    all.some((cells) => typed.has(cells.name) && holdsNA(cells));
  for (const cells of text) {
    typed.set(
      cells.name,
      chosen(cells) ? cells.texts : readText(cells, writesNA),
    );
  }
  return typed;
}

function guessKind(cells: Cells): CellKind {
  if (shareOfNumbers(cells) > 0.5) {
    return holdsCodes(cells) ? "text" : "numbers";
  }
  if (cells.share(isBoolean) > 0.5) return "booleans";
  return cells.share(isDate) > 0.5 ? "dates" : "text";
}

/** The one value that all who have one agree on. */
function agreed<T>(values: readonly (T | undefined)[]): T | undefined {
  const given = new Set(values.filter((value) => value !== undefined));
  return given.size === 1 ? [...given][0] : undefined;
}

export function isBoolean(text: string): boolean {
  return /^(true|false)$/i.test(text);
}

function readBooleans({ values }: Cells): pl.Series {
  const words = evaluate(values, (text) => text.str.toLowerCase());
  const isOther = evaluate(words, (word) => word.isIn(["true", "false"]).not());
  return nullWhere(evaluate(words, (word) => word.eq(pl.lit("true"))), isOther);
}

/**
 * R writes `NA` for missing text as for missing numbers. It is taken so in a table that
 * has it among numbers, except beside codes such as `US` or `EMEA`, where it may be one.
 */
function readText(cells: Cells, writesNA: boolean): pl.Series {
  const { texts } = cells;
  // With no value to show its type, a column is numbers, as which it harms nothing.
  const isEmpty = cells.sample.length === 0 &&
    without(texts, ["NA", "N/A", "NaN", "null", "NULL"]).nullCount() ===
      texts.length;
  if (isEmpty) return nullSeries(texts.length);
  const isAmongCodes = cells.share((text) => /^[A-Z]{2,4}$/.test(text)) > 0.9;
  return writesNA && !isAmongCodes ? without(texts, ["NA"]) : texts;
}

function holdsNA({ texts }: Cells): boolean {
  return without(texts, ["NA"]).nullCount() > texts.nullCount();
}

/** A column in the very type that was chosen; null where a value cannot have it. */
function converted(series: pl.Series, type: CellType): pl.Series {
  if (type === "double") return series.cast(pl.Float64);
  if (type === "date") return series.cast(pl.Date);
  if (type === "timestamp") return series.cast(pl.Datetime("ms"));
  if (type !== "integer") return series;
  const integers = series.cast(pl.Int64);
  return nullWhere(
    integers,
    integers.cast(pl.Float64).neq(series.cast(pl.Float64)),
  );
}

/**
 * Looks at the cells that could not be read. A few are mistakes, and an error; many make
 * the column text, with a notice. Returns whether there were none.
 */
function checkUnparsed(
  cells: Cells,
  read: pl.Series,
  kind: string,
  wasChosen: boolean,
): boolean {
  const numUnparsed = read.nullCount() - cells.values.nullCount();
  if (numUnparsed === 0) return true;
  const numRead = read.length - read.nullCount();
  const row = firstRow(read.isNull().bitand(cells.values.isNotNull()));
  const others = numUnparsed > 1
    ? `, and ${counted(numUnparsed - 1, "more such cell")}`
    : "";
  const areFew = numUnparsed <= Math.max(3, numRead / 20) &&
    numRead >= 2 * numUnparsed;
  if (wasChosen || areFew) {
    throw cells.fault(
      row,
      `among ${kind}${others}`,
      `correct it, pass { nullValue: ${
        quote(cells.texts.getIndex(row))
      } } to ` +
        `count it as missing, or pass ${cells.keepAsText} to keep the column as text`,
    );
  }
  notice(
    `${cells.describe(row)}, among ${kind}${others}, so it is read as text; ` +
      "name such cells in nullValue to count them as missing",
  );
  return false;
}
