import { sum } from "../common/arrays.ts";
import type { ScoreHistogram } from "./score_histogram.ts";

/** A point of a curve, reached by calling every score from `threshold` up positive. */
export interface CurvePoint {
  /** The false positive rate for ROC; recall for precision-recall. */
  readonly x: number;
  /** Recall for ROC; precision for precision-recall. */
  readonly y: number;
  /** The score from which a row is called positive. */
  readonly threshold: number;
}

export function rocPoints(histogram: ScoreHistogram): CurvePoint[] {
  const points = sweep(
    histogram,
    ({ recall, falseRate }) => [falseRate, recall],
  );
  return [{ x: 0, y: 0, threshold: Infinity }, ...points, {
    x: 1,
    y: 1,
    threshold: -Infinity,
  }];
}

export function prPoints(histogram: ScoreHistogram): CurvePoint[] {
  const points = sweep(
    histogram,
    ({ recall, precision }) => [recall, precision],
  );
  return [{ x: 0, y: points[0].y, threshold: Infinity }, ...points];
}

/** The area under a curve, by trapezoids. */
export function areaUnder(points: readonly CurvePoint[]): number {
  return sum(
    points.slice(1).map(({ x, y }, i) =>
      (x - points[i].x) * (y + points[i].y) / 2
    ),
  );
}

/** The area under precision and recall by steps: each threshold's precision times the recall that it adds. */
export function averagePrecisionOf(histogram: ScoreHistogram): number {
  const points = prPoints(histogram);
  return sum(points.slice(1).map(({ x, y }, i) => (x - points[i].x) * y));
}

function sweep(
  { scores, positives, negatives }: ScoreHistogram,
  place: (
    rates: { recall: number; falseRate: number; precision: number },
  ) => [number, number],
): CurvePoint[] {
  const allPositives = sum(positives), allNegatives = sum(negatives);
  let truePositives = 0, falsePositives = 0;
  return scores.map((threshold, i) => {
    truePositives += positives[i];
    falsePositives += negatives[i];
    const [x, y] = place({
      recall: allPositives === 0 ? 0 : truePositives / allPositives,
      falseRate: allNegatives === 0 ? 0 : falsePositives / allNegatives,
      precision: truePositives + falsePositives === 0
        ? 1
        : truePositives / (truePositives + falsePositives),
    });
    return { x, y, threshold };
  });
}
