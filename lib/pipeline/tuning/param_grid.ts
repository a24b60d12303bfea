import { counted, DendroError, quote } from "../../common/error.ts";
import { frozenCopy } from "../../common/frozen.ts";
import { notice } from "../../common/notice.ts";
import { isRecord } from "../../common/value.ts";
import type { ParamValue, StageOptions } from "../param.ts";
import { type ParamMap, type ParamSetting, Stage } from "../stage.ts";

const MOST_CANDIDATES = 100_000;

/**
 * Refuses a grid with more than `most` combinations, before any is made.
 *
 * @param sizes The number of values of each parameter.
 */
export function checkGridSize(
  act: string,
  sizes: readonly number[],
  most: number,
  fix: string,
): void {
  const size = sizes.reduce((product, count) => product * count, 1);
  if (size <= most) return;
  const factors = sizes.length > 1 ? ` (${sizes.join(" × ")})` : "";
  throw new DendroError(
    `Cannot ${act}: the grid has ${counted(size, "combination")}${factors}, ` +
      `over the limit of ${counted(most, "combination")}; ${fix}`,
  );
}

/**
 * Builds the candidates of a search: every combination of the values added.
 *
 * @example Six candidates
 * ```ts
 * import assert from "node:assert/strict";
 * import { DecisionTreeClassifier, ParamGridBuilder } from "@dendro/dendro";
 *
 * const tree = new DecisionTreeClassifier();
 * const grid = new ParamGridBuilder()
 *   .addGrid(tree, "maxDepth", [3, 5, 7])
 *   .addGrid(tree, "impurity", ["gini", "entropy"])
 *   .build();
 * assert.equal(grid.length, 6);
 * ```
 */
export class ParamGridBuilder {
  /** The settings to choose from, by stage and parameter. */
  #axes = new Map<string, readonly ParamSetting[]>();

  /** Whether `addGrid` has made another builder of this one. */
  #isExtended = false;

  /** A new builder that also tries these values. Adding a parameter again replaces its values. */
  addGrid<P extends object, Name extends keyof P & string>(
    stage: Stage<P>,
    name: Name,
    values: readonly Exclude<ParamValue<P, Name>, undefined>[],
  ): ParamGridBuilder {
    if (
      !(stage instanceof Stage) || !Array.isArray(values) || values.length === 0
    ) {
      throw new DendroError(
        `Cannot add ${
          quote(name)
        } to the grid: pass a stage, a parameter's name and ` +
          'one or more values, as in addGrid(tree, "maxDepth", [3, 5])',
      );
    }
    const settings = values.map((value) =>
      frozenCopy({
        stage: stage.uid,
        name,
        // A Map would be saved as an empty object.
        value: value instanceof Map ? Object.fromEntries(value) : value,
      })
    );
    // A bad name or value fails here, not midway through the search.
    for (const setting of settings) stage.withSettings([setting]);
    const builder = new ParamGridBuilder();
    builder.#axes = new Map(this.#axes).set(`${stage.uid} ${name}`, settings);
    this.#isExtended = true;
    return builder;
  }

  /** A new builder that gives every candidate these values, as in `baseOn(tree, { maxBins: 64 })`. */
  baseOn<P extends object>(
    stage: Stage<P>,
    values: StageOptions<NoInfer<P>>,
  ): ParamGridBuilder {
    if (!(stage instanceof Stage) || !isRecord(values)) {
      throw new DendroError(
        "Cannot call baseOn(): pass a stage and an object of its " +
          "parameters, as in baseOn(tree, { maxBins: 64 })",
      );
    }
    return Object.entries(values).filter(([, value]) => value !== undefined)
      .reduce<ParamGridBuilder>(
        (builder, [name, value]) =>
          builder.addGrid(stage as Stage, name as never, [value as never]),
        this,
      );
  }

  /** The combinations, at most 100,000. The parameter added last varies fastest, as in PySpark. */
  build(): ParamMap[] {
    if (this.#isExtended && this.#axes.size === 0) {
      notice(
        "the grid is empty, because addGrid() gives a new builder and does " +
          "not change this one; chain the calls, as in builder.addGrid(…).build()",
      );
    }
    const axes = [...this.#axes.values()];
    checkGridSize(
      "build the grid",
      axes.map(({ length }) => length),
      MOST_CANDIDATES,
      "give fewer values",
    );
    return axes.reduce<ParamMap[]>(
      (maps, axis) =>
        maps.flatMap((map) => axis.map((setting) => [...map, setting])),
      [[]],
    );
  }
}
