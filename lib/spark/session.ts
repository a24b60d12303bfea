import { DendroError, quote } from "../common/error.ts";
import {
  CHECKED_LATER,
  checkOptions,
  rule,
  type Rules,
  wholeFrom,
} from "../common/options.ts";
import { Run } from "../common/run.ts";
import { isRecord } from "../common/value.ts";
import { type Data, Dataset } from "../data/dataset.ts";
import type { LibsvmOptions } from "../data/read/libsvm.ts";
import { PARQUET_RULES, type ParquetOptions } from "../data/read/parquet.ts";
import { withProgress } from "../display/progress.ts";
import type { SparkCsvOptions, SparkOptions, SparkSession } from "./api.ts";
import { Cluster } from "./cluster.ts";
import { csvFiles, libsvmFiles } from "./readers.ts";
import { RemotePlan, rowsOn } from "./remote_plan.ts";
import type { RemoteTable } from "./remote_table.ts";
import { asSource, tableOf } from "./sources.ts";
import { addressOf, LONGEST_MS } from "./wire/address.ts";
import { type Action, Channel } from "./wire/channel.ts";
import { files, type Relation, table } from "./wire/relations.ts";

const SETTINGS = {
  // Dendro reads every date and time in UTC.
  "spark.sql.session.timeZone": "UTC",
  "spark.connect.progress.reportInterval": "500ms",
};

const RULES: Rules<SparkOptions> = {
  // Checked with the address, where no message quotes it.
  token: CHECKED_LATER,
  caCertificate: rule(
    "the text of a PEM file, not its path",
    (pem) => typeof pem === "string" && pem.includes("BEGIN CERT"),
  ),
  scratchDir: rule(
    "a folder's path without any of * ? [ ] { } \\",
    (path) => typeof path === "string" && /^[^*?[\]{}\\]+$/.test(path),
  ),
  maxCollectInMB: rule(
    "a number above 0",
    (size) => typeof size === "number" && size > 0,
  ),
  timeoutMs: rule(
    "a whole number of milliseconds, such as 60_000",
    (ms) => wholeFrom(1, LONGEST_MS).accept(ms) !== undefined,
  ),
  config: rule("an object of Spark's settings", isRecord),
};

export async function openSession(
  url: string,
  options: SparkOptions,
): Promise<SparkSession> {
  const action = { act: "connect to Spark", run: new Run() };
  if (!isRecord(options as unknown)) {
    throw new DendroError(
      `Cannot ${action.act}: the options are not an object; pass one, such as { token: … }`,
    );
  }
  checkOptions(action.act, options, RULES);
  const channel = new Channel(addressOf(url, options));
  const cluster = new Cluster(channel, options);
  try {
    const version = await channel.version(action);
    if (parseInt(version) < 4) {
      throw new DendroError(
        `Cannot ${action.act}: the server runs Spark ${version}, which cannot fit ` +
          "models through Spark Connect; use Spark 4 or later",
      );
    }
    await channel.configure({ ...SETTINGS, ...options.config }, action);
    return new Session(cluster, version);
  } catch (thrown) {
    await cluster.close();
    throw thrown;
  }
}

class Session implements SparkSession {
  readonly #cluster: Cluster;

  constructor(cluster: Cluster, readonly version: string) {
    this.#cluster = cluster;
  }

  table(name: string): Promise<Dataset> {
    return this.#read(`read the table ${quote(name)}`, name, () => table(name));
  }

  sql(query: string): Promise<Dataset> {
    return this.#read(
      "run the query",
      query,
      (action) => this.#cluster.sql(query, action),
    );
  }

  async readParquet(
    path: string,
    options: ParquetOptions = {},
  ): Promise<Dataset> {
    const act = `read ${quote(path)}`;
    checkOptions(act, options, PARQUET_RULES);
    const all = await this.#read(act, path, () => files("parquet", path));
    const chosen = options.columns ? all.select(...options.columns) : all;
    await chosen.schema(); // A wrong name is refused now, as it is locally.
    return chosen;
  }

  readCsv(path: string, options: SparkCsvOptions = {}): Promise<Dataset> {
    return this.#read(
      `read ${quote(path)}`,
      path,
      (action) => csvFiles(this.#cluster, path, options, action),
    );
  }

  readLibsvm(path: string, options: LibsvmOptions = {}): Promise<Dataset> {
    return this.#read(
      `read ${quote(path)}`,
      path,
      ({ act }) => libsvmFiles(path, options, act),
    );
  }

  async upload(data: Data): Promise<Dataset> {
    return datasetOf(
      await withAction(
        "upload the data",
        (action) => this.#remote(data, action),
      ),
    );
  }

  createView(name: string, data: Data): Promise<void> {
    return withAction(`create the view ${quote(name)}`, async (action) => {
      checkText(name, action.act);
      const source = asSource(await this.#remote(data, action));
      await this.#cluster.createView(name, source, action);
    });
  }

  close(): Promise<void> {
    return this.#cluster.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  [Symbol.for("Deno.customInspect")](): string {
    return `SparkSession (Spark ${this.version})`;
  }

  /** @param text The path, name or query that the user gave. */
  #read(
    act: string,
    text: string,
    source: (action: Action) => Relation | Promise<Relation>,
  ): Promise<Dataset> {
    return withAction(act, async (action) => {
      checkText(text, act);
      return datasetOf(
        await tableOf(this.#cluster, await source(action), action),
      );
    });
  }

  #remote(data: Data, action: Action): Promise<RemoteTable> {
    return rowsOn(this.#cluster, Dataset.from(data).plan, action);
  }
}

function withAction<T>(
  act: string,
  work: (action: Action) => Promise<T>,
): Promise<T> {
  return withProgress("Running on Spark", {}, (run) => work({ act, run }));
}

function datasetOf(table: RemoteTable): Dataset {
  return new Dataset(new RemotePlan(() => table));
}

function checkText(value: unknown, act: string): void {
  if (typeof value === "string" && value.trim() !== "") return;
  throw new DendroError(
    `Cannot ${act}: ${quote(value)} is not a name, path or query; give text, ` +
      "or send local data with upload()",
  );
}
