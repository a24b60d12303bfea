import { range } from "../../common/arrays.ts";
import { element } from "../markup.ts";
import { fitted, fittedApart } from "../text_width.ts";
import { classColor, sequentialColor } from "../theme.ts";
import type {
  ClassValues,
  NodeValues,
  RegressionValues,
} from "./node_values.ts";
import { type Box, flowed, row, TEXT, textBox } from "./shapes.ts";

const MOST_CLASSES = 24;
const WIDEST_NAME = 200;
const SWATCH = 11, KEY_GAP = 14;
const RAMP_STEPS = 24, RAMP_STEP_WIDTH = 5;

/** What the colours mean, in lines no longer than `width`. */
export function legendOf(values: NodeValues, width: number): Box {
  return flowed(
    values.kind === "class" ? classKeys(values) : colorScaleKeys(values, width),
    KEY_GAP,
    width,
  );
}

function classKeys({ names }: ClassValues): Box[] {
  const keys = fittedApart(
    names.slice(0, MOST_CLASSES),
    TEXT.plain,
    WIDEST_NAME,
  ).map((name, label) => {
    const size = { width: SWATCH, height: SWATCH };
    const swatch = {
      ...size,
      content: element("rect", { ...size, rx: 3, fill: classColor(label) }),
    };
    return row([
      swatch,
      textBox(name, TEXT.plain),
    ], 5);
  });
  const rest = names.length - keys.length;
  return rest > 0 ? [...keys, textBox(`and ${rest} more`, TEXT.quiet)] : keys;
}

/** The colours, with the amount at each stop written among them. */
function colorScaleKeys(
  { title, isStep, stops, clipped, text }: RegressionValues,
  width: number,
): Box[] {
  if (stops[0] === stops[1]) return [];
  const last = stops.length - 1;
  const scale = stops.flatMap((amount, i) => {
    const beyond = i === 0 && clipped[0]
      ? "≤ "
      : i === last && clipped[1]
      ? "≥ "
      : "";
    const label = textBox(beyond + text(amount), TEXT.plain);
    return i === last ? [label] : [label, ramp(i, last)];
  });
  return [
    textBox(fitted(title, TEXT.quiet, width), TEXT.quiet),
    row(scale, 6),
    ...isStep ? [] : [textBox("± one standard deviation", TEXT.quiet)],
  ];
}

/** One of some equal parts of the colours. */
function ramp(part: number, numParts: number): Box {
  const numSteps = RAMP_STEPS / numParts;
  const content = range(numSteps).map((step) =>
    element("rect", {
      x: step * RAMP_STEP_WIDTH,
      // Each runs on under the next, or a seam would show between them.
      width: RAMP_STEP_WIDTH * Math.min(2, numSteps - step),
      height: SWATCH,
      fill: sequentialColor((part * numSteps + step) / (RAMP_STEPS - 1)),
    })
  );
  return { width: numSteps * RAMP_STEP_WIDTH, height: SWATCH, content };
}
