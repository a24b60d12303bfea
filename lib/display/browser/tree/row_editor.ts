// The fields of a row, and the features that they make.

import {
  type ChoiceField,
  featureValuesOf,
  type QuantityField,
  type RowField,
} from "../../../pipeline/row_field.ts";
import type { Nullable } from "../../../pipeline/step.ts";
import { html } from "../dom.ts";

/** A row's value of each feature, or the name of a field whose value a stage refuses. */
export type EditedRow = ReadonlyMap<number, number> | { refused: string };

type Change = (value: Nullable) => void;

/** About so many steps make up a slider. */
const SLIDER_STEPS = 100;

export class RowEditor {
  readonly element: HTMLElement;
  readonly #values: Nullable[];

  constructor(
    private readonly fields: readonly RowField[],
    onEdit: () => void,
  ) {
    this.#values = fields.map(({ start }) => start);
    const parts = fields.map((field, i) => {
      const change: Change = (value) => {
        this.#values[i] = value;
        onEdit();
      };
      const controls = field.kind === "choice"
        ? [choiceControl(field, change)]
        : quantityControls(field, change);
      return html(
        "div",
        { class: "field" },
        html("div", {}, field.name, field.kind === "timestamp" && " (UTC)"),
        html("div", {}, ...controls),
      );
    });
    this.element = html("div", { class: "fields" }, ...parts);
  }

  row(): EditedRow {
    const row = new Map<number, number>();
    for (const [i, field] of this.fields.entries()) {
      const values = featureValuesOf(field, this.#values[i]);
      if (!values) return { refused: field.name };
      field.features.forEach((feature, k) => row.set(feature, values[k]));
    }
    return row;
  }

  /** Sets apart the fields that make some features. */
  emphasize(asked: ReadonlySet<number | undefined>): void {
    this.fields.forEach(({ features }, i) =>
      this.element.children[i].classList.toggle(
        "asked",
        features.some((feature) => asked.has(feature)),
      )
    );
  }
}

function choiceControl(
  { name, choices, start }: ChoiceField,
  change: Change,
): HTMLElement {
  const select = html("select", { "aria-label": name });
  for (const choice of choices) select.append(html("option", {}, choice.name));
  select.selectedIndex = start!;
  select.onchange = () => change(select.selectedIndex);
  return select;
}

/** A box to type in, where nothing means a missing value, and for a number a slider too. */
function quantityControls(field: QuantityField, change: Change): HTMLElement[] {
  const { name, kind, start, range: [low, high], isWhole } = field;
  const box = html("input", {
    type: kind === "timestamp" ? "datetime-local" : kind,
    step: kind === "date" ? undefined : "any",
    placeholder: "missing",
    "aria-label": name,
  });
  // For every type of box this is the number that the model reads, with times in UTC.
  box.valueAsNumber = start ?? NaN;
  const read = (): void =>
    change(Number.isNaN(box.valueAsNumber) ? null : box.valueAsNumber);
  box.oninput = read;
  if (kind !== "number") return [box];
  const exponent = Math.max(
    Math.floor(Math.log10((high - low) / SLIDER_STEPS || 1)),
    isWhole ? 0 : -Infinity,
  );
  const step = `1e${exponent}`;
  const slider = html("input", {
    type: "range",
    min: `${Math.floor(low / +step)}e${exponent}`,
    max: `${Math.ceil(high / +step)}e${exponent}`,
    step,
    value: start ?? undefined,
    "aria-label": `${name}, as a slider`,
  });
  slider.oninput = () => {
    box.valueAsNumber = slider.valueAsNumber;
    read();
  };
  box.addEventListener("input", () => slider.value = box.value);
  return [box, slider];
}
