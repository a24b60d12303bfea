import { quoteAll } from "../../common/error.ts";
import {
  FLAG,
  isText,
  oneOf,
  rule,
  type Rules,
  wholeFrom,
} from "../../common/options.ts";

/** A type that a column of text can be read as. */
export type CellType =
  | "string"
  | "double"
  | "integer"
  | "boolean"
  | "date"
  | "timestamp";

/** The order of day, month and year in a date such as 01/02/2024. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** How text becomes numbers, booleans and dates. What is left out is found from the data. */
export interface TypingOptions {
  /** Types by column name, such as `{ zip: "string" }`. */
  types?: Readonly<Record<string, CellType>>;
  /** `false` keeps as text every column that `types` does not name. */
  inferSchema?: boolean;
  /** More spellings of a missing value, which hold in every column. `-999` also means `-999.0`. */
  nullValue?: string | number | readonly (string | number)[];
  /** The decimal mark. The other one then separates thousands. */
  decimal?: "." | ",";
  /** How to read a date that does not start with a four-digit year. */
  dateOrder?: DateOrder;
  /** The latest year that two digits can stand for: with 2030, `58` is 1958 and `28` is 2028. */
  latestYear?: number;
}

const CELL_TYPES: readonly CellType[] = [
  "string",
  "double",
  "integer",
  "boolean",
  "date",
  "timestamp",
];

export const TYPING_RULES: Rules<TypingOptions> = {
  types: rule(
    `an object that maps column names to ${quoteAll(CELL_TYPES)}`,
    (types) =>
      typeof types === "object" && types !== null && !Array.isArray(types) &&
      Object.values(types).every((type) => CELL_TYPES.includes(type)),
  ),
  inferSchema: FLAG,
  nullValue: rule(
    'text such as "n/a", a number such as -999, or a list of such',
    (value) => [value].flat().every((x) => isText(x) || Number.isFinite(x)),
  ),
  decimal: oneOf(".", ","),
  dateOrder: oneOf("dmy", "mdy", "ymd"),
  latestYear: wholeFrom(1000, 9999),
};

/** The type that the user chose for a column, if any. */
export function chosenType(
  name: string,
  { types = {}, inferSchema = true }: TypingOptions,
): CellType | undefined {
  if (Object.hasOwn(types, name)) return types[name];
  return inferSchema ? undefined : "string";
}
