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
  InterruptRequest_Scope,
  SparkConnectService,
} from "./connect_pb.ts";
import { Connection } from "./connection.ts";
import { sparkError, sparkErrorId, transportError } from "./errors.ts";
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

/** The calls of one Spark session. Each ends in a result or a `DendroError`; none hangs. */
export class Channel {
  readonly #address: Address;
  readonly #timeoutMs: number;
  readonly #connection: Connection;
  readonly #client: Client<typeof SparkConnectService>;
  readonly #identity: { sessionId: string; user: { id: string } };
  readonly #closing = new AbortController();
  #numReplies = 0;

  constructor(address: Address, timeoutMs: number) {
    const sessionManager = this.#connection = new Connection(address);
    const baseUrl = sessionManager.authority;
    this.#address = address;
    this.#timeoutMs = timeoutMs;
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

  /** Runs a query or a command. If `listen` throws, the job is stopped. */
  execute(
    plan: Request,
    action: Action,
    listen: (response: ExecuteResponse) => void = () => {},
  ): Promise<void> {
    const operationId = crypto.randomUUID();
    const clientType = this.#address.userAgent;
    const request = { ...this.#identity, plan, operationId, clientType };
    return this.#call(action, async (options) => {
      try {
        for await (const reply of this.#client.executePlan(request, options)) {
          this.#numReplies++;
          listen(reply);
        }
      } catch (thrown) {
        const hasEnded = thrown instanceof ConnectError &&
          sparkErrorId(thrown) !== undefined;
        if (!hasEnded) await this.#interrupt(operationId);
        throw thrown;
      }
    });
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
    return { headers: this.#address.headers, timeoutMs: this.#timeoutMs };
  }

  async #askVersion(options: CallOptions): Promise<string> {
    const request = { ...this.#identity, version: {} };
    const { version } = await this.#client.analyzePlan(request, options);
    this.#numReplies++;
    return version?.text ?? "";
  }

  /** Dropping a call leaves its job running, so the server must be told. */
  async #interrupt(operationId: string): Promise<void> {
    const scope = InterruptRequest_Scope.OPERATION;
    const told = this.#client
      .interrupt({ ...this.#identity, scope, operationId }, this.#brief);
    const confirmed = new AbortController();
    told.catch(() => {}).finally(() => confirmed.abort());
    await sleep(MS_TO_CONFIRM, null, { signal: confirmed.signal })
      .catch(() => {});
  }

  async #call<T>(
    { act, run, isCleanup }: Action,
    send: (options: CallOptions) => Promise<T>,
  ): Promise<T> {
    const closing = isCleanup ? undefined : this.#closing.signal;
    const throwIfOver = (): void => {
      run.throwIfStopped();
      if (!closing?.aborted) return;
      throw new DendroError(
        `Cannot ${act}: the Spark session is closed; collect what you need ` +
          "before closing it, or connect and read the data again",
      );
    };
    throwIfOver();
    const over = new AbortController();
    const signal = AbortSignal.any(
      [over.signal, closing ?? [], run.signal ?? []].flat(),
    );
    this.#watch(signal).catch((lost) => signal.aborted || over.abort(lost));
    try {
      return await send({ headers: this.#address.headers, signal });
    } catch (thrown) {
      throwIfOver();
      const fault = over.signal.aborted ? over.signal.reason : thrown;
      if (!(fault instanceof ConnectError)) throw fault;
      throw await this.#explain(fault, act);
    } finally {
      over.abort();
    }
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
      await sleep(this.#timeoutMs / 3, null, { signal });
      const heard = this.#numReplies;
      await this.#askVersion({ ...this.#brief, signal }).catch((fault) => {
        // On a slow line, the answer may be stuck behind rows that are still coming.
        if (this.#numReplies === heard) throw fault;
      });
    }
  }
}
