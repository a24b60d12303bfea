import { counted } from "../../common/counted.ts";
import { element, type Markup } from "../markup.ts";
import { percentText } from "../rounding.ts";
import { pixelWidth, wrapped } from "../text_width.ts";
import { inkOn, LIGHT } from "../theme.ts";
import { type IndexedNode, numSplitsOf } from "./indexed_node.ts";
import { cardAround, centered, mixBar, outlineOf, RADIUS } from "./card.ts";
import { type Box, column, coordinates, space, TEXT } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const PADDING = 7, NARROWEST = 82, WIDEST_FACTS = 96, WIDEST_NAME = 116;
const STACK_STEP = 3.5, FOLDED_OPACITY = 0.35;

/**
 * A leaf's card: the prediction on its colour, over its confidence and its number of
 * rows. For a folded split it is paler, and lies on a stack.
 */
export function leafCard(view: TreeView, indexed: IndexedNode): Box {
  const { node, id } = indexed;
  const { text, color } = view.values.labelOf(node);
  const style = {
    ...TEXT.strong,
    color: node.split ? undefined : inkOn(color),
  };
  const nameLines = view.values.kind === "class"
    ? wrapped(text, style, WIDEST_NAME, 3)
    : [text];
  const name = column(
    [space(4), centered(nameLines, style), space(3)],
    "middle",
  );
  const fold = node.split &&
    `+${counted(numSplitsOf(indexed), "split")} · #${id}`;
  const facts = column(
    [
      centered(factsOf(view, indexed), TEXT.note),
      centered([fold], TEXT.small),
    ],
    "middle",
  );
  const inner = Math.max(name.width, facts.width, NARROWEST);
  const width = inner + 2 * PADDING;
  const outline = outlineOf(view, indexed);
  if (facts.height === 0) {
    return cardAround(name, width, { ...outline, fill: color });
  }

  const body = column(
    [
      name,
      space(7),
      mixBar(view.values, node, inner),
      space(4),
      facts,
      space(4),
    ],
    "middle",
  );
  const band = bandOf(width, name.height, color, node.split && FOLDED_OPACITY);
  const card = cardAround(body, width, outline, band);
  return node.split ? onStack(card) : card;
}

/** The coloured top of a card. */
function bandOf(
  width: number,
  height: number,
  fill: string,
  opacity?: number,
): Markup {
  const corner = `a${RADIUS} ${RADIUS} 0 0 1 ${RADIUS}`;
  const top = coordinates(width - RADIUS);
  const d =
    `M0 ${height}V${RADIUS}${corner} -${RADIUS}H${top}${corner} ${RADIUS}V${height}z`;
  return element("path", { d, fill, opacity });
}

function onStack({ width, height, content }: Box): Box {
  const behind = [2, 1].map((place) =>
    element("rect", {
      x: 5 * place,
      y: STACK_STEP * place,
      width: width - 10 * place,
      height,
      rx: RADIUS,
      fill: LIGHT.panel,
      stroke: LIGHT.border,
    })
  );
  return { width, height: height + 2 * STACK_STEP, content: [behind, content] };
}

function factsOf(view: TreeView, indexed: IndexedNode): (string | undefined)[] {
  const { confidence } = view.values.labelOf(indexed.node);
  const rows = view.supportText(indexed.node);
  if (view.weightOf(indexed) === 0) return [rows];
  if (view.values.kind === "regression") {
    return [
      confidence,
      `${rows} · ${
        percentText(view.weightOf(indexed) / view.weightOf(view.top))
      }`,
    ];
  }
  const { count, observed } = indexed.node;
  const isCounted = count >= 0 && !view.isWeighted && !observed;
  const together = `${confidence} ${isCounted ? "of" : "·"} ${rows}`;
  return !observed && pixelWidth(together, TEXT.note) <= WIDEST_FACTS
    ? [together]
    : [confidence, rows];
}
