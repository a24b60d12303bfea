import { range } from "../common/arrays.ts";
import { classNumberOf } from "../common/class_number.ts";
import { DendroError, quote } from "../common/error.ts";
import { withMembers } from "../common/lazy.ts";
import type { Label, Row, Vector } from "../common/value.ts";
import { Dataset } from "../data/dataset.ts";
import {
  type Attribute,
  type ColumnType,
  type Field,
  isTime,
} from "../data/field.ts";
import { isFrame } from "../data/polars_internals.ts";
import type { Feature, ModelDescription } from "../tree/description.ts";
import {
  type FeatureSource,
  isGap,
  type NeededSources,
  originOf,
  readRow,
  scalingOf,
} from "./source.ts";

/** A number that a stage reads: how to compute it, and what to call it. */
export interface Traced {
  readonly source: FeatureSource;
  /** Scalers at the end of the source leave this as it was: it describes what goes into them. */
  readonly feature: Feature;
  /** What the table calls it, if it is a slot of a vector and has a name there. */
  readonly slotName?: string;
}

/**
 * A tree model and all that leads to it, in terms of the raw table. The members that list every
 * feature are computed on first use: a sparse vector may have millions, and `predict` needs few.
 */
export interface Predictor {
  /** Its splits are restated for the raw columns, so its trees take the values of `describedRow`. */
  readonly description: ModelDescription;
  /** The trees as they were fitted, which take the values of `sources`. */
  readonly fitted: Pick<ModelDescription, "ensemble" | "interval">;
  /** One for each feature. Undefined if the stages do not show how the features are made. */
  readonly sources: readonly FeatureSource[] | undefined;
  /** Those of `sources` that a prediction must read. */
  readonly needed: NeededSources | undefined;
  /** A feature's value, as the trees were fitted on it, in the description's units. */
  unscaled(feature: number, value: number): number;
  /** The reverse of `unscaled`. */
  scaled(feature: number, value: number): number;
  /** What the column `predictionCol` holds for each class. Empty for regression. */
  readonly labels: readonly Label[];
  readonly predictionCol: string;
  /** The prediction for one row's features, as `predictionCol` would hold it. */
  predict(features: Vector): Label;
  /** A classifier's probability of each class for one row's features. */
  probabilities?(features: Vector): number[];
  /** An Auto regressor's interval for one row's features. */
  interval?(features: Vector): [lower: number, upper: number];
}

/** Follows columns through a row of stages, without any data. */
export class Lineage {
  /** The last tree model met so far. */
  predictor: Predictor | undefined;
  /** Whether some slots could not be followed back to the raw table. */
  hasGaps = false;
  readonly #inputs = new Map<string, Field>();
  readonly #scalars = new Map<string, Traced>();
  readonly #vectors = new Map<string, readonly Traced[]>();
  /** The raw columns that some stage reads as single values. */
  readonly #plainInputs = new Set<string>();

