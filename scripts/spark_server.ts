/** A Spark Connect server on this machine, for trying things out and for tests. */

import { join } from "node:path";
import { python } from "./python.ts";

export interface ServerOptions {
  /** Default: a free one. */
  port?: number;
  /** Default: `local[1]`, whose one partition gives the trees that Dendro grows. */
  master?: string;
  /** More of Spark's settings, by name. */
  settings?: Record<string, string>;
}

export interface SparkServer extends AsyncDisposable {
  /** What `connectSpark` takes. */
  readonly url: string;
  readonly port: number;
  /** Holds its log, its tables and its temporary files, and goes when it stops. */
  readonly folder: string;
  readonly process: Deno.ChildProcess;
  stop(): Promise<void>;
}

const LOOPBACK = "127.0.0.1";
const READY = "Spark Connect server started";
/** On small data, the JVM's optimising compiler costs more than it saves. */
const QUICK_START = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m";
const MOST_MS_TO_START = 300_000;
const MOST_MS_TO_STOP = 20_000;

/** Installs PySpark if need be, and starts a server that listens on loopback only. */
export async function startSpark(
  { port = freePort(), master = "local[1]", settings }: ServerOptions = {},
): Promise<SparkServer> {
  const home = await sparkHome();
  const folder = await Deno.makeTempDir({ prefix: "spark-server-" });
  const temporary = join(folder, "tmp").replaceAll("\\", "/");
  await Deno.mkdir(temporary);
  const allSettings = {
    "spark.connect.grpc.binding.address": LOOPBACK,
    "spark.connect.grpc.binding.port": port,
    "spark.driver.host": LOOPBACK,
    "spark.driver.memory": "2g",
    "spark.driver.extraJavaOptions":
      `${QUICK_START} "-Djava.io.tmpdir=${temporary}"`,
    "spark.executor.extraJavaOptions": QUICK_START,
    // Spark's 200 are for a cluster; here they would be nearly all overhead.
    "spark.sql.shuffle.partitions": 4,
    "spark.ui.enabled": false,
    ...settings,
  };
  const submit = Deno.build.os === "windows"
    ? "spark-submit.cmd"
    : "spark-submit";
  const process = new Deno.Command(join(home, "bin", submit), {
    args: [
      ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
      ...["--master", master],
      ...Object.entries(allSettings)
        .flatMap(([name, value]) => ["--conf", `${name}=${value}`]),
    ],
    cwd: folder,
    env: { SPARK_HOME: home, SPARK_LOCAL_IP: LOOPBACK },
    stdin: "null",
    stdout: "null",
    stderr: "piped",
  }).spawn();

  const logPath = join(folder, "server.log");
  const ready = Promise.withResolvers<boolean>();
  const logged = keepLog(process.stderr, logPath, () => ready.resolve(true))
    .finally(() => ready.resolve(false));
  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> =>
    stopped ??= end(process).then(() => logged)
      .then(() => Deno.remove(folder, { recursive: true }));

  const timer = setTimeout(() => ready.resolve(false), MOST_MS_TO_START);
  const isReady = await ready.promise.finally(() => clearTimeout(timer));
  if (!isReady) {
    const log = await Deno.readTextFile(logPath);
    await stop();
    throw new Error(`Cannot start Spark; its log ends:\n${log.slice(-3000)}`);
  }
  const url = `sc://${LOOPBACK}:${port}`;
  return { url, port, folder, process, stop, [Symbol.asyncDispose]: stop };
}

/** A port on loopback that nothing listens on. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: LOOPBACK, port: 0 });
  return listener.addr.port;
}

async function sparkHome(): Promise<string> {
  const find = "import importlib.util as u; " +
    "print(u.find_spec('pyspark').submodule_search_locations[0])";
  const { stdout } = await new Deno.Command(await python("spark"), {
    args: ["-c", find],
  }).output();
  return new TextDecoder().decode(stdout).trim();
}

async function keepLog(
  output: ReadableStream<Uint8Array>,
  path: string,
  onReady: () => void,
): Promise<void> {
  using file = await Deno.create(path);
  const decoder = new TextDecoder();
  let recent = "";
  for await (const bytes of output) {
    file.writeSync(bytes);
    recent = recent.slice(-READY.length) + decoder.decode(bytes);
    if (recent.includes(READY)) onReady();
  }
}

async function end(process: Deno.ChildProcess): Promise<void> {
  const send = (signal: Deno.Signal): void => {
    try {
      process.kill(signal);
    } catch {
      // It has ended already.
    }
  };
  send("SIGTERM");
  const timer = setTimeout(() => send("SIGKILL"), MOST_MS_TO_STOP);
  await process.status;
  clearTimeout(timer);
}
