import type { Data, Dataset } from "../data/dataset.ts";
import type { CsvOptions } from "../data/read/csv_options.ts";
import type { LibsvmOptions } from "../data/read/libsvm.ts";
import type { ParquetOptions } from "../data/read/parquet.ts";

/** How to reach a cluster, and how to use it. */
export interface SparkOptions {
  /** A bearer token, in place of one in the URL. It turns TLS on, except on loopback. */
  token?: string;
  /** The PEM text of a certificate to trust, for a private authority. It turns TLS on. */
  caCertificate?: string;
  /**
   * Where models pass through: a folder that the driver and all executors see, such as
   * `"s3a://bucket/tmp"`. Default: the server's temporary folder.
   */
  scratchDir?: string;
  /** Most megabytes that one `collect` or `toPolars` may bring here. Default: 512. */
  maxCollectInMB?: number;
  /**
   * How long the server may stay silent before the connection counts as broken, and how long
   * Dendro then tries to connect again. Jobs may take longer. Default: 30,000.
   */
  timeoutMs?: number;
  /** Spark's settings for this session, such as `{ "spark.sql.shuffle.partitions": 64 }`. */
  config?: Readonly<Record<string, string | number | boolean>>;
}

/** How Spark is to read CSV. It guesses only types: the defaults are a header, commas and UTF-8. */
export interface SparkCsvOptions extends
  Pick<
    CsvOptions,
    | "sep"
    | "quote"
    | "escape"
    | "comment"
    | "encoding"
    | "header"
    | "names"
    | "types"
    | "inferSchema"
  > {
  /** One more spelling of a missing value, such as `"NA"`. Default: only an empty cell is missing. */
  nullValue?: string;
  /** Whether quoted cells may hold line ends. Each file is then read by one Spark task. Default: `false`. */
  multiLine?: boolean;
}

/** A session on a Spark cluster. Paths are the cluster's, and may hold Spark's wildcards. */
export interface SparkSession extends AsyncDisposable {
  /** The server's version of Spark. */
  readonly version: string;
  /** A table or view of the catalog, such as `"sales.customers"`. */
  table(name: string): Promise<Dataset>;
  /** The result of a query. A statement such as `CREATE TABLE` runs at once. */
  sql(query: string): Promise<Dataset>;
  /** A Parquet file or folder. */
  readParquet(path: string, options?: ParquetOptions): Promise<Dataset>;
  /** A CSV file or folder. */
  readCsv(path: string, options?: SparkCsvOptions): Promise<Dataset>;
  /** A LIBSVM file or folder, as the columns `label` and `features`. */
  readLibsvm(
    path: string,
    options?: Omit<LibsvmOptions, "zeroBased">,
  ): Promise<Dataset>;
  /** Copies local rows to the cluster, with their vectors and attributes. */
  upload(data: Data): Promise<Dataset>;
  /** Names a dataset for `sql`, which can then filter it, join it or store it. */
  createView(name: string, data: Data): Promise<void>;
  /** Stops this session's jobs and frees what it holds on the server. Fitted models stay usable. */
  close(): Promise<void>;
}
