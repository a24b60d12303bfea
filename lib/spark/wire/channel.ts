import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallOptions,
  type Client,
  ConnectError,
  createClient,
} from "npm:@connectrpc/connect@2.3.0";
import { createGrpcTransport } from "npm:@connectrpc/connect-node@2.3.0";
import { DendroError } from "../../common/error.ts";
import type { Run } from "../../common/run.ts";
import type { Address } from "./address.ts";
import {
  type DataType_Field,
  type ExecuteResponse,
  SparkConnectService,
} from "./connect_pb.ts";
import { Connection } from "./connection.ts";
import {
  isTransient,
  sparkError,
  sparkErrorId,
  transportError,
} from "./errors.ts";
import { Execution } from "./execution.ts";
import type { Relation, Request } from "./relations.ts";

/** The awaited action that a call to the server is part of. */
export interface Action {
  /** The words after "Cannot" in its errors. */
  readonly act: string;
  readonly run: Run;
  /** Whether it frees something on the server, and so goes on while the session closes. */
  readonly isCleanup?: boolean;
}

/** A stopped call waits this long for the server to confirm, in case the program then exits. */
const MS_TO_CONFIRM = 500;

/** The pause before a call is made again doubles each time. */
const FIRST_PAUSE_MS = 50;
/** How often in a row a call is made again with no new reply. PySpark's limit is the same. */
const MOST_RETRIES = 15;

