// The cells of a decision surface, and the shapes that they make together.

import type { Label } from "../../common/value.ts";

/** One feature of a decision surface, cut into intervals. */
export interface SurfaceAxis {
  /** The feature's name. */
  readonly feature: string;
  /** Interval `i` runs from edge `i` to edge `i + 1`. Dates are milliseconds since 1970. */
  readonly edges: readonly number[];
  /** If the feature is a category: the one that each interval stands for. */
  readonly categories?: readonly string[];
}

/** What a model predicts over two features. */
export interface DecisionSurface {
  /** The feature that runs across. */
  readonly x: SurfaceAxis;
  /** The feature that runs up. */
  readonly y: SurfaceAxis;
  /** The class or the number predicted in each cell, as `[y interval][x interval]`. */
  readonly predictions: readonly (readonly Label[])[];
  /** A classifier's probability of that class, laid out the same way. */
  readonly probabilities?: readonly (readonly number[])[];
  /** The values at which the model's other features are held, as text, by name. */
  readonly held: Readonly<Record<string, string>>;
}

/** Cells side by side that predict the same, as edges' positions. */
interface Patch {
  readonly left: number;
  right: number;
  readonly bottom: number;
  top: number;
  readonly prediction: Label;
  readonly probability?: number;
}

/** Joins cells along each row, and then the strips of one row to those of the next. */
export function patchesOf(
  { x, y, predictions, probabilities }: DecisionSurface,
): Patch[] {
  const patches: Patch[] = [];
  const isAlike = (a: Patch, b: Patch): boolean =>
    a.prediction === b.prediction && a.probability === b.probability;
  let below: Patch[] = [];
  predictions.forEach((row, bottom) => {
    const strips: Patch[] = [];
    row.forEach((prediction, left) => {
      const probability = probabilities?.[bottom][left], last = strips.at(-1);
      const cell = {
        left,
        right: left + 1,
        bottom,
        top: bottom + 1,
        prediction,
        probability,
      };
      // Categories have no order, so neighbours make no interval.
      if (last && !x.categories && isAlike(last, cell)) last.right++;
      else strips.push(cell);
    });
    below = strips.map((strip) => {
      const under = !y.categories &&
        below.find((patch) =>
          patch.left === strip.left && patch.right === strip.right &&
          isAlike(patch, strip)
        );
      if (under) under.top++;
      else patches.push(strip);
      return under || strip;
    });
  });
  return patches;
}

/** The lines between cells of different classes. */
export function bordersOf({ x, y, predictions }: DecisionSurface): object[] {
  return predictions.flatMap((row, j) =>
    row.flatMap((prediction, i) => {
      const corner = { x: x.edges[i], y: y.edges[j] };
      return [
        i > 0 && row[i - 1] !== prediction &&
        { ...corner, x2: corner.x, y2: y.edges[j + 1] },
        j > 0 && predictions[j - 1][i] !== prediction &&
        { ...corner, x2: x.edges[i + 1], y2: corner.y },
      ].filter((border) => border !== false);
    })
  );
}