  /** Notes what some of the raw table's columns hold. */
  expect(inputs: readonly Field[]): void {
    for (const field of inputs) {
      if (!this.#inputs.has(field.name)) this.#inputs.set(field.name, field);
    }
  }

  /** A column of single values. A raw one of unknown type is taken to hold `assumed`. */
  scalar(name: string, assumed: ColumnType = "double"): Traced {
    this.#plainInputs.add(name);
    return this.#single(name, assumed);
  }

  /** Whether a column's type is only what a stage takes it to be. */
  isUntyped(name: string): boolean {
    return !this.#inputs.has(name) && !this.isDerived(name);
  }

  /** The slots of a vector column; undefined if they do not come to `size`. */
  vector(name: string, size: number): readonly Traced[] | undefined {
    const slots = this.#vectors.get(name) ?? this.#rawSlots(name, size);
    if (slots.length !== size) return this.#widened(slots, size);
    // The size fits, so none of the raw columns was a vector that was taken for one number.
    for (const slot of slots.filter((slot) => this.#mayBeVector(slot))) {
      this.#plainInputs.add(originOf(slot.source).name);
    }
    return slots;
  }

  /** The slots of a vector column whose size is not told: those before any that may be miscounted. */
  certainSlots(name: string): readonly Traced[] {
    const slots = this.isVector(name) ? this.slots(name) : [];
    const end = slots.findIndex((slot) => this.#mayBeVector(slot));
    return end < 0 ? slots : slots.slice(0, end);
  }

  /** Whether a column is known to hold vectors. */
  isVector(name: string): boolean {
    return this.#vectors.has(name) ||
      (!this.#scalars.has(name) && this.#inputs.get(name)?.size !== undefined);
  }

  /** The slots that a column of either kind adds to an assembled vector. */
  slots(name: string): readonly Traced[] {
    if (!this.isVector(name)) return [this.#single(name, "double")];
    return this.#vectors.get(name) ??
      this.#rawSlots(name, this.#inputs.get(name)!.size!);
  }

  setScalar(name: string, traced: Traced): void {
    this.#scalars.set(name, traced);
  }

  setVector(name: string, slots: readonly Traced[]): void {
    this.#vectors.set(name, slots);
  }

  /** Notes a vector whose slots cannot be followed back to the raw table. */
  setUntraceable(name: string, size: number): void {
    this.hasGaps = true;
    this.setVector(name, this.#rawSlots(name, size));
  }

  /** Changes what is noted of the last tree model. */
  amend(
    changes: Partial<Predictor>,
    described: Partial<ModelDescription> = {},
  ): void {
    const predictor = this.predictor!;
    const description = withMembers(predictor.description, described);
    this.predictor = withMembers(predictor, { ...changes, description });
  }

  /** Whether a stage made this column, so that its name and categories are known. */
  isDerived(name: string): boolean {
    return this.#scalars.has(name) || this.#vectors.has(name);
  }

  #single(name: string, assumed: ColumnType): Traced {
    const { type = assumed, attribute } = this.#inputs.get(name) ?? {};
    return this.#scalars.get(name) ?? {
      source: { op: "column", name, type },
      feature: isTime(type) ? { name, kind: type } : featureOf(name, attribute),
    };
  }

  /**
   * Spark saves no schema, so a raw vector was taken for one number. If just one column can be
   * that vector, its size follows. Of several, only the slots before and after them are sure.
   */
  #widened(slots: readonly Traced[], size: number): Traced[] | undefined {
    const mayBeVector = (slot: Traced): boolean => this.#mayBeVector(slot);
    const first = slots.findIndex(mayBeVector);
    if (first < 0 || slots.length > size) return undefined;
    const last = slots.findLastIndex(mayBeVector),
      after = slots.slice(last + 1);
    const end = size - after.length;
    this.hasGaps ||= first < last;
    const between = first === last
      ? this.#rawSlots(originOf(slots[first].source).name, end - first)
      : this.#rawSlots("features", size).slice(first, end);
    return [...slots.slice(0, first), ...between, ...after];
  }

  #mayBeVector({ source }: Traced): boolean {
    const { op, name } = originOf(source);
    return op === "column" && this.isUntyped(name) &&
      !this.#plainInputs.has(name);
  }

  #rawSlots(name: string, size: number): Traced[] {
    const slots = this.#inputs.get(name)?.slots;
    return range(size).map((index) => ({
      source: { op: "slot", name, index, size },
      feature: featureOf(
        slots?.[index]?.name ?? slotName(name, index),
        slots?.[index],
      ),
      slotName: slots?.[index]?.name,
    }));
  }
}

/** What a slot with no name of its own is called. */
export function slotName(column: string, index: number): string {
  return column === "features" ? `feature ${index}` : `${column}_${index}`;
}

export function featureOf(name: string, attribute: Attribute = {}): Feature {
  const { numCategories, categories } = attribute;
  return numCategories === undefined
    ? { name, kind: "number" }
    : { name, kind: "category", categories };
}

/** Anything that may hold a tree model: the model itself, a fitted pipeline, a tuned model. */
export interface Traceable {
  /** What its fit told the user. */
  readonly notices?: readonly string[];
  /** @internal */
  trace(lineage: Lineage): void;
}

/** The tree model within `model`. `act` is the words after "Cannot" if there is none. */
export function predictorOf(model: Traceable, act: string): Predictor {
  const predictor = findPredictor(model);
  if (predictor) return predictor;
  const fix = model instanceof Promise
    ? "await it first"
    : "pass a fitted tree, forest or boosted model, or a pipeline with one";
  throw new DendroError(
    `Cannot ${act}: ${quote(model)} holds no tree model; ${fix}`,
  );
}

const predictors = new WeakMap<Traceable, Predictor | undefined>();

export function findPredictor(model: Traceable): Predictor | undefined {
  if (typeof model?.trace !== "function") return undefined;
  if (!predictors.has(model)) {
    const lineage = new Lineage();
    model.trace(lineage);
    // A pipeline or a search may have notices besides those of its trees.
    const { notices } = model;
    if (lineage.predictor && notices) lineage.amend({}, { notices });
    predictors.set(model, lineage.predictor);
  }
  return predictors.get(model);
}

/** The sources of a predictor's features, for whatever must work from raw columns. */
export function sourcesOf(
  { sources }: Predictor,
  act: string,
): readonly FeatureSource[] {
  return sources ?? refuseUntraced(act);
}

function refuseUntraced(act: string): never {
  throw new DendroError(
    `Cannot ${act}: the pipeline does not say which of its input columns are ` +
      "vectors, nor their sizes; tell it with withSchema(await data.schema())",
  );
}

/** One raw row's features, with 0 for some that the trees do not read. */
export function featuresOfRow(
  predictor: Predictor,
  row: Row,
  act: string,
): Vector {
  if (row instanceof Dataset || isFrame(row)) {
    throw new DendroError(
      `Cannot ${act}: this takes one row, not a table; pick one from collect(), or score them all with transform()`,
    );
  }
  if (typeof row === "object" && row !== null) {
    const { size, indices, sources } = predictor.needed ?? refuseUntraced(act);
    const values = readRow(sources, row);
    return values.length === size ? values : { size, indices, values };
  }
  throw new DendroError(
    `Cannot ${act}: the row is ${
      quote(row)
    }; pass an object with a value for each column`,
  );
}

/** One raw row's value of each of the description's features: not scaled, and NaN where a stage filled a gap. */
export function describedRow(
  predictor: Predictor,
  row: Row,
  act: string,
): number[] {
  // This refuses whatever `predict` does.
  featuresOfRow(predictor, row, act);
  const sources = sourcesOf(predictor, act).map((one) => scalingOf(one).input);
  return readRow(sources, row).map((value, i) => {
    const { imputed, oneHot } = predictor.description.features[i];
    if (imputed !== undefined && Number.isNaN(value)) {
      // The description has one way for a gap, and this NaN goes another.
      throw new DendroError(
        `Cannot ${act}: ${quote(originOf(sources[i]).name)} is NaN, which an ` +
          "Imputer with a missingValue does not fill; give null for a gap",
      );
    }
    return value === imputed && !oneHot && isGap(sources[i], row) ? NaN : value;
  });
}

/** One raw row's probability of one class, by the classifier within `model`. */
export function probabilityOfRow(
  model: Traceable,
  row: Row,
  label: Label,
): number {
  const act = "give a probability", predictor = predictorOf(model, act);
  const { probabilities, labels, description: { title, classes } } = predictor;
  if (!probabilities) {
    throw new DendroError(
      `Cannot ${act}: ${title} predicts numbers, not classes; use predict()`,
    );
  }
  const k = classNumberOf(label, labels, classes, "give the probability of");
  return probabilities(featuresOfRow(predictor, row, act))[k];
}

/** One raw row's interval, by the Auto regressor within `model`. */
export function intervalOfRow(
  model: Traceable,
  row: Row,
): [lower: number, upper: number] {
  const act = "predict an interval", predictor = predictorOf(model, act);
  if (predictor.interval) {
    return predictor.interval(featuresOfRow(predictor, row, act));
  }
  throw new DendroError(
    `Cannot ${act}: ${predictor.description.title} has none; fit an Auto regressor with { interval: 0.9 }`,
  );
}
