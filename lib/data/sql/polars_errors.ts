import type { DendroError } from "../../common/error.ts";
import { type BoundExpression, NOT_AGGREGATED } from "./bound_expression.ts";

/** Polars' complaints in plainer words. The first that matches is used. */
const REASONS: readonly (readonly [RegExp, string])[] = [
  [/should participate in the GROUP BY/, NOT_AGGREGATED],
  [
    /unsupported function '(.*)'/,
    "the function $1() is unknown on local data; check its name, or use pipe()",
  ],
  [
    /sql parser error: .*found: (\)|EOF)/,
    "it ends too early; add what is missing",
  ],
  [
    /sql parser error: .*found: (.*?)(?: at Line.*)?$/,
    "it is not valid SQL at $1; check for a missing operator or quote",
  ],
  [
    /No infix parser.*?value: "(.*?)"|operator (\w+) is not currently/,
    "the operator $1$2 is unknown on local data",
  ],
  [
    /array element .* is not supported/,
    "locally, IN takes only plain values; use = and OR",
  ],
  [
    /cannot compare string with numeric|arithmetic on string and numeric/,
    "it mixes text and numbers; put text in single quotes, or use CAST(… AS DOUBLE)",
  ],
  [
    /cannot compare 'date.*to a string/,
    "it compares a time with text that is not a date; write it as '2024-01-31'",
  ],
  [
    /conversion from `str` .*(in column .*)/,
    "the cast fails $1; use TRY_CAST, which gives null for those",
  ],
];

const UNKNOWN_COLUMN =
  /(?:unable to find column|no table or .*? named) ["'](.*?)["']/;

/** @param message What Polars said, with the user's names in it. */
export function polarsFailure(
  expression: BoundExpression,
  message: string,
  cause: unknown,
): DendroError {
  // A plan follows the first paragraph.
  const said = message.split("\n\n")[0].replace(/\s+/g, " ").slice(0, 300);
  const [pattern, reason] = REASONS.find(([pattern]) => pattern.test(said)) ??
    [/.+/, "Polars says: $&"];
  return expression.failure(
    pattern.exec(said)![0].replace(pattern, reason),
    UNKNOWN_COLUMN.exec(said)?.[1],
    { cause },
  );
}
