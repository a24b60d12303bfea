// A split tests a feature, which stages computed from a column. An export tests the column itself.
// The stages' own code is run on one value from each interval that they treat alike, so no export
// has to know what a stage does.

import { range } from "../common/arrays.ts";
import { type DatePart, MS_PER_DAY } from "../common/date_parts.ts";
import { DendroError } from "../common/error.ts";
import type { CategoryIndex } from "../data/category_index.ts";
import { type ColumnType, isNumeric, isTime } from "../data/field.ts";
import {
  type FeatureSource,
  originOf,
  readRow,
  typeOfSource,
} from "../pipeline/source.ts";
import { breakpointsOf } from "../pipeline/step.ts";
import { sideOf, type Split } from "../tree/node.ts";

/** A raw column, or one entry of a raw vector column. */
export type Input = ReturnType<typeof originOf> & {
  /** Whether its text is compared as `readCsv` would read it. */
  readonly cleansText?: boolean;
  /** Whether its categories are whole numbers that doubles would not keep apart. */
  readonly hasLongIntegers?: boolean;
};

/** One end of an interval. */
export interface Bound {
  readonly value: number;
  readonly isIncluded: boolean;
}

/** A range of numbers. Without a bound it runs to that infinity, and includes it. */
export interface Interval {
  readonly from?: Bound;
  readonly to?: Bound;
}

export type Category = string | boolean | bigint;

/** Something true of an input's value, and never of null. */
export type Condition =
  | { readonly input: Input; readonly among: readonly Category[] }
  /** Ascending and apart. Times are milliseconds since 1970. */
  | {
    readonly input: Input;
    readonly within: readonly Interval[];
    /** Set where a stage tells NaN from null. */
    readonly orNaN?: boolean;
  };

/** Divides an input's values in two. */
export interface Partition {
  /** The answer for null. */
  readonly missing: boolean;
  /** The values that get the other answer. Undefined if there are none. */
  readonly others: Condition | undefined;
}

export function inputOf(source: FeatureSource): Input {
  const origin = originOf(source), type = typeOf(origin);
  const index = firstIndexOf(source);
  if (type === "string" && index?.cleansText) {
    return { ...origin, cleansText: true };
  }
  return isNumeric(type) && index?.hasLongIntegers
    ? { ...origin, hasLongIntegers: true }
    : origin;
}

export function typeOf(input: Input): ColumnType {
  return input.op === "slot" ? "double" : input.type;
}

export function datePartIn(input: Input): DatePart | undefined {
  return input.op === "column" ? input.part : undefined;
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

/** Restates tests of one feature in terms of the input that it comes from. */
export class FeatureProbe {
  readonly #source: FeatureSource;
  readonly #features = new Map<unknown, number | undefined>();
  readonly #partitions = new Map<string, Partition>();

  constructor(source: FeatureSource, readonly input: Input) {
    // An export computes a part of a date itself, and tests that as it would a column of numbers.
    this.#source = datePartIn(input)
      ? { op: "column", name: input.name, type: "double" }
      : source;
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
    breakpoints: readonly number[],
    answerFor: (feature: number | undefined) => boolean | undefined,
  ): Partition {
    const { input } = this, type = typeOf(input);
    const ask = (value: unknown) => answerFor(this.#featureFor(value));
    const mayBeNaN = input.op === "column" && isNumeric(type);
    const missing = ask(null) ?? ask(NaN) ?? false;
    const isOther = (value: unknown) => ask(value) === !missing;
    if (type === "string" || type === "boolean" || input.hasLongIntegers) {
      // To every stage, a category that it does not know is as good as missing.
      const texts = firstIndexOf(this.#source)?.spellings ?? [];
      const known: readonly Category[] = type === "boolean"
        ? [true, false]
        : type === "string"
        ? texts
        : texts.map(BigInt);
      const among = known.filter(isOther);
      return { missing, others: among.length ? { input, among } : undefined };
    }
    const segments = segmentsOf(inputBreakpoints(this.#source, breakpoints));
    const within = merged(segments, ({ sample }) => isOther(sample));
    const orNaN = mayBeNaN && isOther(NaN);
    const others = within.length > 0 || orNaN
      ? { input, within, orNaN }
      : undefined;
    return { missing, others };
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
  return isTime(input.type) && !input.part && Number.isFinite(value)
    ? new Date(value as number)
    : value;
}

/** The categories that the raw column itself is looked up in, if any. */
function firstIndexOf(source: FeatureSource): CategoryIndex | undefined {
  if (!("input" in source)) return undefined;
  const isFirst = source.op === "index" && source.input.op === "column";
  return isFirst ? source.index : firstIndexOf(source.input);
}

/** The input's values at which the source's value may change, or pass one of `own`. */
function inputBreakpoints(
  source: FeatureSource,
  own: readonly number[],
): readonly number[] {
  if (!("input" in source)) {
    // Times are whole milliseconds. An infinity is all that lies beyond the largest double.
    return own.map((x) =>
      isTime(typeOf(source))
        ? Math.floor(x)
        : Math.min(Math.max(x, -Number.MAX_VALUE), Number.MAX_VALUE)
    );
  }
  const type = typeOfSource(source.input);
  return inputBreakpoints(
    source.input,
    source.op === "index"
      ? source.index.labels.flatMap((label) => boundsOfCategory(label, type))
      : breakpointsOf(source, own),
  );
}

/** The values at which the category of this name may begin or end. */
function boundsOfCategory(label: string, type: ColumnType): number[] {
  if (!isTime(type)) {
    return type === "float" ? [+label, Math.fround(+label)] : [+label];
  }
  const [day, time] = label.split(" ");
  const start = Date.parse(`${day}T${time ?? "00:00"}Z`);
  return time && type === "timestamp" ? [start] : [start, start + MS_PER_DAY];
}

interface Segment extends Interval {
  readonly sample: number;
}

/** All numbers, cut into the breakpoints and the gaps around them. */
function segmentsOf(breakpoints: readonly number[]): Segment[] {
  const points = [...new Set(breakpoints)].filter(Number.isFinite)
    .sort((a, b) => a - b);
  if (points.length === 0) return [{ sample: 0 }];
  const gap = (from?: number, to?: number): Segment => {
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

/** The segments that pass the test, with neighbours joined. */
function merged(
  segments: readonly Segment[],
  test: (segment: Segment) => boolean,
): Interval[] {
  const intervals: Interval[] = [];
  let isOpen = false;
  for (const segment of segments) {
    const passes = test(segment);
    if (passes) {
      const { from } = isOpen ? intervals.pop()! : segment;
      intervals.push({ from, to: segment.to });
    }
    isOpen = passes;
  }
  return intervals;
}