/** The calls of one Spark session. Each ends in a result or a `DendroError`; none hangs. */
export class Channel {
  readonly #address: Address;
  readonly #connection: Connection;
  readonly #client: Client<typeof SparkConnectService>;
  readonly #identity: {
    readonly sessionId: string;
    readonly user: { id: string };
    /** The server's own id for the session. It refuses this after a restart. */
    serverSessionId?: string;
  };
  readonly #closing = new AbortController();
  #numReplies = 0;
  /** When the first call failed, if the server has not answered since. */
  #lostAt: number | undefined;

  constructor(address: Address) {
    const sessionManager = this.#connection = new Connection(address);
    const baseUrl = sessionManager.authority;
    this.#address = address;
    this.#client = createClient(
      SparkConnectService,
      createGrpcTransport({ baseUrl, sessionManager }),
    );
    this.#identity = {
      sessionId: crypto.randomUUID(),
      user: { id: address.userId },
    };
  }

  version(action: Action): Promise<string> {
    return this.#call(
      action,
      (options) => this.#askVersion({ ...options, ...this.#brief }),
    );
  }

  async configure(
    settings: Readonly<Record<string, unknown>>,
    action: Action,
  ): Promise<void> {
    const pairs = Object.entries(settings)
      .map(([key, value]) => ({ key, value: String(value) }));
    const request = { ...this.#identity, operation: { set: { pairs } } };
    await this.#call(
      action,
      (options) => this.#client.config(request, options),
    );
  }

  async schema(root: Relation, action: Action): Promise<DataType_Field[]> {
    const request = { ...this.#identity, schema: { plan: { root } } };
    const { schema } = await this.#call(
      action,
      (options) => this.#client.analyzePlan(request, options),
    );
    const kind = schema?.type?.kind;
    return kind?.case === "struct" ? kind.value.fields : [];
  }

  /** Runs a query or a command once, even if the connection breaks. If `listen` throws, the job is stopped. */
  async execute(
    plan: Request,
    action: Action,
    listen: (response: ExecuteResponse) => void = () => {},
  ): Promise<void> {
    const clientType = this.#address.userAgent;
    const execution = new Execution(this.#client, {
      ...this.#identity,
      plan,
      clientType,
    });
    try {
      await this.#call(action, async (options, noteProgress) => {
        for await (const reply of execution.replies(options)) {
          this.#noteReply();
          noteProgress();
          listen(reply);
        }
      });
    } finally {
      const ended = execution.end(this.#brief);
      if (execution.mayBeRunning) await atMost(MS_TO_CONFIRM, ended);
    }
  }

  /** Stops all work but cleanups, and refuses more. */
  stopWork(): void {
    this.#closing.abort();
  }

  /** Ends the session on the server, and with it its views and models. */
  async release(action: Action): Promise<void> {
    if (this.#numReplies === 0) return;
    await this.#call(
      action,
      () => this.#client.releaseSession(this.#identity, this.#brief),
    );
  }

  disconnect(): void {
    this.#connection.drop();
  }

  /** The options of a call that takes the server no work. */
  get #brief(): CallOptions {
    return {
      headers: this.#address.headers,
      timeoutMs: this.#address.timeoutMs,
    };
  }

  async #askVersion(options: CallOptions): Promise<string> {
    const request = { ...this.#identity, version: {} };
    const { version, serverSessionId } = await this.#client
      .analyzePlan(request, options);
    this.#identity.serverSessionId ||= serverSessionId || undefined;
    this.#noteReply();
    return version?.text ?? "";
  }

  #noteReply(): void {
    this.#numReplies++;
    this.#lostAt = undefined;
  }

  /** Calls `send` until it succeeds or retrying is pointless, so it must be safe to repeat. */
  async #call<T>(
    { act, run, isCleanup }: Action,
    send: (options: CallOptions, noteProgress: () => void) => Promise<T>,
  ): Promise<T> {
    const closing = isCleanup ? undefined : this.#closing.signal;
    const signal = AbortSignal.any([closing ?? [], run.signal ?? []].flat());
    const throwIfOver = (): void => {
      run.throwIfStopped();
      if (!closing?.aborted) return;
      throw new DendroError(
        `Cannot ${act}: the Spark session is closed; collect what you need ` +
          "before closing it, or connect and read the data again",
      );
    };
    for (let numRetries = 0;; numRetries++) {
      throwIfOver();
      try {
        return await this.#attempt(
          signal,
          (options) => send(options, () => numRetries = 0),
        );
      } catch (fault) {
        throwIfOver();
        if (!(fault instanceof ConnectError)) throw fault;
        const ms = this.#pauseAfter(fault, numRetries);
        if (ms === undefined) throw await this.#explain(fault, act);
        await sleep(ms, null, { signal }).catch(() => {});
      }
    }
  }

  async #attempt<T>(
    stop: AbortSignal,
    send: (options: CallOptions) => Promise<T>,
  ): Promise<T> {
    const over = new AbortController();
    const signal = AbortSignal.any([over.signal, stop]);
    this.#watch(signal).catch((lost) => {
      if (signal.aborted) return;
      over.abort(lost);
      // A router may have dropped the connection without telling either side.
      this.#connection.drop();
    });
    try {
      const result = await send({ headers: this.#address.headers, signal });
      this.#noteReply();
      return result;
    } catch (thrown) {
      throw over.signal.aborted ? over.signal.reason : thrown;
    } finally {
      over.abort();
    }
  }

  /** How long to wait before the next attempt; undefined if there is to be none. */
  #pauseAfter(fault: ConnectError, numRetries: number): number | undefined {
    // A server that has never answered is more likely a wrong address.
    if (this.#numReplies === 0 || !isTransient(fault)) return undefined;
    const { timeoutMs } = this.#address, now = performance.now();
    const hasTime = now - (this.#lostAt ??= now) < timeoutMs;
    return hasTime && numRetries < MOST_RETRIES
      ? Math.min(FIRST_PAUSE_MS * 2 ** numRetries, timeoutMs / 6)
      : undefined;
  }

  async #explain(fault: ConnectError, act: string): Promise<DendroError> {
    const errorId = sparkErrorId(fault);
    if (errorId === undefined) {
      return transportError(fault, act, this.#address, this.#numReplies > 0);
    }
    // The call itself ends with only the outermost message, which is seldom the useful one.
    const causes = await this.#client
      .fetchErrorDetails({ ...this.#identity, errorId }, this.#brief)
      .then(({ causes }) => causes.map(({ message }) => message), () => []);
    return sparkError([fault.rawMessage, ...causes], act, this.#address);
  }

  /**
   * Rejects if the server stops answering. A job may rightly be silent for hours, and gRPC
   * servers hang up on frequent pings, so it asks a trivial question on the side.
   */
  async #watch(signal: AbortSignal): Promise<void> {
    while (true) {
      await sleep(this.#address.checkIntervalMs, null, { signal });
      const heard = this.#numReplies;
      await this.#askVersion({ ...this.#brief, signal }).catch((fault) => {
        // On a slow line, the answer may be stuck behind rows that are still coming.
        if (this.#numReplies === heard) throw fault;
      });
    }
  }
}

async function atMost(ms: number, work: Promise<void>): Promise<void> {
  const done = new AbortController();
  work.finally(() => done.abort());
  await sleep(ms, null, { signal: done.signal }).catch(() => {});
}
