import { type Data, Dataset } from "../data/dataset.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { Stage } from "./stage.ts";

/** A stage that scores predictions with one number. */
export abstract class Evaluator<P extends object = object> extends Stage<P> {
  /** The metric. `overrides` change parameters for this call alone. */
  async evaluate(data: Data, overrides: Partial<P> = {}): Promise<number> {
    const job = new EvaluateJob(this.copy(overrides) as Evaluator);
    return await Dataset.from(data).plan.run(job);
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

export class EvaluateJob implements Job<number> {
  constructor(readonly evaluator: Evaluator) {}

  runLocally(table: Table): number {
    return this.evaluator.evaluateTable(table);
  }
}
