import { range, sum } from "../common/arrays.ts";
import { weightsOf } from "../data/checked_columns.ts";
import { isTime } from "../data/field.ts";
import type { Chart } from "../display/charts/chart.ts";
import { type Coverage, coverageChart } from "../display/charts/coverage.ts";
import { percentText } from "../display/rounding.ts";
import { SampleJob } from "./aggregates.ts";
import type { ScoredRows } from "./predictions.ts";

/** Enough to know the coverage to a tenth of a point. */
const MOST_ROWS = 500_000;
const MOST_GROUPS = 12, LEAST_GROUP_ROWS = 30;

/** `timeCol` is used if the rows have it. */
export async function drawCoverage(
  scored: ScoredRows,
  level: number,
  timeCol: string | undefined,
  act: string,
): Promise<Chart<Coverage>> {
  const { data, output, labelCol, weightCol, target } = scored;
  const time = (await data.schema()).find(({ name }) => name === timeCol);
  const names = [labelCol, "lower", "upper", (time ?? output).name];
  const columns = new Set(weightCol ? [...names, weightCol] : names);
  const table = await data.plan.run(
    new SampleJob([...columns], MOST_ROWS, act),
  );
  const [labels, lower, upper, keys] = names.map((name) =>
    table.scalars(name, act).doubles()
  );
  const weights = weightsOf(table, weightCol, act);
  const measure = (rows: readonly number[]) => {
    const total = (term: (row: number) => number): number =>
      sum(rows.map((row) => (weights?.[row] ?? 1) * term(row)));
    const weight = total(() => 1);
    return {
      coverage:
        total((row) =>
          +(lower[row] <= labels[row] && labels[row] <= upper[row])
        ) / weight,
      meanWidth: total((row) => upper[row] - lower[row]) / weight,
    };
  };
  const all = range(table.numRows).filter((row) => weights?.[row] !== 0);
  const ordered = all.filter((row) => Number.isFinite(keys[row])).sort((a, b) =>
    keys[a] - keys[b]
  );
  if (time && ordered.length === 0) {
    return drawCoverage(scored, level, undefined, act);
  }
  const size = Math.max(LEAST_GROUP_ROWS, ordered.length / MOST_GROUPS);
  const numGroups = Math.max(1, Math.floor(ordered.length / size + 1e-9));
  // Rows of one time, or of one leaf, stay together.
  let first = 0;
  const grouped = Map.groupBy(ordered, (row, i) => {
    if (keys[row] !== keys[ordered[first]]) first = i;
    return Math.floor(first * numGroups / ordered.length);
  });
  const groups = [...grouped.values()].map((rows) => ({
    middle: keys[rows[rows.length >> 1]],
    count: rows.length,
    ...measure(rows),
  }));
  const along = {
    name: time?.name ?? "Predicted",
    kind: time && isTime(time.type) ? time.type : "number",
  } as const;
  return coverageChart({ level, ...measure(all), groups }, along, target);
}

/** A warning if the interval misses more labels than chance and a small drift explain. */
export function coverageWarnings(
  { level, coverage, groups }: Coverage,
): string[] {
  const error = Math.sqrt(
    level * (1 - level) / sum(groups.map(({ count }) => count)),
  );
  if (level - coverage <= 0.03 + 2 * error) return [];
  return [
    `Interval too narrow: it holds ${
      percentText(coverage)
    } of these labels, not ${percentText(level)}. ` +
    "These rows may differ from the training rows; fit on rows like them, or with timeCol or groupCol.",
  ];
}
