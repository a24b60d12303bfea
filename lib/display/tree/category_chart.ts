// For a categorical split: a named line for each, above or below the cut.

import { extentOf, range } from "../../common/arrays.ts";
import type { Side } from "../../tree/node.ts";
import { categoriesBySide, isFlag } from "../condition.ts";
import type { Content } from "../markup.ts";
import { amountText } from "../rounding.ts";
import { fittedApart, pixelWidth } from "../text_width.ts";
import { LIGHT } from "../theme.ts";
import { valueText } from "../wording.ts";
import type { NodeValues } from "./node_values.ts";
import {
  type BinnedSplitView,
  pooled,
  type SplitView,
  type Stats,
} from "./split_view.ts";
import {
  type Box,
  column,
  CUT,
  dot,
  line,
  stackedBars,
  TEXT,
  textAt,
} from "./shapes.ts";

interface Group {
  readonly name: string;
  readonly stats: Stats;
  /** Whether the name is ours rather than a value in the data. */
  readonly isMuted?: boolean;
}

const MOST_LINES = 6;
const LINE = 15, BAR = 9, LARGEST_DOT = 5.5, GAP = 5;
const WIDEST_NAME = 112, SHORTEST_ROOM = 50;

/** Whether a split is drawn as categories. So is one on a 0/1 flag, or on missing values alone. */
export function isCategorical({ split, feature }: SplitView): boolean {
  return split.kind === "categorical" || split.threshold === Infinity ||
    isFlag(feature);
}

/** A line for each group: its name, its mark, and its count or mean. Long names widen it. */
export function categoryChart(
  splitView: BinnedSplitView,
  values: NodeValues,
  leastWidth: number,
): Box {
  const [yes, no] = shownGroups(splitView, values);
  const groups = [...yes, ...no];
  const figureOf = ({ stats }: Group): string =>
    values.kind === "regression"
      ? values.text(values.mean(stats))
      : amountText(values.weightOf(stats));
  const widest = (texts: string[]): number =>
    Math.max(...texts.map((text) => pixelWidth(text, TEXT.axis)));
  const names = fittedApart(
    groups.map(({ name }) => name),
    TEXT.axis,
    WIDEST_NAME,
  );
  const nameWidth = widest(names);
  const textWidth = nameWidth + widest(groups.map(figureOf)) + 2 * GAP;
  const width = Math.max(leastWidth, textWidth + SHORTEST_ROOM);
  const markOf = marks(
    groups.map(({ stats }) => stats),
    values,
    nameWidth + GAP,
    width - textWidth,
  );

  const lineOf = (group: Group): Box => {
    const style = group.isMuted ? TEXT.axis : { size: TEXT.axis.size };
    const content = [
      textAt(
        names[groups.indexOf(group)],
        style,
        nameWidth,
        LINE / 2,
        "end",
      ),
      markOf(group.stats),
      textAt(figureOf(group), TEXT.axis, width, LINE / 2, "end"),
    ];
    return { width, height: LINE, content };
  };
  const cut = { width, height: 5, content: line([0, 2.5], [width, 2.5], CUT) };
  return column([...yes.map(lineOf), cut, ...no.map(lineOf)]);
}

/** Draws rows as a bar of classes, or as a dot at their mean. Either way, area stands for rows. */
function marks(
  all: readonly Stats[],
  values: NodeValues,
  x: number,
  room: number,
): (stats: Stats) => Content {
  const heaviest = Math.max(...all.map(values.weightOf));
  const shareOf = (stats: Stats): number => values.weightOf(stats) / heaviest;
  if (values.kind === "class") {
    return (stats) => {
      const width = Math.max(room * shareOf(stats), 1.5);
      return stackedBars([{
        x,
        y: (LINE - BAR) / 2,
        width,
        height: BAR,
        parts: values.parts(stats),
      }], "right");
    };
  }
  const [low, high] = extentOf(all.map(values.mean));
  return (stats) => {
    const position = (values.mean(stats) - low) / (high - low) || 0;
    const cx = x + LARGEST_DOT + position * (room - 2 * LARGEST_DOT);
    return [
      line([x, LINE / 2], [x + room, LINE / 2], { stroke: LIGHT.border }),
      dot(
        [cx, LINE / 2],
        LARGEST_DOT * Math.sqrt(shareOf(stats)),
        values.parts(stats),
      ),
    ];
  };
}

/** The groups for "yes" and for "no", with the lightest pooled so that all fit. */
function shownGroups(
  splitView: BinnedSplitView,
  values: NodeValues,
): Group[][] {
  const hasRows = ({ stats }: Group): boolean => values.weightOf(stats) > 0;
  const missing = {
    name: "missing",
    stats: splitView.rows.missing,
    isMuted: true,
  };
  const sides = splitView.sides.map((side) =>
    groupsOn(side, splitView).filter(hasRows)
  );
  return sides.map((groups, i) => {
    const most = Math.max(MOST_LINES / 2, MOST_LINES - sides[1 - i].length);
    if (groups.length > most) {
      const rest = groups.slice(most - 1).map(({ stats }) => stats);
      const others = {
        name: `${rest.length} others`,
        stats: pooled(rest),
        isMuted: true,
      };
      groups = [...groups.slice(0, most - 1), others];
    }
    const takesMissing = splitView.split.missing === splitView.sides[i] &&
      hasRows(missing);
    return takesMissing ? [...groups, missing] : groups;
  });
}

function groupsOn(
  side: Side,
  { feature, split, categories, rows }: BinnedSplitView,
): Group[] {
  const named = (value: number): Group => ({
    name: valueText(feature, value),
    stats: rows.bin(value),
  });
  if (split.kind === "categorical") {
    return categoriesBySide(split, categories)[side].map(named);
  }
  if (split.threshold < Infinity) return [named(side === "left" ? 0 : 1)];
  return side === "left"
    ? [{
      name: "present",
      stats: pooled(range(rows.numBins).map(rows.bin)),
      isMuted: true,
    }]
    : [];
}
