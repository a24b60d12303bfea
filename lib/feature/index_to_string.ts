import { DendroError, quote } from "../common/error.ts";
import { badRow } from "../data/bad_row.ts";
import { ScalarColumn } from "../data/scalar_column.ts";
import type { Table } from "../data/table.ts";
import type { Lineage } from "../pipeline/lineage.ts";
import * as p from "../pipeline/param.ts";
import type { StageSpec } from "../pipeline/stage.ts";
import { TableTransformer } from "../pipeline/transformer.ts";
import { applyToColumn } from "./apply_step.ts";
import { ONE_COLUMN, type OneColumnParams, outputOf } from "./column_params.ts";

/** The parameters of {@linkcode IndexToString}. */
export interface IndexToStringParams extends OneColumnParams {
  /** The text for each number. Without it, the input column's own categories are used. */
  labels?: readonly string[];
}

/**
 * Turns category numbers back into their names: the reverse of `StringIndexer`.
 *
 * @example Names for predictions
 * ```ts
 * import assert from "node:assert/strict";
 * import { IndexToString, pl } from "@dendro/dendro";
 *
 * const namer = new IndexToString({ inputCol: "prediction", outputCol: "pet", labels: ["dog", "cat"] });
 * const [row] = await namer.transform(pl.DataFrame({ prediction: [1] })).collect();
 * assert.equal(row.pet, "cat");
 * ```
 */
export class IndexToString extends TableTransformer<IndexToStringParams> {
  /** @internal */
  static readonly spec: StageSpec<IndexToStringParams> = {
    sparkPackage: "feature",
    params: {
      ...ONE_COLUMN,
      labels: p.param(
        "string[]",
        "a list of text",
        (x) => p.isListOf(x, p.isText),
      ),
    },
  };

  /** @internal */
  transformTable(table: Table): Table {
    const act = "apply IndexToString", { inputCol, labels } = this.params;
    const input = table.numbers(inputCol, act);
    const names = labels?.length
      ? labels
      : input.metadata.attribute?.categories;
    if (!names) {
      throw new DendroError(
        `Cannot ${act}: column ${quote(inputCol)} has no category names; ` +
          "set labels, for example to a StringIndexerModel's labels",
      );
    }
    const step = { op: "label", labels: names } as const;
    const { values } = applyToColumn(step, input, (row) => {
      throw badRow(
        act,
        table,
        inputCol,
        row,
        `, but the labels go from 0 to ${
          names.length - 1
        }; give a label for every number`,
      );
    });
    return table.add(
      outputOf(this),
      ScalarColumn.ofLabels(names, new Uint32Array(values)),
      act,
    );
  }

  /** @internal */
  trace(lineage: Lineage): void {
    const { predictor } = lineage, { inputCol, labels } = this.params;
    if (predictor?.predictionCol !== inputCol) {
      const { source, feature } = lineage.scalar(inputCol);
      const names = labels?.length ? labels : feature.categories;
      if (!names) return;
      return lineage.setScalar(outputOf(this), {
        source: { op: "label", input: source, labels: names },
        feature: { name: feature.name, kind: "category", categories: names },
      });
    }
    const { description } = predictor;
    const names = labels?.length ? labels : description.classes;
    if (description.classes.length === 0) return;
    const classes = description.classes.map((name, i) => names[i] ?? name);
    lineage.amend({
      labels: classes,
      predictionCol: outputOf(this),
      predict: (features) =>
        classes[predictor.labels.indexOf(predictor.predict(features))],
    }, { classes });
  }
}
