import {
  FLAG,
  NAMES,
  type Rule,
  rule,
  type Rules,
  wholeFrom,
} from "../../common/options.ts";
import { TYPING_RULES, type TypingOptions } from "../typing/options.ts";
import { ENCODING } from "./encoding.ts";

/** How to read a CSV file. Where no default is given, the file itself decides. */
export interface CsvOptions extends TypingOptions {
  /** Such as `"windows-1252"`. A byte-order mark overrules it. */
  encoding?: string;
  /** The character between cells. */
  sep?: string;
  /** The character around a cell that holds separators, or `""` for none. Default: `"`. */
  quote?: string;
  /** The character before a quote inside quotes; Spark writes `\`. Default: the quote. */
  escape?: string;
  /** Lines that start with this character are skipped. Default: none are. */
  comment?: string;
  /** Whether the table starts with its columns' names. */
  header?: boolean;
  /** The columns' names, in place of the header's or of `_c0`, `_c1`, … */
  names?: readonly string[];
  /** How many lines stand above the table. */
  skipRows?: number;
  /** How many rows under the header are not data, such as one of units. */
  skipRowsAfterHeader?: number;
  /** How many lines stand below the table. */
  skipFooter?: number;
}

const CHARACTER: Rule = rule(
  'one ASCII character, such as ";" or "\\t"',
  (value) => typeof value === "string" && /^[^\r\n\x80-\uffff]$/.test(value),
);

export const CSV_RULES: Rules<CsvOptions> = {
  sep: CHARACTER,
  encoding: ENCODING,
  quote: rule(
    'one ASCII character, or "" for none',
    (value) => value === "" || CHARACTER.accept(value) !== undefined,
  ),
  escape: CHARACTER,
  comment: CHARACTER,
  header: FLAG,
  names: NAMES,
  skipRows: wholeFrom(0),
  skipRowsAfterHeader: wholeFrom(0),
  skipFooter: wholeFrom(0),
  ...TYPING_RULES,
};
