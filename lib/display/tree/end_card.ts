import { counted } from "../../common/error.ts";
import { element, type Markup } from "../markup.ts";
import { percentText } from "../rounding.ts";
import { pixelWidth, wrapped } from "../text_width.ts";
import { inkOn, LIGHT } from "../theme.ts";
import { type Branch, numSplitsOf } from "./branch.ts";
import { centered, framed, mixBar, outlineOf, RADIUS } from "./card.ts";
import { type Box, column, coordinates, PENS, space } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const PADDING = 7, NARROWEST = 82, WIDEST_FACTS = 96, WIDEST_NAME = 116;
const STACK_STEP = 3.5, FOLDED_OPACITY = 0.35;

/**
 * The card that ends a way: the prediction on its colour, over how sure it is and of how many
 * rows. For a folded split it is paler, and lies on a stack.
 */
export function endCard(view: TreeView, branch: Branch): Box {
  const { node, id } = branch;
  const { text, color } = view.outcome.verdict(node);
  const pen = { ...PENS.strong, color: node.split ? undefined : inkOn(color) };
  const nameLines = view.outcome.kind === "class"
    ? wrapped(text, pen, WIDEST_NAME, 2)
    : [text];
  const name = column(
    [space(4), centered(nameLines, pen), space(3)],
    "middle",
  );
  const fold = node.split &&
    `+${counted(numSplitsOf(branch), "split")} · #${id}`;
  const facts = column(
    [
      centered(factsOf(view, branch), PENS.note),
      centered([fold], PENS.small),
    ],
    "middle",
  );
  const inner = Math.max(name.width, facts.width, NARROWEST);
  const width = inner + 2 * PADDING;
  const outline = outlineOf(view, branch);
  if (facts.height === 0) {
    return framed(name, width, { ...outline, fill: color });
  }

  const body = column(
    [
      name,
      space(7),
      mixBar(view.outcome, node, inner),
      space(4),
      facts,
      space(4),
    ],
    "middle",
  );
  const band = bandOf(width, name.height, color, node.split && FOLDED_OPACITY);
  const card = framed(body, width, outline, band);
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

function factsOf(view: TreeView, branch: Branch): (string | undefined)[] {
  const { certainty } = view.outcome.verdict(branch.node);
  const rows = view.rowsText(branch.node);
  if (view.weightOf(branch) === 0) return [rows];
  if (view.outcome.kind === "amount") {
    return [
      certainty,
      `${rows} · ${
        percentText(view.weightOf(branch) / view.weightOf(view.top))
      }`,
    ];
  }
  const isCounted = branch.node.count >= 0 && !view.isWeighted;
  const together = `${certainty} ${isCounted ? "of" : "·"} ${rows}`;
  return pixelWidth(together, PENS.note) <= WIDEST_FACTS
    ? [together]
    : [certainty, rows];
}
