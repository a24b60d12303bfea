import { DendroError, messageOf } from "../common/error.ts";
import { notice } from "../common/notice.ts";
import { Run } from "../common/run.ts";
import type { Table } from "../data/table.ts";
import type { SparkOptions } from "./api.ts";
import { tableFromArrow } from "./arrow.ts";
import { restoringModels } from "./model_ref.ts";
import type { Action, Channel } from "./wire/channel.ts";
import type {
  DataType_Field,
  ExecuteResponse,
  MlResult,
} from "./wire/connect_pb.ts";
import type { MlCommand } from "./wire/ml.ts";
import { VIEW_PREFIX } from "./wire/names.ts";
import { type Relation, type Request, table } from "./wire/relations.ts";

const DEFAULT_COLLECT_IN_MB = 512;

/** The id of Spark ML Connect's helper object. The name is internal, so failing to reach it is no error. */
const HELPER = "______ML_CONNECT_HELPER______";

/** One session's work on a server, and all that it holds there. */
export class Cluster {
  readonly #options: SparkOptions;
  readonly #cachedViews: string[] = [];
  readonly #transfers = new Set<Promise<unknown>>();
  #scratchDir: string | undefined;
  #numViews = 0;
  #closed: Promise<void> | undefined;

  constructor(readonly channel: Channel, options: SparkOptions) {
    this.#options = options;
    this.#scratchDir = options.scratchDir;
  }

  /** Brings a relation's rows here. */
  async fetch(root: Relation, action: Action): Promise<Table> {
    const { maxCollectInMB = DEFAULT_COLLECT_IN_MB } = this.#options;
    const batches: Uint8Array[] = [];
    let numBytes = 0;
    await this.#execute({ root }, action, 1, ({ batch }) => {
      if (!batch) return;
      batches.push(batch.data);
      if ((numBytes += batch.data.length) <= maxCollectInMB * 2 ** 20) return;
      throw new DendroError(
        `Cannot ${action.act}: the rows take more than ${maxCollectInMB} MB; select fewer ` +
          "columns, take fewer rows with filter(), sample() or limit(), or give connectSpark() a larger maxCollectInMB",
      );
    });
    return tableFromArrow(batches);
  }

  /** The rows of a small result, whose type the caller knows. */
  async records<Record>(root: Relation, action: Action): Promise<Record[]> {
    return (await this.fetch(root, action)).toRecords() as Record[];
  }

  /** @param numStages About how many stages Spark will run, for the progress. */
  async ml(ml: MlCommand, action: Action, numStages = 1): Promise<MlResult> {
    let result: MlResult | undefined;
    await this.#execute({ command: { ml } }, action, numStages, (reply) => {
      result = reply.ml ?? result;
    });
    const warning = result?.model?.warning;
    if (warning) action.run.notices.add(`Spark warns: ${warning}`);
    return result!;
  }

  /** Runs a statement at once. For a query it runs nothing, and gives its relation. */
  async sql(query: string, action: Action): Promise<Relation> {
    const input = { sql: { query } };
    let result: Relation = input;
    await this.#execute(
      { command: { sql: { input } } },
      action,
      1,
      ({ sql }) => {
        result = sql?.relation ?? result;
      },
    );
    return result;
  }

  /** The columns of a relation, which Spark finds without computing rows. */
  schema(root: Relation, action: Action): Promise<DataType_Field[]> {
    return restoringModels(
      root,
      action,
      () => this.channel.schema(root, action),
    );
  }

  createView(name: string, input: Relation, action: Action): Promise<void> {
    const view = { input, name, replace: true };
    return this.#execute({ command: { view } }, action, 1, () => {});
  }

  /**
   * The same rows, by a short name. Spark then works the relation out only once: it does not
   * list files or infer types again, and uploaded rows do not travel with each request.
   */
  async pinned(input: Relation, action: Action): Promise<Relation> {
    return table(await this.#newView(input, action));
  }

  /** The same rows, which Spark keeps once it has computed them. */
  async cached(input: Relation, action: Action): Promise<Relation> {
    const view = await this.#newView(input, action);
    this.#cachedViews.push(view);
    await this.sql(`CACHE LAZY TABLE ${view}`, action);
    return table(view);
  }

  /** Calls `use` with a path that does not exist yet, and removes whatever is put there. */
  async withScratch<T>(
    action: Action,
    use: (path: string) => Promise<T>,
  ): Promise<T> {
    this.#scratchDir ??= await this.#temporaryFolder(action);
    const folder = this.#scratchDir.replace(/\/+$/, "");
    const path = `${folder}/dendro-${crypto.randomUUID()}`;
    const transfer = use(path).finally(() => this.#remove(path));
    this.#transfers.add(transfer);
    return await transfer.finally(() => this.#transfers.delete(transfer));
  }

  /** Never throws: it runs while another error is on its way, which it must not hide. */
  close(): Promise<void> {
    return this.#closed ??= this.#free()
      .catch((thrown) => notice(messageOf(thrown)))
      .finally(() => this.channel.disconnect());
  }

  async #free(): Promise<void> {
    const action = cleanup("close the Spark session");
    this.channel.stopWork();
    await Promise.allSettled(this.#transfers);
    // The cache belongs to the whole server, and would outlive the session.
    for (const view of this.#cachedViews) {
      await this.sql(`UNCACHE TABLE IF EXISTS ${view}`, action);
    }
    await this.channel.release(action);
  }

  async #newView(input: Relation, action: Action): Promise<string> {
    const name = `${VIEW_PREFIX}${this.#numViews++}`;
    await this.createView(name, input, action);
    return name;
  }

  async #temporaryFolder(action: Action): Promise<string> {
    const query = "SELECT java_method('java.lang.System', 'getProperty', " +
      "'java.io.tmpdir') AS folder";
    const [{ folder }] = await this.records<{ folder: string }>(
      { sql: { query } },
      { ...action, act: `${action.act} without the option scratchDir` },
    );
    return folder;
  }

  /** Spark deletes all that is below the path, so it must be one that we made up. */
  async #remove(path: string): Promise<void> {
    const args = [{ string: path }, { boolean: true }]
      .map((literal) => ({ literal }));
    const methods = [{ name: "handleOverwrite", args }];
    await this.ml(
      { fetch: { ref: { id: HELPER }, methods } },
      cleanup(`remove the scratch folder ${path}`),
    ).catch((thrown) => notice(messageOf(thrown)));
  }

  /** Spark tells only of the stages now running, but it numbers them in order. */
  #execute(
    request: Request,
    action: Action,
    numStages: number,
    listen: (reply: ExecuteResponse) => void,
  ): Promise<void> {
    let firstId: bigint | undefined;
    const onReply = (reply: ExecuteResponse): void => {
      for (const { id, tasks, completed } of reply.progress?.stages ?? []) {
        const done = Number(id - (firstId ??= id)) +
          Number(completed) / Math.max(1, Number(tasks));
        action.run.report(Math.min(0.95, done / numStages));
      }
      listen(reply);
    };
    return restoringModels(
      request,
      action,
      () => this.channel.execute(request, action, onReply),
    );
  }
}

function cleanup(act: string): Action {
  return { act, run: new Run(), isCleanup: true };
}
