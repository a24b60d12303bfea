// The small chart over a playground's control: both scores for each of its values.

import { element, type Markup } from "../markup.ts";
import { type Outcome, scoreText } from "../playground/page.ts";

export const WIDTH = 250;
/** The room on the left for the numbers of the axis. */
export const INSET = 40;
const HEIGHT = 84, MARGIN = 8;

export const CURVE_COLORS = {
  train: "var(--dendro-muted)",
  test: "var(--dendro-accent)",
} as const;

/**
 * @param chosen The position of the outcome to mark.
 * @param isOrdered Whether the values are numbers, which a line may join.
 */
export function scoreCurves(
  outcomes: readonly Outcome[],
  chosen: number,
  [low, high]: readonly [number, number],
  isOrdered: boolean,
): Markup {
  const xOf = (i: number) =>
    INSET + (WIDTH - INSET) * (i + 0.5) / outcomes.length;
  const yOf = (score: number) =>
    MARGIN +
    (HEIGHT - 2 * MARGIN) * (high > low ? (high - score) / (high - low) : 0.5);
  const rule = (d: string, role: string) =>
    element("path", { d, stroke: `var(--dendro-${role})` });

  const axis = [...new Set([low, high])].filter(Number.isFinite).flatMap((
    score,
  ) => [
    rule(`M${INSET},${yOf(score)}H${WIDTH}`, "grid"),
    element("text", {
      x: INSET - 4,
      y: yOf(score) + 3,
      "text-anchor": "end",
      "font-size": 10,
      fill: "var(--dendro-muted)",
    }, scoreText(score, [low, high])),
  ]);
  const curves = (["train", "test"] as const).flatMap((rows) => {
    const color = CURVE_COLORS[rows];
    const points = outcomes.flatMap((outcome, i) =>
      Number.isFinite(outcome[rows])
        ? [{ cx: xOf(i), cy: yOf(outcome[rows]), r: i === chosen ? 4.5 : 2.5 }]
        : []
    );
    const line = element("polyline", {
      points: points.map(({ cx, cy }) => `${cx},${cy}`).join(" "),
      fill: "none",
      stroke: color,
      "stroke-width": 1.5,
      "stroke-dasharray": rows === "train" ? "4 3" : undefined,
    });
    const dots = points.map((point) =>
      element("circle", { ...point, fill: color })
    );
    return isOrdered ? [line, ...dots] : dots;
  });
  return element(
    "svg",
    {
      width: WIDTH,
      height: HEIGHT,
      "aria-hidden": "true",
      style: "display:block;overflow:visible",
    },
    ...axis,
    rule(`M${xOf(chosen)},0V${HEIGHT}`, "border"),
    ...curves,
  );
}
