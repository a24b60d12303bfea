import { extentOf } from "../../common/arrays.ts";
import { counted } from "../../common/error.ts";
import { numberText } from "../rounding.ts";
import { nameText } from "../wording.ts";
import { Chart } from "./chart.ts";
import {
  HOVER_POINTS,
  numberAxis,
  padded,
  quantity,
  RING,
  tooltipOf,
} from "./encodings.ts";

/** One of the sizes that an AutoTree could have been cut back to. */
export interface PruningStep {
  /** The tree's size. */
  readonly numLeaves: number;
  /** The least `ccpAlpha` that gives this size. */
  readonly ccpAlpha: number;
  /** The log loss or the RMSE on the rows that were set aside. */
  readonly loss: number;
  /** Whether the tree was cut back to this size. */
  readonly isChosen: boolean;
}

const WIDTH = 360, HEIGHT = 240;
const MOST_TABLE_ROWS = 20;

/** `measure` says which loss it is. */
export function pruningChart(
  steps: PruningStep[],
  measure: string,
  target: string,
): Chart<PruningStep[]> {
  const values = steps.map((step) => ({
    ...step,
    text: numberText(step.loss),
    alphaText: numberText(step.ccpAlpha, 3),
  }));
  const chosen = values.find(({ isChosen }) => isChosen)!,
    most = Math.max(steps.at(-1)!.numLeaves, 2);
  const ticks = Array.from(
    { length: Math.floor(Math.log2(most)) + 1 },
    (_, power) => 2 ** power,
  );
  const stride = Math.ceil(steps.length / MOST_TABLE_ROWS);
  return new Chart({
    title: `Held-out loss by size of tree for ${nameText(target)}`,
    notes: [
      `Chosen: ${
        counted(chosen.numLeaves, "leaf", "leaves")
      }, with ${chosen.text}. One leaf has ${values[0].text}.`,
    ],
    width: WIDTH + 60,
    view: {
      width: WIDTH,
      height: HEIGHT,
      data: { values },
      encoding: {
        x: quantity("numLeaves", {
          scale: { type: "log", domain: [0.9, 1.1 * most], nice: false },
          axis: {
            title: "Leaves",
            format: "d",
            values: ticks,
            tickCount: ticks.length,
          },
        }),
        y: quantity(
          "loss",
          numberAxis(
            measure,
            padded(extentOf(steps.map(({ loss }) => loss)), 0.06),
          ),
        ),
      },
      layer: [
        { mark: "line" },
        { data: { values: [chosen] }, mark: "circle" },
        { data: { values: [chosen] }, mark: RING },
        {
          mark: HOVER_POINTS,
          encoding: {
            tooltip: tooltipOf({
              Leaves: "numLeaves",
              Loss: "text",
              ccpAlpha: "alphaText",
            }),
          },
        },
      ],
    },
    data: steps,
    table: {
      columns: ["leaves", measure, "ccpAlpha"],
      rows: values.filter(({ isChosen }, i) => isChosen || i % stride === 0)
        .map((
          { numLeaves, text, alphaText },
        ) => [String(numLeaves), text, alphaText]),
    },
  });
}
