import { pixelWidth, wrapped } from "../text_width.ts";
import { nameText, testText } from "../wording.ts";
import { axisChart } from "./axis_chart.ts";
import type { Branch } from "./branch.ts";
import { centered, framed, mixBar, outlineOf } from "./card.ts";
import { asksOfGroups, groupChart } from "./group_chart.ts";
import type { Outcome } from "./outcome.ts";
import type { Question } from "./question.ts";
import { type Box, column, PENS, space } from "./shapes.ts";
import type { TreeView } from "./view.ts";

const PADDING = 10, NARROWEST = 148, WIDEST_TEXT = 196;
/** The top levels have few cards, so their charts can be wider at no cost. */
const TOP_LEVEL_WIDTHS = [220, 184];
const MOST_NAMES = 4;

/** The card of a split that is open: its question, over the rows that it parts. */
export function splitCard(view: TreeView, branch: Branch): Box {
  const question = view.questionAt(branch);
  const words = centered(questionLines(question), PENS.strong);
  const roomy = view.options.orientation === "horizontal"
    ? undefined
    : TOP_LEVEL_WIDTHS[branch.depth - view.top.depth];
  const width = Math.max(words.width, roomy ?? NARROWEST);
  const chart = chartOf(question, view.outcome, width);
  const body = column([
    space(7),
    words,
    centered([view.rowsText(branch.node)], PENS.note),
    space(chart ? 8 : 3),
    chart ?? mixBar(view.outcome, branch.node, width),
    space(chart ? 5 : 10),
  ], "middle");
  return framed(
    body,
    Math.max(body.width, width) + 2 * PADDING,
    outlineOf(view, branch),
  );
}

/** On one line if it fits; else the name over the test, with as many categories as fit. */
function questionLines(question: Question): string[] {
  const { feature, split, sides } = question;
  const lines = (text: string, most: number): string[] =>
    wrapped(text, PENS.strong, WIDEST_TEXT, most);
  const testWith = (mostNames: number): string =>
    `${testText(feature, split, sides[0], { ...question, mostNames })}?`;
  let mostNames = MOST_NAMES;
  while (mostNames > 1 && lines(testWith(mostNames), 3).length > 2) mostNames--;
  const name = nameText(feature.name), test = testWith(mostNames);
  return pixelWidth(`${name} ${test}`, PENS.strong) <= WIDEST_TEXT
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
