// A node's card: a question with its chart, a leaf, or a stack that stands for a folded subtree.

import { counted } from "../../common/error.ts";
import type { TreeNode } from "../../tree/node.ts";
import { type Attributes, type Content, element } from "../markup.ts";
import { percentText } from "../rounding.ts";
import { fitted, pixelWidth, wrapped } from "../text_width.ts";
import { inkOn, LIGHT } from "../theme.ts";
import { nameText, takesMissing, testText, valueText } from "../wording.ts";
import { axisChart } from "./axis_chart.ts";
import { type Branch, numSplitsOf } from "./branch.ts";
import { asksOfGroups, groupChart } from "./group_chart.ts";
import type { Outcome } from "./outcome.ts";
import type { Question } from "./question.ts";
import {
  type Box,
  column,
  coordinates,
  dot,
  moved,
  type Pen,
  PENS,
  space,
  stackedBars,
  textAt,
  textBox,
} from "./shapes.ts";
import type { TreeView } from "./view.ts";

const RADIUS = 7;
const SPLIT = { padding: 10, narrowest: 148, widest: 196 };
/** The top levels have few cards, so their charts can be wider at no cost. */
const TOP_LEVEL_WIDTHS = [220, 184];
const LEAF = { padding: 7, narrowest: 82, widestFacts: 96, widest: 116 };
const MOST_NAMES = 4;
const MIX_HEIGHT = 6;
const STACK_STEP = 3.5, FOLDED_OPACITY = 0.35;

/** The card of a split that is open. */
export function splitCard(view: TreeView, branch: Branch): Box {
  const question = view.questionAt(branch);
  const words = column(
    centered(questionLines(question), PENS.strong),
    "middle",
  );
  const roomy = view.options.orientation === "horizontal"
    ? undefined
    : TOP_LEVEL_WIDTHS[branch.depth - view.top.depth];
  const width = Math.max(words.width, roomy ?? SPLIT.narrowest);
  const chart = chartOf(question, view.outcome, width);
  const body = column([
    space(7),
    words,
    ...centered([view.rowsText(branch.node)], PENS.note),
    space(chart ? 8 : 3),
    chart ?? mixBar(view.outcome, branch.node, width),
    space(chart ? 5 : 10),
  ], "middle");
  return framed(
    body,
    Math.max(body.width, width) + 2 * SPLIT.padding,
    outlineOf(view, branch),
  );
}

/**
 * The card that ends a way: the prediction on its colour, over how sure it is and of how many
 * rows. For a folded split it is paler, and lies on a stack.
 */
