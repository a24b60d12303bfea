// A split asks about a feature, which stages computed from a column. An export asks the column
// itself. The stages' own code answers for one value from each stretch of the column that they
// treat alike, so no export has to know what a stage does.

import { range } from "../common/arrays.ts";
import { DendroError } from "../common/error.ts";
import { type ColumnType, isTime } from "../data/field.ts";
import { originOf, readRow, type Source } from "../pipeline/source.ts";
import { sideOf, type Split } from "../tree/node.ts";

/** A raw column, or one entry of a raw vector column. */
export type Input = ReturnType<typeof originOf>;

/** One end of an interval. */
export interface Bound {
  readonly value: number;
  readonly isIncluded: boolean;
}

/** A stretch of numbers. Without a bound it runs to that infinity, and includes it. */
export interface Interval {
  readonly from?: Bound;
  readonly to?: Bound;
}

/** Something true of an input's value, and never of a missing one. */
export type Condition =
  | { readonly input: Input; readonly among: readonly (string | boolean)[] }
  /** Ascending and apart. Times are milliseconds since 1970. */
  | { readonly input: Input; readonly within: readonly Interval[] };

/** Parts an input's values in two. */
export interface Partition {
  /** The answer for a missing value. */
  readonly missing: boolean;
  /** The values that get the other answer. Undefined if there are none. */
  readonly others: Condition | undefined;
}

export function typeOf(input: Input): ColumnType {
  return input.op === "slot" ? "double" : input.type;
}

/** Whether an interval holds a single number. */
export function isPoint({ from, to }: Interval): boolean {
  return from !== undefined && from.value === to?.value;
}

/** The comparisons that hold within an interval, in the signs that SQL and JavaScript share. */
export function comparisonsOf({ from, to }: Interval): [string, number][] {
  const comparisons: [string, number][] = [];
  if (from) comparisons.push([from.isIncluded ? ">=" : ">", from.value]);
  if (to) comparisons.push([to.isIncluded ? "<=" : "<", to.value]);
  return comparisons;
}

/** Puts questions about one feature in terms of the input that it comes from. */
export class FeatureProbe {
  readonly #source: Source;
  readonly #features = new Map<unknown, number | undefined>();
  readonly #partitions = new Map<string, Partition>();

  constructor(source: Source, readonly input: Input) {
    this.#source = source;
  }

  /** Which values go left. Those that a stage refuses go wherever is simplest. */
  goesLeft(split: Split): Partition {
    const key = JSON.stringify(split);
    let partition = this.#partitions.get(key);
    if (!partition) {
      partition = this.#partition(
        split.kind === "continuous"
          ? [split.threshold]
          : range(split.numCategories),
        (x) => x === undefined ? undefined : sideOf(split, x) === "left",
      );
      this.#partitions.set(key, partition);
    }
    return partition;
  }

  /** Which values a stage refuses. */
  isRefused(): Partition {
    return this.#partition([], (x) => x === undefined);
  }

  #partition(
    landmarks: readonly number[],
    answerFor: (feature: number | undefined) => boolean | undefined,
  ): Partition {
    const { input } = this, type = typeOf(input);
    const ask = (value: unknown) => answerFor(this.#featureFor(value));
    const missing = ask(null) ?? false;
    const isOther = (value: unknown) => ask(value) === !missing;
    if (type === "string" || type === "boolean") {
      // To every stage, text that it does not know is as good as missing.
      const known = type === "string" ? labelsOf(this.#source) : [true, false];
      const among = known.filter(isOther);
      return { missing, others: among.length ? { input, among } : undefined };
    }
    const stretches = stretchesOf(landmarksOf(this.#source, landmarks));
    const within = merged(stretches, ({ sample }) => isOther(sample));
    return { missing, others: within.length ? { input, within } : undefined };
  }

  /** The feature for a value of the input; undefined if a stage refuses it. */
  #featureFor(value: unknown): number | undefined {
    if (!this.#features.has(value)) {
      const row = { [this.input.name]: cellFor(this.input, value) };
      try {
        this.#features.set(value, readRow([this.#source], row)[0]);
      } catch (error) {
        if (!(error instanceof DendroError)) throw error;
        this.#features.set(value, undefined);
      }
    }
    return this.#features.get(value);
  }
}

/** What a row holds in the input's column, if the input is to have this value. */
function cellFor(input: Input, value: unknown): unknown {
  if (input.op === "slot") {
    return { size: input.size, indices: [input.index], values: [value ?? NaN] };
  }
  return isTime(input.type) && value !== null
    ? new Date(value as number)
    : value;
}

function labelsOf(source: Source): readonly (string | boolean)[] {
  if (!("input" in source)) return [];
  const isFirst = source.op === "index" && source.input.op === "column";
  return isFirst ? source.labels : labelsOf(source.input);
}

/** The input's values at which an answer may change, given those of the source's own. */
function landmarksOf(
  source: Source,
  own: readonly number[],
): readonly number[] {
  switch (source.op) {
    case "column":
    case "slot":
      // Times are whole milliseconds. An infinity is all that lies beyond the largest double.
      return own.map((x) =>
        isTime(typeOf(source))
          ? Math.floor(x)
          : Math.min(Math.max(x, -Number.MAX_VALUE), Number.MAX_VALUE)
      );
    case "required":
      return landmarksOf(source.input, own);
    case "impute":
      return landmarksOf(source.input, [...own, source.missingValue]);
    case "equals":
      return landmarksOf(source.input, [source.value]);
    case "lookup":
      return landmarksOf(source.input, source.values);
    case "bucket":
      return landmarksOf(source.input, source.splits);
    case "index": {
      const type = typeOf(originOf(source));
      const values = source.labels.map((label) => numberNamed(label, type));
      return landmarksOf(source.input, values);
    }
  }
}

/** The value that Spark casts to this text. */
function numberNamed(text: string, type: ColumnType): number {
  if (type === "date") return Date.parse(text);
  if (type === "timestamp") return Date.parse(`${text.replace(" ", "T")}Z`);
  return type === "float" ? Math.fround(Number(text)) : Number(text);
}

interface Stretch extends Interval {
  readonly sample: number;
}

/** All numbers, cut into the landmarks and the gaps around them. */
function stretchesOf(landmarks: readonly number[]): Stretch[] {
  const points = [...new Set(landmarks)].filter(Number.isFinite)
    .sort((a, b) => a - b);
  if (points.length === 0) return [{ sample: 0 }];
  const gap = (from?: number, to?: number): Stretch => {
    const sample = from === undefined
      ? to! - Math.max(1, Math.abs(to!) / 1e9)
      : to === undefined
      ? from + Math.max(1, Math.abs(from) / 1e9)
      : from / 2 + to / 2;
    const bound = (value?: number) =>
      value === undefined ? undefined : { value, isIncluded: false };
    return { from: bound(from), to: bound(to), sample };
  };
  return [
    gap(undefined, points[0]),
    ...points.flatMap((value, i) => {
      const bound = { value, isIncluded: true };
      return [
        { from: bound, to: bound, sample: value },
        gap(value, points[i + 1]),
      ];
    }),
  ];
}

/** The stretches that pass the test, with neighbours joined. */
function merged(
  stretches: readonly Stretch[],
  test: (stretch: Stretch) => boolean,
): Interval[] {
  const intervals: Interval[] = [];
  let isOpen = false;
  for (const stretch of stretches) {
    const passes = test(stretch);
    if (passes) {
      const { from } = isOpen ? intervals.pop()! : stretch;
      intervals.push({ from, to: stretch.to });
    }
    isOpen = passes;
  }
  return intervals;
}
