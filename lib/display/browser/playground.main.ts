// A playground in the page. Every model is fitted already, so a control only picks one.

import {
  combinationAt,
  type Control,
  type Outcome,
  type PlaygroundPage,
  scoreExtent,
  scoreText,
} from "../playground/page.ts";
import { FONT } from "../theme.ts";
import { html } from "./dom.ts";
import { CURVE_COLORS, INSET, scoreCurves, WIDTH } from "./score_curves.ts";

/** About how wide a digit of a slider's label is, and the gap between labels. */
const DIGIT_WIDTH = 7;
const MUTED = "color:var(--dendro-muted)";
const ROW = "display:flex;flex-wrap:wrap;gap:8px 20px;margin:8px 0";

export default function start(root: HTMLElement, page: PlaygroundPage): void {
  const { controls, outcomes } = page;
  const positions = controls.map(({ start }) => start);
  const outcomeAt = (positions: readonly number[]): Outcome =>
    outcomes[combinationAt(controls, positions)];
  const extent = scoreExtent(outcomes);

  const scores = html("div", { role: "status", style: ROW });
  const code = html("code", {
    style: "user-select:all;background:none;overflow-wrap:anywhere",
  });
  const image = html("img", { style: "display:block;max-width:100%;margin:0" });
  const frame = html("div", { style: "margin-top:8px" }, image);
  const charts = controls.map(() => html("div"));
  const panels = controls.map((control, axis) =>
    panelOf(control, charts[axis], (position) => {
      positions[axis] = position;
      // If the output shrank, the page would scroll and take the slider from under the pointer.
      frame.style.minHeight = `${frame.offsetHeight}px`;
      update();
    })
  );

  function update(): void {
    const outcome = outcomeAt(positions);
    const values = controls.map(({ name, values }, axis) =>
      `${name}: ${values[positions[axis]]}`
    ).join(", ");
    scores.replaceChildren(...scoreTiles(page, outcome));
    code.textContent = `copy({ ${values} })`;
    image.alt = `The tree with ${values}`;
    const svg = page.pictures[outcome.picture].map((i) => page.pieces[i]);
    image.src = `data:image/svg+xml,${encodeURIComponent(svg.join(""))}`;
    controls.forEach(({ values, isSlider }, axis) => {
      const along = values.map((_, i) => outcomeAt(positions.with(axis, i)));
      charts[axis].innerHTML =
        scoreCurves(along, positions[axis], extent, isSlider).text;
    });
  }

  update();
  root.replaceChildren(html(
    "div",
    {
      class: "mathjax_ignore tex2jax_ignore",
      style: `font:13px/1.45 ${FONT};color:var(--dendro-text)`,
    },
    html("div", { style: "font-size:15px;font-weight:bold" }, page.title),
    html(
      "div",
      { style: MUTED },
      `Each chart shows the ${page.metricName} when only that parameter changes.`,
    ),
    html("div", { style: `${ROW};gap:8px` }, ...panels),
    scores,
    code,
    frame,
  ));
}

/** The scores, in the colours of their curves. */
function scoreTiles(
  { metricName, baseline, outcomes }: PlaygroundPage,
  { train, test }: Outcome,
): HTMLElement[] {
  const tile = (name: string, score: number, color?: string) =>
    html(
      "span",
      { style: color ? undefined : MUTED },
      color &&
        html("span", { "aria-hidden": "true", style: `color:${color}` }, "● "),
      `${name} `,
      html(
        "b",
        { style: "font-size:17px" },
        scoreText(score, scoreExtent(outcomes)),
      ),
    );
  return [
    tile(`Training ${metricName}`, train, CURVE_COLORS.train),
    tile(`Test ${metricName}`, test, CURVE_COLORS.test),
    ...baseline === undefined
      ? []
      : [tile("Baseline (one guess for all rows)", baseline)],
  ];
}

/** A parameter's name, chart and control. Being a form keeps its radio buttons apart from all others. */
function panelOf(
  control: Control,
  chart: HTMLElement,
  choose: (position: number) => void,
): HTMLElement {
  const panel = html(
    "form",
    {
      style:
        `box-sizing:content-box;width:${WIDTH}px;margin:0;padding:8px 12px;border-radius:6px;` +
        "background:var(--dendro-panel)",
    },
    html("b", {}, control.name),
    chart,
    control.isSlider ? sliderOf(control) : radiosOf(control),
  );
  panel.addEventListener("submit", (event) => event.preventDefault());
  panel.addEventListener("input", ({ target }) => {
    choose(Number((target as HTMLInputElement).value));
  });
  return panel;
}

function sliderOf({ name, values, start }: Control): HTMLElement {
  const slider = html("input", {
    type: "range",
    max: values.length - 1,
    value: start,
    "aria-label": name,
    style: "display:block;box-sizing:border-box;" +
      // The thumb, about 16 pixels wide, then stands under its point of the chart.
      `width:calc(${100 - 100 / values.length}% + 16px);margin:2px auto`,
  });
  const labels = values.map(() =>
    html("span", {
      style:
        "flex:1;width:0;display:flex;justify-content:center;white-space:nowrap",
    })
  );
  const widest = DIGIT_WIDTH *
    (Math.max(...values.map(({ length }) => length)) + 1);
  const every = Math.ceil(values.length * widest / (WIDTH - INSET));
  const mark = (): void => {
    const chosen = slider.valueAsNumber;
    slider.ariaValueText = values[chosen];
    labels.forEach((label, i) => {
      const hasRoom = i % every === 0 && Math.abs(i - chosen) >= every;
      label.textContent = i === chosen || hasRoom ? values[i] : "";
      label.style.color = i === chosen ? "" : "var(--dendro-muted)";
      label.style.fontWeight = i === chosen ? "bold" : "";
    });
  };
  slider.addEventListener("input", mark);
  mark();
  return html(
    "div",
    { style: `margin-left:${INSET}px` },
    slider,
    html(
      "div",
      { "aria-hidden": "true", style: "display:flex;font-size:12px" },
      ...labels,
    ),
  );
}

function radiosOf({ name, values, start }: Control): HTMLElement {
  const radios = values.map((value, position) =>
    html(
      "label",
      {
        style:
          "flex:1;text-align:center;cursor:pointer;overflow-wrap:break-word;max-width:100%;font-size:12px",
      },
      html("input", {
        type: "radio",
        name,
        value: position,
        checked: position === start ? "" : undefined,
        style: "display:block;margin:4px auto 3px",
      }),
      value.replace(/^"(.*)"$/, "$1"),
    )
  );
  return html("div", {
    role: "radiogroup",
    "aria-label": name,
    style: `display:flex;flex-wrap:wrap;column-gap:4px;margin-left:${INSET}px`,
  }, ...radios);
}
