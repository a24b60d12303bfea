import { type Condition, conditionOf } from "../condition.ts";
import { pixelWidth, wrapped } from "../text_width.ts";
import { histogramChart } from "./histogram_chart.ts";
import type { IndexedNode } from "./indexed_node.ts";
import { cardAround, centered, mixBar, outlineOf } from "./card.ts";
import { categoryChart, isCategorical } from "./category_chart.ts";
import type { NodeValues } from "./node_values.ts";
import type { SplitView } from "./split_view.ts";
import { type Box, column, space, TEXT } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const PADDING = 10, NARROWEST = 148, WIDEST_TEXT = 196;
/** The top levels have few cards, so their charts can be wider at no cost. */
const TOP_LEVEL_WIDTHS = [220, 184];
const MOST_NAMES = 4, MOST_LINES = 3;

/** The card of a split that is open: its question, over a chart of its rows. */
export function splitCard(view: TreeView, indexed: IndexedNode): Box {
  const splitView = view.splitViewAt(indexed);
  const words = centered(
    questionLines(view.briefSplitViewAt(indexed)),
    TEXT.strong,
  );
  const topLevelWidth = view.isUpright
    ? TOP_LEVEL_WIDTHS[indexed.depth - view.top.depth]
    : undefined;
  const width = Math.max(words.width, topLevelWidth ?? NARROWEST);
  const chart = chartOf(splitView, view.values, width);
  const body = column([
    space(7),
    words,
    centered([view.rowsText(indexed.node)], TEXT.note),
    space(chart ? 8 : 3),
    chart ?? mixBar(view.values, indexed.node, width),
    space(chart ? 5 : 10),
  ], "middle");
  return cardAround(
    body,
    Math.max(body.width, width) + 2 * PADDING,
    outlineOf(view, indexed),
  );
}

/** On one line if it fits; else the name over the test, with as many categories as fit. */
function questionLines(splitView: SplitView): string[] {
  const lines = (text: string): string[] =>
    wrapped(text, TEXT.strong, WIDEST_TEXT, MOST_LINES);
  const step = { ...splitView, side: splitView.sides[0] };
  const naming = (mostNames: number): Condition =>
    conditionOf([step], { ...splitView, mostNames });
  let most = MOST_NAMES;
  while (most > 1 && lines(`${naming(most).test}?`).length > 2) most--;
  const condition = naming(most);
  const name = condition.subject, test = `${condition.test}?`;
  return pixelWidth(`${name} ${test}`, TEXT.strong) <= WIDEST_TEXT
    ? [`${name} ${test}`]
    : [...lines(name), ...lines(test)];
}

function chartOf(
  splitView: SplitView,
  values: NodeValues,
  width: number,
): Box | undefined {
  const { rows } = splitView;
  if (!rows) return undefined;
  return (isCategorical(splitView) ? categoryChart : histogramChart)(
    { ...splitView, rows },
    values,
    width,
  );
}
