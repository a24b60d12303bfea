import { type Content, element } from "../markup.ts";
import { LIGHT } from "../theme.ts";
import type { ColorShare } from "./node_values.ts";
import { coordinates, spansOf } from "./shapes.ts";

/** The way from a parent to a child, as if the tree grew downwards. */
export interface Route {
  /** The middle of the ribbon, where it leaves and where it arrives. */
  readonly fromX: number;
  readonly toX: number;
  /** Where it leaves, starts to turn, has turned back, and arrives. */
  readonly ys: readonly [number, number, number, number];
}

/** A turn's radius, as a share of the height that the two turns have. */
const ROUNDNESS = 0.44;

/**
 * A band of even width, striped along its length. It is made of circular arcs, whose parallels
 * are arcs too; the usual Bézier band pinches where it runs sideways, and so hides its rows.
 */
export function ribbon(
  route: Route,
  width: number,
  parts: readonly ColorShare[],
): Content {
  const colored = parts.length > 0
    ? parts
    : [{ color: LIGHT.border, share: 1 }];
  return spansOf(colored, width).map(({ color, start, size }) =>
    element("path", {
      d: parallel(route, start + size / 2 - width / 2),
      stroke: color,
      "stroke-width": size,
    })
  );
}

/** The path that keeps `offset` to the right of the middle: an arc, their tangent, an arc. */
function parallel(
  { fromX, toX, ys: [start, top, bottom, end] }: Route,
  offset: number,
): string {
  const direction = toX < fromX ? -1 : 1;
  const drop = bottom - top, radius = ROUNDNESS * drop;
  const betweenCenters = Math.abs(toX - fromX) - 2 * radius;
  const tangent = Math.sqrt(betweenCenters ** 2 + drop ** 2 - 4 * radius ** 2);
  const angle = Math.atan2(betweenCenters, drop) +
    Math.atan2(2 * radius, tangent);
  const aside = direction * (1 - Math.cos(angle)), down = Math.sin(angle);

  const first = radius - direction * offset,
    second = radius + direction * offset;
  const x1 = fromX + offset, x2 = toX + offset, sweep = direction > 0 ? 0 : 1;
  return `M${coordinates(x1, start)}V${coordinates(top)}` +
    `A${
      coordinates(
        first,
        first,
        0,
        0,
        sweep,
        x1 + first * aside,
        top + first * down,
      )
    }` +
    `L${coordinates(x2 - second * aside, bottom - second * down)}` +
    `A${coordinates(second, second, 0, 0, 1 - sweep, x2, bottom)}V${
      coordinates(end)
    }`;
}
