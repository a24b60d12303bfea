import { type Data, Dataset } from "../data/dataset.ts";
import type { Field } from "../data/field.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { Stage } from "./stage.ts";

/** A stage that scores predictions with one number. */
export abstract class Evaluator<P extends object = object> extends Stage<P> {
  /**
   * The metric. `overrides` change parameters for this call alone. If `labelCol` is left out and
   * there is no column `label`, it is the one that the model was fitted on.
   */
  async evaluate(data: Data, overrides: Partial<P> = {}): Promise<number> {
    const { plan } = Dataset.from(data);
    const evaluator = this.copy(overrides) as Evaluator;
    const labelCol = "labelCol" in evaluator.given
      ? undefined
      : fittedLabel(await plan.schema());
    return await plan.run(new EvaluateJob(evaluator.copy({ labelCol })));
  }

  /** Whether a larger value of the metric is a better one. */
  abstract get isLargerBetter(): boolean;

  /**
   * What the metric is called.
   * @internal
   */
  get metricName(): string {
    return (this.params as { metricName?: string }).metricName ?? "metric";
  }

  /** @internal */
  abstract evaluateTable(table: Table): number;
}

function fittedLabel(fields: readonly Field[]): string | undefined {
  if (fields.some(({ name }) => name === "label")) return undefined;
  return fields.findLast(({ labelCol }) => labelCol !== undefined)?.labelCol;
}

export class EvaluateJob implements Job<number> {
  constructor(readonly evaluator: Evaluator) {}

  runLocally(table: Table): number {
    return this.evaluator.evaluateTable(table);
  }
}
