// A report's threshold slider: it redraws the confusion matrix, and moves a point along each curve.

import {
  callsAny,
  cellColors,
  type PlotArea,
  precisionText,
  ratesOf,
  type SliderData,
  type SliderStop,
} from "../outcomes.ts";
import { amountText, numberText, percentText } from "../rounding.ts";
import { html } from "./dom.ts";

/** A part of the output that follows the slider. */
interface View {
  readonly element: HTMLElement;
  show(stop: SliderStop): void;
}

const HEADING = "font-size:16px;font-weight:bold";
const QUIET = "font-size:12px;color:var(--dendro-muted)";
const PANEL = "box-sizing:border-box;padding:14px 16px;max-width:100%;" +
  "break-inside:avoid;overflow-wrap:anywhere";
const ROW = "display:flex;flex-wrap:wrap;align-items:flex-start;gap:8px";
/** The page's rules for printing leave this class out. */
const SCREEN_ONLY = "dendro-screen";

export default function start(root: HTMLElement, data: SliderData): void {
  const { stops, positive } = data;
  const [, rocImage, prImage] = root.querySelectorAll("img");
  const slider = html("input", {
    type: "range",
    min: 0,
    max: stops.length - 1,
    value: data.start,
    "aria-label": `Threshold for ${positive}`,
    style: "flex:1;min-width:0;margin:0",
  });
  const reset = html("button", {
    type: "button",
    title: "Go back to the model's own threshold",
    style:
      "font:inherit;color:inherit;cursor:pointer;padding:2px 10px;border-radius:4px;" +
      "border:1px solid var(--dendro-border);background:var(--dendro-panel)",
  }, "Reset");
  const views = {
    heading: headingView(data),
    rates: ratesView(data),
    code: codeView(),
    matrix: matrixView(data),
    roc: curveView(rocImage, data.roc, (stop) => [
      stop.falsePositives / (stop.falsePositives + stop.trueNegatives),
      ratesOf(stop).recall,
    ]),
    pr: curveView(
      prImage,
      data.pr,
      (stop) =>
        callsAny(stop)
          ? [ratesOf(stop).recall, ratesOf(stop).precision]
          : undefined,
    ),
  };
  const update = (): void => {
    const stop = stops[slider.valueAsNumber];
    slider.ariaValueText = thresholdText(stop);
    for (const view of Object.values(views)) view.show(stop);
  };
  slider.addEventListener("input", update);
  reset.addEventListener("click", () => {
    slider.valueAsNumber = data.start;
    update();
  });
  update();

  const controls = html(
    "div",
    { style: `${PANEL};width:420px` },
    views.heading.element,
    html(
      "div",
      {
        class: SCREEN_ONLY,
        style: "display:flex;align-items:center;gap:12px;margin-top:12px",
      },
      slider,
      reset,
    ),
    views.rates.element,
    views.code.element,
  );
  root.replaceChildren(
    html("div", { style: ROW }, controls, views.matrix.element),
    html("div", { style: ROW }, views.roc.element, views.pr.element),
  );
}

function thresholdText({ threshold }: SliderStop): string {
  return numberText(threshold, 6);
}

/** An element whose children are made anew for each stop. */
function redrawn(
  element: HTMLElement,
  childrenOf: (stop: SliderStop) => (Node | string)[],
): View {
  return {
    element,
    show: (stop) => element.replaceChildren(...childrenOf(stop)),
  };
}

function headingView({ target, positive }: SliderData): View {
  return redrawn(html("div"), (stop) => [
    html("div", { style: HEADING }, `Threshold ${thresholdText(stop)}`),
    // With no number in it, this line keeps its height, so the slider stays under the pointer.
    html(
      "div",
      { style: QUIET },
      `Predict ${target} = ${positive} when its probability is above this.`,
    ),
  ]);
}

