// ONNX has no calendar, so the parts of a time are worked out by arithmetic, which keeps NaN.

import { type DatePart, MS_PER_DAY } from "../../common/date_parts.ts";
import type { Graph } from "./protobuf.ts";

/** From 1 March of the year 0, after which every leap day is the last of its year. */
const DAYS_TO_1970 = 719_468;
const DAYS_IN_400_YEARS = 146_097,
  DAYS_IN_4_YEARS = 1461,
  DAYS_IN_5_MONTHS = 153;

/** `time` is in milliseconds since 1970. The calendar's steps are those of Neri and Schneider (2022). */
export function addDatePart(
  graph: Graph,
  time: string,
  part: DatePart,
): string {
  const by = (op: string) => (x: string, number: number): string =>
    graph.add(op, [x, graph.constant("double", [number])]);
  const plus = by("Add"), times = by("Mul");
  const quotient = (x: string, divisor: number): string =>
    graph.add("Floor", [by("Div")(x, divisor)]);
  const remainder = (x: string, divisor: number): string =>
    graph.add("Sub", [x, times(quotient(x, divisor), divisor)]);
  if (part === "hour") return remainder(quotient(time, MS_PER_DAY / 24), 24);
  const days = quotient(time, MS_PER_DAY);
  // 1970 began on a Thursday.
  if (part === "weekday") return remainder(plus(days, 3), 7);
  const dayInQuarterOf = (day: string, cycle: number): string =>
    quotient(remainder(plus(times(day, 4), 3), cycle), 4);
  const dayOfCentury = dayInQuarterOf(
    plus(days, DAYS_TO_1970),
    DAYS_IN_400_YEARS,
  );
  const fifths = plus(
    times(dayInQuarterOf(dayOfCentury, DAYS_IN_4_YEARS), 5),
    2,
  );
  return part === "month"
    ? remainder(plus(quotient(fifths, DAYS_IN_5_MONTHS), 2), 12)
    : plus(quotient(remainder(fifths, DAYS_IN_5_MONTHS), 5), 1);
}
