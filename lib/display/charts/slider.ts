// A report's threshold slider. All that it can show is worked out here, ahead of the page.

import { live } from "../live.ts";
import type { Markup } from "../markup.ts";
import type { SliderControl, SliderData } from "../outcomes.ts";
import type { Chart } from "./chart.ts";

/** A slider, and the charts that follow it. */
export interface Slider extends SliderControl {
  readonly charts: Readonly<
    Record<"confusionMatrix" | "rocCurve" | "prCurve", Chart>
  >;
}

/** `still` holds an image of each chart, in the order confusion matrix, ROC, precision and recall. */
export async function liveSlider(
  { charts, ...control }: Slider,
  still: Markup,
): Promise<Markup> {
  const { SCRIPT } = await import("../built/threshold_slider.ts");
  const data: SliderData = {
    ...control,
    roc: await plotAreaOf(charts.rocCurve),
    pr: await plotAreaOf(charts.prCurve),
  };
  return live(still, SCRIPT, data);
}

/** Vega moves its outermost group to the plot's top left corner. */
async function plotAreaOf(chart: Chart): Promise<SliderData["roc"]> {
  const [width, height, left, top] =
    /viewBox="0 0 (\S+) (\S+)".*?translate\(([\d.]+),([\d.]+)\)/s
      .exec(await chart.toSvg())!.slice(1).map(Number);
  return {
    left: left / width,
    top: top / height,
    width: chart.spec.width as number / width,
    height: chart.spec.height as number / height,
  };
}
