import pl from "../pl.ts";
import { counted, quote, quoteAll } from "../../common/error.ts";
import { notice } from "../../common/notice.ts";
import { evaluate, nullSeries, nullWhere } from "../polars.ts";
import { ScalarColumn } from "../scalar_column.ts";
import { missingColumn } from "../table.ts";
import {
  Cells,
  firstRow,
  type TextColumn,
  type TextOrigin,
  without,
} from "./cells.ts";
import { DateCells, holdsDates } from "./dates.ts";
import { NullValues } from "./null_values.ts";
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

const WORDS_SHOWN = 5;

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
  texts: readonly TextColumn[],
  names: readonly string[],
  options: TypingOptions,
  origin: TextOrigin,
  hints: TypingHints,
): Map<string, ScalarColumn> {
  const known = new Set(names);
  for (const name of Object.keys(options.types ?? {})) {
    if (!known.has(name)) throw missingColumn(name, names, origin.act);
  }
  const nullValues = new NullValues(options);
  const all = texts.map((column) =>
    new Cells(column, nullValues.texts, origin)
  );
  const chosen = (cells: Cells) => chosenType(cells.name, options);
  const { numbers = [], booleans = [], dates = [], text = [] } = Object.groupBy(
    all,
    (cells) => {
      const type = chosen(cells);
      return type ? KINDS[type] : guessKind(cells);
    },
  );
  const typed = new Map<string, ScalarColumn>();
  const keep = (cells: Cells, series: pl.Series): void => {
    const missingWord = series.nullCount() > 0 ? cells.missingWord : undefined;
    const metadata = { isCleaned: true, ...missingWord && { missingWord } };
    typed.set(cells.name, new ScalarColumn(series, metadata));
  };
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
    if (!fits) text.push(cells);
    else {keep(
        cells,
        kind === "numbers" ? nullValues.removeFrom(series) : series,
      );}
    return fits;
  };

  const marks = numbers.map((cells) => options.decimal ?? provenMark(cells));
  const tableMark = agreed([hints.provenMark, ...marks]);
  numbers.forEach((cells, i) => {
    const mark = marks[i] ?? tableMark ?? unprovenMark(cells, hints.usualMark);
    if (settle(cells, readNumbers(cells, mark), "numbers")) noticeUnit(cells);
  });

  for (const cells of booleans) settle(cells, readBooleans(cells), "booleans");

  const dateCells = dates.map((cells) => new DateCells(cells, options));
  const tableOrder = agreed<DateOrder>(
    dateCells.map((column) => column.provenOrder()),
  );
  for (const column of dateCells) {
    const { series, tell } = column.read(tableOrder);
    if (settle(column.cells, series, "dates")) tell();
  }

  const writesNA = hints.writesNA ||
    all.some((cells) => typed.has(cells.name) && holdsNA(cells));
  for (const cells of text) {
    keep(cells, chosen(cells) ? cells.texts : readText(cells, writesNA));
  }
  return typed;
}

function guessKind(cells: Cells): CellKind {
  if (cells.share((text) => /\d|inf|true|false/i.test(text)) <= 0.5) {
    return "text";
  }
  if (shareOfNumbers(cells) > 0.5) {
    return holdsCodes(cells) ? "text" : "numbers";
  }
  if (cells.share(isBoolean) > 0.5) return "booleans";
  return holdsDates(cells) ? "dates" : "text";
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
 * Looks at the cells that could not be read. They make the column text, with a notice, or are an
 * error if its type was chosen. Returns whether there were none.
 */
function checkUnparsed(
  cells: Cells,
  read: pl.Series,
  kind: string,
  wasChosen: boolean,
): boolean {
  const numUnparsed = read.nullCount() - cells.values.nullCount();
  if (numUnparsed === 0) return true;
  const isUnparsed = read.isNull().bitand(cells.values.isNotNull());
  const row = firstRow(isUnparsed);
  const words = cells.values.filter(isUnparsed).unique(true);
  const shown = words.slice(0, WORDS_SHOWN).toArray();
  const nullValue = words.length === 1
    ? quote(shown[0])
    : `[${quoteAll(shown)}${words.length > shown.length ? ", …" : ""}]`;
  const state = `among ${kind}${
    numUnparsed > 1 ? `, and ${counted(numUnparsed - 1, "more such cell")}` : ""
  }`;
  const fix = `pass { nullValue: ${nullValue} } to read such cells as missing`;
  if (wasChosen) {
    throw cells.fault(row, state, `correct it, or ${fix}`);
  }
  notice(`${cells.describe(row)}, ${state}, so it is read as text; ${fix}`);
  return false;
}