function ratesView({ positive }: SliderData): View {
  const figure = (name: string, value: string, meaning: string): HTMLElement =>
    html(
      "div",
      { style: "flex:1" },
      html("div", {}, name),
      html(
        "div",
        { style: "font-size:26px;font-weight:bold;line-height:1.25" },
        value,
      ),
      html("div", { style: QUIET }, meaning),
    );
  const style = "display:flex;gap:12px;margin-top:12px";
  return redrawn(html("div", { role: "status", style }), (stop) => {
    const right = stop.truePositives + stop.trueNegatives;
    const wrong = stop.falsePositives + stop.falseNegatives;
    return [
      figure(
        "Precision",
        precisionText(stop),
        `of predicted ${positive} are right`,
      ),
      figure(
        "Recall",
        percentText(ratesOf(stop).recall),
        `of actual ${positive} are found`,
      ),
      figure(
        "Accuracy",
        percentText(right / (right + wrong)),
        "of all rows are right",
      ),
    ];
  });
}

function codeView(): View {
  const style =
    "display:block;margin-top:12px;padding:6px 8px;border-radius:4px;" +
    "font:12px monospace;white-space:pre-wrap;user-select:all;" +
    "color:inherit;background:var(--dendro-panel)";
  return redrawn(
    html("div", { class: SCREEN_ONLY }),
    ({ code }) => code ? [html("code", { style }, code)] : [],
  );
}

function matrixView(data: SliderData): View {
  const { target, positive, negative, isPositiveFirst } = data;
  const inOrder = <T>(pair: T[]): T[] =>
    isPositiveFirst ? pair.toReversed() : pair;
  const names = inOrder([negative, positive]);
  const row = (...cells: HTMLElement[]): HTMLElement =>
    html("tr", { style: "background:none" }, ...cells);
  const header = (scope: string, words: string, name: string): HTMLElement =>
    html(
      "th",
      {
        scope,
        style: "padding:2px 8px;max-width:130px;font-weight:normal;" +
          `text-align:${scope === "row" ? "right" : "center"}`,
      },
      html("div", { style: QUIET }, words),
      name,
    );
  return redrawn(html("div", { style: PANEL }), (stop) => {
    const weights = inOrder([
      inOrder([stop.trueNegatives, stop.falsePositives]),
      inOrder([stop.falseNegatives, stop.truePositives]),
    ]);
    return [
      html("div", { style: HEADING }, `Confusion matrix for ${target}`),
      html(
        "div",
        { style: QUIET },
        "Each row adds up to 100%.",
      ),
      html(
        "table",
        {
          style:
            "margin:6px 0 0;font-size:12px;border-collapse:separate;border-spacing:2px",
        },
        row(
          html("td"),
          ...names.map((name) => header("col", "Predicted", name)),
        ),
        ...weights.map((own, i) =>
          row(
            header("row", "Actual", names[i]),
            ...own.map((weight, j) =>
              cellOf(weight, weight / (own[0] + own[1]), i === j)
            ),
          )
        ),
      ),
    ];
  });
}

function cellOf(weight: number, share: number, isRight: boolean): HTMLElement {
  const { fill, shade, ink = "inherit" } = cellColors(share, isRight);
  const background = weight > 0
    ? `color-mix(in srgb,${fill} ${100 * shade}%,transparent)`
    : "var(--dendro-panel)";
  return html(
    "td",
    {
      style:
        "box-sizing:border-box;width:120px;height:62px;padding:0;border-radius:4px;" +
        `text-align:center;color:${ink};background:${background}`,
    },
    html("b", { style: "font-size:13px" }, amountText(weight)),
    html("div", {}, percentText(share)),
  );
}

/** A curve's picture, with a ring at the place that `pointOf` gives. */
function curveView(
  image: HTMLImageElement,
  { left, top, width, height }: PlotArea,
  pointOf: (stop: SliderStop) => [x: number, y: number] | undefined,
): View {
  const ring = html("div", {
    role: "img",
    "aria-label": "The threshold's point on the curve",
    style:
      "position:absolute;box-sizing:border-box;width:14px;height:14px;margin:-7px;" +
      "border-radius:50%;border:2px solid var(--dendro-text);background:var(--dendro-accent)",
  });
  const style = "position:relative;max-width:100%;break-inside:avoid";
  return {
    element: html("div", { style }, image, ring),
    show(stop) {
      const point = pointOf(stop);
      ring.hidden = !point;
      if (!point) return;
      ring.style.left = `${100 * (left + point[0] * width)}%`;
      ring.style.top = `${100 * (top + (1 - point[1]) * height)}%`;
    },
  };
}
