import pl from "../pl.ts";
import { notice } from "../../common/notice.ts";
import { lazy } from "../../common/lazy.ts";
import { categoriesOf } from "../categories.ts";
import { doubleSeries, evaluate } from "../polars.ts";
import { parsedExactly } from "../polars_internals.ts";
import { ScalarColumn, valueText } from "../scalar_column.ts";
import { type Cells, matching } from "./cells.ts";
import {
  type DateReading,
  isDay,
  likelierOrder,
  parseDate,
  USUAL_READING,
} from "./date_text.ts";
import type { DateOrder, TypingOptions } from "./options.ts";

/** Dates whose first two numbers could be day and month either way round. */
const OPEN_ORDER = /^\d{1,2}[-/]\d{1,2}[-/]/;
/** Dates whose year could be at either end. */
const SHORT_YEAR = /^\d{1,2}[-/.]\d{1,2}[-/.]\d\d(\D|$)/;
/** A spreadsheet's way to write a month, which could also be a day. */
const SHORT_MONTH = /^[a-z]{3}-\d\d$/i;

/** Contracts end and loans fall due in the years just ahead. A later year is of the last century. */
const MOST_YEARS_AHEAD = 20;

/** Whether a column is mostly dates, or nearly all months or times of day. */
export function holdsDates(cells: Cells): boolean {
  if (cells.share(isDay) > 0.5) return true;
  const areSeasons = cells.share((text) =>
    /^\d{4}[-/]\d\d$/.test(text) &&
    (+text.slice(0, 4) + 1) % 100 === +text.slice(5)
  ) > 0.9;
  return !areSeasons &&
    cells.share((text) => !Number.isNaN(parseDate(text))) > 0.9;
}

/** A column of dates. Each distinct text is parsed once. */
export class DateCells {
  readonly #iso = lazy(() => this.#readIso());
  readonly #categories = lazy(() =>
    categoriesOf(new ScalarColumn(this.cells.values))
  );
  readonly #texts = lazy(() =>
    this.#categories().distinct.toArray() as string[]
  );
  /** The texts with the day first and with the month first, if some could be either. */
  readonly #bothWays = lazy(() =>
    // Nobody writes the month first with dots, so those are not open.
    !this.#iso() && this.#texts().some((text) => OPEN_ORDER.test(text))
      ? [this.#times({ order: "dmy" }), this.#times({ order: "mdy" })] as const
      : undefined
  );

  constructor(readonly cells: Cells, private readonly options: TypingOptions) {}

  /** The order that was given, or that the column's own dates show, as 31/01/2024 does. */
  provenOrder(): DateOrder | undefined {
    if (this.options.dateOrder) return this.options.dateOrder;
    const bothWays = this.#bothWays();
    return bothWays && likelierOrder(...bothWays);
  }

  /**
   * Timestamps if any cell has a time of day, else dates; null for what is neither. `tell` gives
   * the notice of what was guessed.
   *
   * @param tableOrder The order that other columns show.
   */
  read(tableOrder?: DateOrder): { series: pl.Series; tell(): void } {
    const iso = this.#iso();
    if (iso) return { series: iso, tell() {} };
    const order = this.provenOrder() ?? this.#unprovenOrder(tableOrder);
    const { byCode, note } = this.#withCentury(order);
    const { codes } = this.#categories();
    const times = new Float64Array(codes.length)
      .map((_, row) => byCode[codes[row]] ?? NaN);
    const series = doubleSeries(times).cast(pl.Int64).cast(pl.Datetime("ms"));
    const hasTime = this.#texts()
      .some((text, code) => text.includes(":") && !Number.isNaN(byCode[code]));
    return {
      series: hasTime ? series : series.cast(pl.Date),
      tell: () => note && notice(note()),
    };
  }

  /** The order for a column that shows none: the table's, or else an error if it matters. */
  #unprovenOrder(tableOrder: DateOrder | undefined): DateOrder {
    const [dayFirst, monthFirst] = this.#bothWays() ?? [];
    if (!dayFirst) return "dmy";
    if (tableOrder) return tableOrder;
    const code = dayFirst.findIndex((x, i) => !Object.is(x, monthFirst![i]));
    if (code < 0) return "dmy";
    throw this.cells.fault(
      this.#categories().codes.indexOf(code),
      "and no date shows whether the day or the month comes first",
      'pass { dateOrder: "dmy" } or { dateOrder: "mdy" }',
    );
  }

  /** Each distinct text's time, and a note of how two-digit years were read, if any were. */
  #withCentury(order: DateOrder): { byCode: number[]; note?(): string } {
    const { latestYear, dateOrder } = this.options;
    const usual = this.#times({ order, latestYear });
    const thisYear = new Date().getUTCFullYear();
    const nextYear = Date.UTC(thisYear + 1);
    const past = latestYear || !usual.some((time) => time >= nextYear)
      ? usual
      : this.#times({ order, latestYear: thisYear });
    const isAhead = (code: number): boolean => usual[code] > past[code];
    const farAhead = usual.findIndex((time, code) =>
      isAhead(code) &&
      new Date(time).getUTCFullYear() > thisYear + MOST_YEARS_AHEAD
    );
    const byCode = farAhead < 0 ? usual : past;
    const find = (pattern: RegExp): number =>
      this.#texts().findIndex((text, code) =>
        pattern.test(text) && !Number.isNaN(byCode[code])
      );
    const guesses = [
      [
        farAhead < 0 ? usual.findIndex((_, code) => isAhead(code)) : farAhead,
        `pass { latestYear: ${
          farAhead < 0 ? thisYear : USUAL_READING.latestYear
        } } if the century is wrong`,
      ],
      [
        dateOrder ? -1 : find(SHORT_YEAR),
        'pass { dateOrder: "ymd" } if the year comes first',
      ],
      [
        find(SHORT_MONTH),
        `pass ${this.cells.asType("string")} if the number is not a year`,
      ],
    ] as const;
    const made = guesses.filter(([code]) => code >= 0);
    if (made.length === 0) return { byCode };
    const [[code]] = made;
    const note = (): string =>
      `${this.cells.describe(this.#categories().codes.indexOf(code))}, ` +
      `read as ${valueText(new Date(byCode[code]), "date")}; ` +
      made.map(([, fix]) => fix).join(", or ");
    return { byCode, note };
  }

  /** The quick way, for a column that is all in one ISO spelling. */
  #readIso(): pl.Series | undefined {
    const { values, sample } = this.cells;
    const iso = /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d:\d\d(\.\d+)?(Z?))?$/.exec(
      sample[0],
    );
    if (!iso || matching(values, "^[0-9]{4}-").not().any()) return undefined;
    const [, gap, fraction, zone] = iso;
    const format = `%Y-%m-%d${
      gap ? `${gap}%H:%M:%S${fraction ? "%.f" : ""}${zone}` : ""
    }`;
    const times = evaluate(values, (text) => parsedExactly(text, format));
    if (times.nullCount() > values.nullCount()) return undefined;
    return gap ? times : times.cast(pl.Date);
  }

  #times(
    { order = "dmy", latestYear = USUAL_READING.latestYear }: Partial<
      DateReading
    >,
  ): number[] {
    return this.#texts().map((text) => parseDate(text, { order, latestYear }));
  }
}
