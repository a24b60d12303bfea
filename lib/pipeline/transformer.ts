import { hideInternals, LEARNED } from "../common/completion.ts";
import type { RunOptions } from "../common/progress.ts";
import type { Run } from "../common/run.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { Job } from "../data/plan.ts";
import type { Table } from "../data/table.ts";
import { show } from "../display/notebook.ts";
import { withProgress } from "../display/progress.ts";
import type { Lineage } from "./lineage.ts";
import type { StageOptions } from "./param.ts";
import { markedOutput, withoutEarlierOutput } from "./repeated_step.ts";
import { Stage } from "./stage.ts";

/** A stage that turns one dataset into another, usually by adding columns. */
export abstract class Transformer<P extends object = object> extends Stage<P> {
  /** Checks the options. Leave `uid` out: it is for copies and loaded stages. */
  constructor(options?: StageOptions<P>, uid?: string) {
    super(options, uid);
    hideInternals(this);
  }

  /** The transformed data. The work happens at the first action on it. */
  abstract transform(data: Data, options?: RunOptions): Dataset;

  /** Draws the model now, from anywhere in a cell. In a terminal, prints it. */
  show(): Promise<void> {
    return show(this);
  }

  /** The notices that its fit gave. Empty if all was well, or if it was never fitted. */
  get notices(): string[] {
    return [];
  }

  /**
   * Notes how the columns that this stage adds derive from the ones it reads.
   * @internal
   */
  abstract trace(lineage: Lineage): void;
}

/**
 * A transformer that a back end applies in one step.
 * @internal
 */
export abstract class TableTransformer<P extends object = object>
  extends Transformer<P> {
  /** The transformed data. The work happens at the first action on it. */
  transform(data: Data, options: RunOptions = {}): Dataset {
    const job = new TransformJob(this as TableTransformer, options);
    return new Dataset(Dataset.from(data).plan.derive(job));
  }

  /** @internal */
  abstract transformTable(table: Table, run: Run): Table | Promise<Table>;
}

/**
 * A transformer that an estimator has fitted. `Learned` is what it found, as plain data.
 * @internal
 */
export abstract class Model<P extends object = object, Learned = unknown>
  extends TableTransformer<P> {
  /**
   * `learned`, for code that runs for every row: it does not pass through the Proxy of `hideInternals`.
   * @internal
   */
  protected readonly [LEARNED]: Learned;

  /** Models come from `fit` and `load`. */
  constructor(options: Partial<P>, uid: string | undefined, learned: Learned) {
    super(options, uid);
    this[LEARNED] = learned;
  }

  /** @internal */
  get learned(): Learned {
    return this[LEARNED];
  }

  /** @internal */
  protected override rebuild(options: Partial<P>): this {
    const Class = this.constructor as new (
      options: Partial<P>,
      uid: string,
      learned: Learned,
    ) => this;
    return new Class(options, this.uid, this.learned);
  }
}

export class TransformJob implements Job<Table> {
  constructor(readonly stage: TableTransformer, readonly options: RunOptions) {}

  runLocally(table: Table): Promise<Table> {
    const { stage, options } = this;
    return withProgress(
      `Applying ${stage.className}`,
      options,
      async (run) => {
        const input = withoutEarlierOutput(table, stage);
        return markedOutput(
          await stage.transformTable(input, run),
          input,
          stage,
        );
      },
    );
  }
}
