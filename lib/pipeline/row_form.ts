// The controls with which a reader edits a row beside a live tree: one for each raw column.

import { extentOf, range, sum } from "../common/arrays.ts";
import { MS_PER_DAY } from "../common/date_parts.ts";
import { DendroError } from "../common/error.ts";
import { entryOf, type Row, type Vector } from "../common/value.ts";
import { isNumeric } from "../data/field.ts";
import { digitsToTellApart, rounded } from "../display/rounding.ts";
import { nameText, valueText } from "../display/wording.ts";
import type { Feature, ModelDescription } from "../tree/description.ts";
import { importancesOf } from "../tree/ensemble.ts";
import { nodesOf, type Split } from "../tree/node.ts";
import type { ChoiceField, QuantityField, RowField } from "./row_field.ts";
import { type FeatureSource, originOf, readRow } from "./source.ts";
import type { Step } from "./step.ts";

/** A feature that the trees split on. */
interface UsedFeature {
  readonly index: number;
  readonly feature: Feature;
  readonly source: FeatureSource;
  readonly splits: readonly Split[];
}

type Origin = ReturnType<typeof originOf>;
type Stage = Extract<FeatureSource, { input: unknown }>;

/** Where a date starts if only its parts are split on. */
const ANY_MONDAY = Date.UTC(2024, 0, 1);

/**
 * The fields that some features are made of, the most important first.
 *
 * @param row What they start with. Default: middle values, and the first categories.
 */
export function rowFieldsOf(
  { ensemble, features }: ModelDescription,
  sources: readonly FeatureSource[],
  wanted: readonly number[],
  row?: Row,
): RowField[] {
  const splits = Map.groupBy(
    ensemble.trees.flatMap(nodesOf).flatMap(({ split }) => split ?? []),
    ({ feature }) => feature,
  );
  const used = wanted.map((index) => ({
    index,
    feature: features[index],
    source: sources[index],
    splits: splits.get(index)!,
  }));
  const byOrigin = Map.groupBy(used, ({ source }) => {
    const origin = originOf(source);
    return JSON.stringify([origin.name, origin.op === "slot" && origin.index]);
  });
  const importances = importancesOf(ensemble);
  const importanceOf = ({ features }: RowField): number =>
    sum(features.map((index) => importances[index]));
  return [...byOrigin.values()].map((group) => fieldOf(group, row))
    .sort((a, b) => importanceOf(b) - importanceOf(a));
}

function fieldOf(group: readonly UsedFeature[], row?: Row): RowField {
  const [{ source, feature }] = group, origin = originOf(source);
  const given = row &&
    (origin.op === "slot"
      ? entryOf(row[origin.name] as Vector, origin.index)
      : row[origin.name] ?? null);
  const known = group.map((used) => knownValuesOf(used, origin)).find(Boolean);
  return {
    name: nameText(origin.op === "slot" ? feature.name : origin.name),
    features: group.map(({ index }) => index),
    ...known
      ? choicesOf(group, origin, known, given)
      : quantityOf(group, origin, given),
  };
}

/** The stages that a raw value passes, in order. */
function stagesOf(source: FeatureSource): Stage[] {
  return "input" in source ? [...stagesOf(source.input), source] : [];
}

/** The raw values that a feature tells apart, if they are a list and not a range. */
function knownValuesOf(
  { source, feature }: UsedFeature,
  origin: Origin,
): readonly unknown[] | undefined {
  const type = origin.op === "column" ? origin.type : "double";
  if (type === "boolean") return [false, true];
  const stages = stagesOf(source);
  for (const stage of stages) {
    switch (stage.op) {
      case "index":
        if (!isNumeric(type)) return stage.index.labels;
        return stage.index.labels.map<unknown>(
          stage.index.hasLongIntegers ? BigInt : Number,
        );
      case "lookup":
        return [...stage.positions.keys()];
      case "ordinal":
        return range(stage.count);
      case "label":
        return range(stage.labels.length);
      case "bucket":
        // A field of numbers runs steps, and an index is none.
        return stages.some(({ op }) => op === "index")
          ? stage.splits.slice(0, -1)
          : undefined;
    }
  }
  return feature.categories && !feature.datePart
    ? range(feature.categories.length)
    : undefined;
}

