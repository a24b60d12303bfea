import { range } from "../../common/arrays.ts";
import { element } from "../markup.ts";
import { percentText } from "../rounding.ts";
import { fitted, pixelWidth } from "../text_width.ts";
import { classColor, LIGHT, sequentialColor } from "../theme.ts";
import type { Summary } from "./captions.ts";
import type {
  ClassValues,
  NodeValues,
  RegressionValues,
} from "./node_values.ts";
import {
  type Box,
  column,
  flowed,
  row,
  TEXT,
  textAt,
  textBox,
} from "./shapes.ts";

const MOST_CLASSES = 24;
const WIDEST_NAME = 200;
const SWATCH = 11, KEY_GAP = 14;
const RAMP_STEPS = 24, RAMP_STEP_WIDTH = 5;
const LINE = 19, LONGEST_BAR = 260;

/** What the colours mean, in lines no longer than `width`. */
export function legendOf(values: NodeValues, width: number): Box {
  return flowed(
    values.kind === "class" ? classKeys(values) : colorScaleKeys(values, width),
    KEY_GAP,
    width,
  );
}

function classKeys({ names }: ClassValues): Box[] {
  const keys = names.slice(0, MOST_CLASSES).map((name, label) => {
    const size = { width: SWATCH, height: SWATCH };
    const swatch = {
      ...size,
      content: element("rect", { ...size, rx: 3, fill: classColor(label) }),
    };
    return row([
      swatch,
      textBox(fitted(name, TEXT.plain, WIDEST_NAME), TEXT.plain),
    ], 5);
  });
  const rest = names.length - keys.length;
  return rest > 0 ? [...keys, textBox(`and ${rest} more`, TEXT.quiet)] : keys;
}

function colorScaleKeys(
  { title, isStep, domain, clipped, text }: RegressionValues,
  width: number,
): Box[] {
  if (domain[0] === domain[1]) return [];
  const steps = range(RAMP_STEPS).map((step) =>
    element("rect", {
      x: step * RAMP_STEP_WIDTH,
      // Each runs on under the next, or a seam would show between them.
      width: RAMP_STEP_WIDTH * Math.min(2, RAMP_STEPS - step),
      height: SWATCH,
      fill: sequentialColor(step / (RAMP_STEPS - 1)),
    })
  );
  const ramp = {
    width: RAMP_STEPS * RAMP_STEP_WIDTH,
    height: SWATCH,
    content: steps,
  };
  const [low, high] = ["≤ ", "≥ "].map((beyond, end) =>
    textBox((clipped[end] ? beyond : "") + text(domain[end]), TEXT.plain)
  );
  return [
    textBox(fitted(title, TEXT.quiet, width), TEXT.quiet),
    row([low, ramp, high], 6),
    ...isStep ? [] : [textBox("± one standard deviation", TEXT.quiet)],
  ];
}

/** A bar for each of the features that matter most. They are grey, since colours mean classes. */
export function importanceBars({ importances }: Summary): Box {
  const names = importances.map(({ name }) =>
    fitted(name, TEXT.plain, WIDEST_NAME)
  );
  const nameWidth = Math.max(
    ...names.map((name) => pixelWidth(name, TEXT.plain)),
  );
  return column(importances.map(({ share }, i) => {
    const x = nameWidth + 8,
      width = Math.max(LONGEST_BAR * share / importances[0].share, 1);
    const content = [
      textAt(names[i], TEXT.plain, nameWidth, LINE / 2, "end"),
      element("rect", {
        x,
        y: (LINE - SWATCH) / 2,
        width,
        height: SWATCH,
        rx: 2,
        fill: LIGHT.muted,
      }),
      textAt(percentText(share), TEXT.note, x + width + 6, LINE / 2),
    ];
    return { width: x + LONGEST_BAR + 40, height: LINE, content };
  }));
}