export function endCard(view: TreeView, branch: Branch): Box {
  const { node, id } = branch;
  const { text, color } = view.outcome.verdict(node);
  const pen = { ...PENS.strong, color: node.split ? undefined : inkOn(color) };
  const nameLines = view.outcome.kind === "class"
    ? wrapped(text, pen, LEAF.widest, 2)
    : [text];
  const name = column(
    [space(4), ...centered(nameLines, pen), space(3)],
    "middle",
  );
  const fold = node.split &&
    `+${counted(numSplitsOf(branch), "split")} · #${id}`;
  const facts = column(
    [
      ...centered(factsOf(view, branch), PENS.note),
      ...centered([fold], PENS.small),
    ],
    "middle",
  );
  const inner = Math.max(name.width, facts.width, LEAF.narrowest);
  const width = inner + 2 * LEAF.padding;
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
  const corner = `a${RADIUS} ${RADIUS} 0 0 1 ${RADIUS}`;
  const band = element("path", {
    d: `M0 ${name.height}V${RADIUS}${corner} -${RADIUS}H${
      coordinates(width - RADIUS)
    }` +
      `${corner} ${RADIUS}V${name.height}z`,
    fill: color,
    opacity: node.split && FOLDED_OPACITY,
  });
  const card = framed(body, width, outline, band);
  return node.split ? onStack(card) : card;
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

/** The label on the way into a branch: `yes` or `no`, and who else comes this way. */
export function answerLabel(view: TreeView, branch: Branch): Box {
  const { parent, side } = branch.from!;
  const question = view.questionAt(parent);
  const onPath = view.path.has(branch);
  const pen = {
    size: 11,
    bold: onPath,
    color: onPath ? LIGHT.background : undefined,
  };
  let text = side === question.sides[0] ? "yes" : "no";
  if (onPath && !Number.isNaN(question.beside)) {
    text += `: ${
      fitted(valueText(question.feature, question.beside!), pen, 130)
    }`;
  } else if (takesMissing(question.split, side, question)) {
    text += onPath ? ": missing" : " or missing";
  }
  const width = pixelWidth(text, pen) + 14, height = 17;
  const paint = onPath
    ? { fill: LIGHT.text }
    : { fill: LIGHT.background, stroke: LIGHT.border };
  const content = [
    element("rect", { width, height, rx: height / 2, ...paint }),
    textAt(text, pen, width / 2, height / 2 - 0.5, "middle"),
  ];
  return { width, height, content };
}

/** On one line if it fits; else the name over the test, with as many categories as fit. */
function questionLines(question: Question): string[] {
  const { feature, split, sides } = question;
  const lines = (text: string, most: number): string[] =>
    wrapped(text, PENS.strong, SPLIT.widest, most);
  const testWith = (mostNames: number): string =>
    `${testText(feature, split, sides[0], { ...question, mostNames })}?`;
  let mostNames = MOST_NAMES;
  while (mostNames > 1 && lines(testWith(mostNames), 3).length > 2) mostNames--;
  const name = nameText(feature.name), test = testWith(mostNames);
  return pixelWidth(`${name} ${test}`, PENS.strong) <= SPLIT.widest
    ? [`${name} ${test}`]
    : [...lines(name, 2), ...lines(test, 2)];
}

function chartOf(
  question: Question,
  outcome: Outcome,
  width: number,
): Box | undefined {
  const { rows } = question;
  if (!rows) return undefined;
  return (asksOfGroups(question) ? groupChart : axisChart)(
    { ...question, rows },
    outcome,
    width,
  );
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
  return pixelWidth(together, PENS.note) <= LEAF.widestFacts
    ? [together]
    : [certainty, rows];
}

/** The mix of classes; or the mean and one deviation each way, along the colour scale. */
function mixBar(outcome: Outcome, { stats }: TreeNode, width: number): Box {
  if (outcome.weigh(stats) === 0) return space(0);
  const frame = { x: 0, y: 0, width, height: MIX_HEIGHT };
  if (outcome.kind === "class") {
    return {
      ...frame,
      content: stackedBars(
        [{ ...frame, parts: outcome.parts(stats) }],
        "right",
      ),
    };
  }
  const mean = outcome.mean(stats),
    deviation = outcome.isStep ? 0 : outcome.deviation(stats);
  const [from, cx, to] = [mean - deviation, mean, mean + deviation]
    .map((amount) =>
      outcome.position(amount) * (width - MIX_HEIGHT) + MIX_HEIGHT / 2
    );
  const [{ color: fill }] = outcome.parts(stats);
  const rx = MIX_HEIGHT / 2;
  const content = [
    element("rect", { ...frame, rx, fill: LIGHT.grid }),
    element("rect", {
      ...frame,
      x: from - rx,
      width: to - from + 2 * rx,
      rx,
      fill,
      opacity: 0.45,
    }),
    dot([cx, rx], rx + 0.5, outcome.parts(stats)),
  ];
  return { ...frame, content };
}

function centered(lines: readonly (string | undefined)[], pen: Pen): Box[] {
  return lines.filter((text) => text !== undefined).map((text) =>
    textBox(text, pen, "middle")
  );
}

function outlineOf(view: TreeView, branch: Branch): Attributes {
  return view.path.has(branch)
    ? { stroke: LIGHT.text, "stroke-width": 2.5 }
    : { stroke: LIGHT.border };
}

function framed(
  body: Box,
  width: number,
  paint: Attributes,
  backdrop?: Content,
): Box {
  const { height } = body;
  const content = [
    element("rect", { width, height, rx: RADIUS, fill: LIGHT.panel, ...paint }),
    backdrop,
    moved(body.content, (width - body.width) / 2, 0),
  ];
  return { width, height, content };
}