function choicesOf(
  group: readonly UsedFeature[],
  origin: Origin,
  known: readonly unknown[],
  given: unknown,
): Omit<ChoiceField, "name" | "features"> {
  const sources = group.map(({ source }) => source);
  const [{ feature, source }] = group;
  const isCoded = stagesOf(source).every(({ op }) => op === "required");
  const choiceOf = (value: unknown): ChoiceField["choices"] => {
    const name = value === null || Number.isNaN(value)
      ? "(missing)"
      : isCoded && typeof value === "number"
      ? valueText(feature, value)
      : nameText(value instanceof Date ? value.toISOString() : String(value));
    try {
      const values = readRow(sources, rowWith(origin, value))
        .map((x, i) => value === null && keepsGap(group[i].feature) ? NaN : x);
      return [{ name, values }];
    } catch (error) {
      // What the pipeline refuses is not offered.
      if (error instanceof DendroError) return [];
      throw error;
    }
  };
  const choices = [...known, null].flatMap(choiceOf);
  const [own] = given === undefined ? choices : choiceOf(given);
  const start = choices.findIndex(({ name }) => name === own.name);
  return start < 0
    ? { kind: "choice", choices: [own, ...choices], start: 0 }
    : { kind: "choice", choices, start };
}

/** Whether its splits send a gap where they send the value that a stage fills it with. */
function keepsGap({ imputed, oneHot }: Feature): boolean {
  return imputed !== undefined && !oneHot;
}

function rowWith(origin: Origin, value: unknown): Row {
  return {
    [origin.name]: origin.op === "column" ? value : {
      size: origin.size,
      indices: [origin.index],
      values: [value ?? NaN],
    },
  };
}

function quantityOf(
  group: readonly UsedFeature[],
  origin: Origin,
  given: unknown,
): Omit<QuantityField, "name" | "features"> {
  const type = origin.op === "column" ? origin.type : group[0].feature.kind;
  const kind = type === "date" || type === "timestamp" ? type : "number";
  const marks = group.flatMap(landmarksOf).filter(Number.isFinite)
    .sort((a, b) => a - b);
  if (marks.length === 0) marks.push(kind === "number" ? 0 : ANY_MONDAY);
  const [low, high] = extentOf(marks), middle = marks[marks.length >> 1];
  const isWhole = type === "integer" ||
    group.some(({ feature }) => feature.edges?.whole);
  // Without the training rows' range, the thresholds get some room around them.
  const margin = group.some(({ feature }) => feature.edges)
    ? 0
    : (high - low) / 4 || Math.abs(low) || 1;
  const typical = kind !== "number"
    ? Math.floor(middle / MS_PER_DAY) * MS_PER_DAY
    : isWhole
    ? Math.floor(middle)
    : rounded(middle, digitsToTellApart(low, high));
  const raw = origin.op === "column" ? { ...origin, part: undefined } : origin;
  return {
    kind,
    start: given === undefined
      ? typical
      : given === null
      ? null
      : readRow([raw], rowWith(origin, given))[0],
    formulas: group.map(({ source, feature }) => {
      const own = originOf(source);
      return {
        part: own.op === "column" ? own.part : undefined,
        steps: stagesOf(source).map(({ input: _, ...step }) => step as Step),
        keepsGap: keepsGap(feature),
      };
    }),
    range: [low - margin, high + margin],
    isWhole,
  };
}

/** Raw values that are spread over those of the training rows. */
function landmarksOf(
  { feature: { edges, datePart }, source, splits }: UsedFeature,
): readonly number[] {
  if (datePart) return [];
  const bucket = stagesOf(source).find((stage) => stage.op === "bucket");
  if (bucket) return bucket.splits;
  return edges
    ? [edges.min, ...edges.thresholds, edges.max]
    : splits.flatMap((split) =>
      split.kind === "continuous" ? [split.threshold] : split.leftCategories
    );
}
