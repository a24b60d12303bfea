import { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Field } from "../data/field.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import type { Contents } from "./saving.ts";
import { Stage } from "./stage.ts";

/** One for the process, since a loop over models would repeat the same notice for each. */
const EVALUATION_NOTICES = new Notices();

const NOT_IN_SPARK = ["averagePrecision", "balancedAccuracy"];

/** A stage that scores predictions with one number. */
export abstract class Evaluator<P extends object = object> extends Stage<P> {
  /**
   * The metric. `overrides` change parameters for this call alone. If `labelCol` is left out and
   * there is no column `label`, it is the one that the model was fitted on.
   */
  async evaluate(data: Data, overrides: Partial<P> = {}): Promise<number> {
    return await evaluate(
      this.copy(overrides) as Evaluator,
      Dataset.from(data),
      EVALUATION_NOTICES,
    );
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

  /**
   * Whether the metric has a value on rows that hold only these of a model's classes.
   * @internal
   */
  canScore(_labels: readonly Label[], _classes: readonly Label[]): boolean {
    return true;
  }

  /** @internal */
  override contents(): Contents {
    // Spark would refuse to load the stage, and any search that holds it.
    return NOT_IN_SPARK.includes(this.metricName)
      ? { paramMap: { metricName: undefined } }
      : {};
  }

  /** @internal */
  abstract evaluateTable(table: Table, notices: Notices): number;
}

/** `evaluator.evaluate(data)` within other work, which collects the notices. */
export async function evaluate(
  evaluator: Evaluator,
  { plan }: Dataset,
  notices: Notices,
): Promise<number> {
  const labelCol = "labelCol" in evaluator.given
    ? undefined
    : fittedLabel(await plan.schema());
  return await plan.run(new EvaluateJob(evaluator.copy({ labelCol }), notices));
}

function fittedLabel(fields: readonly Field[]): string | undefined {
  if (fields.some(({ name }) => name === "label")) return undefined;
  return fields.findLast(({ labelCol }) => labelCol !== undefined)?.labelCol;
}

export class EvaluateJob implements Job<number> {
  constructor(readonly evaluator: Evaluator, readonly notices: Notices) {}

  runLocally(table: Table): number {
    return this.evaluator.evaluateTable(table, this.notices);
  }
}
