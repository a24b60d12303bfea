import type { MessageInitShape } from "npm:@bufbuild/protobuf@2.17.0";
import {
  type CallOptions,
  type Client,
  ConnectError,
} from "npm:@connectrpc/connect@2.3.0";
import {
  type ExecuteRequestSchema,
  type ExecuteResponse,
  InterruptRequest_Scope,
  type SparkConnectService,
} from "./connect_pb.ts";
import { isTransient, sparkErrorId } from "./errors.ts";

type SparkClient = Client<typeof SparkConnectService>;
type ExecuteRequest = Omit<
  MessageInitShape<typeof ExecuteRequestSchema>,
  "$typeName"
>;

/**
 * One query or command, by Spark's reattachable execution. The server goes on working when a
 * call breaks, and keeps its latest replies, so that another call can continue from there.
 */
export class Execution {
  readonly #client: SparkClient;
  readonly #request: ExecuteRequest;
  #state: "new" | "sent" | "failed" | "complete" = "new";
  #lastResponseId: string | undefined;

  constructor(client: SparkClient, request: ExecuteRequest) {
    this.#client = client;
    this.#request = {
      ...request,
      operationId: crypto.randomUUID(),
      options: [{ reattach: { isAllowed: true } }],
    };
  }

  get mayBeRunning(): boolean {
    return this.#state === "sent";
  }

  /** The replies that have not been given yet. After a failure it can be called again. */
  async *replies(options: CallOptions): AsyncGenerator<ExecuteResponse> {
    // The server itself ends a stream after two minutes, and expects another call.
    while (this.#state !== "complete") {
      const reattaches = this.#state !== "new";
      try {
        yield* this.#stream(options);
      } catch (fault) {
        if (this.#state as string === "complete") return;
        if (reattaches && this.#neverArrived(fault)) this.#state = "new";
        else {
          if (isFinal(fault)) this.#state = "failed";
          throw fault;
        }
      }
    }
  }

  /**
   * Stops the job if it may be running, and frees the replies that the server keeps. It never
   * fails, since the server does both by itself after five minutes with no call attached.
   */
  async end(options: CallOptions): Promise<void> {
    if (this.#state === "new") return;
    if (this.mayBeRunning) {
      const scope = InterruptRequest_Scope.OPERATION;
      await this.#client.interrupt({ ...this.#ids, scope }, options)
        .catch(() => {});
    }
    await this.#client.releaseExecute({ ...this.#ids, all: {} }, options)
      .catch(() => {});
  }

  get #ids() {
    const { sessionId, user, serverSessionId, operationId } = this.#request;
    return { sessionId, user, serverSessionId, operationId };
  }

  async *#stream(options: CallOptions): AsyncGenerator<ExecuteResponse> {
    const lastResponseId = this.#lastResponseId;
    const stream = this.#state === "new"
      ? this.#client.executePlan(this.#request, options)
      : this.#client.reattachExecute({ ...this.#ids, lastResponseId }, options);
    this.#state = "sent";
    for await (const reply of stream) {
      this.#lastResponseId = reply.responseId;
      if (reply.complete) this.#state = "complete";
      yield reply;
    }
  }

  /** Only then may the request be sent again. It keeps its id, so the server cannot run it twice. */
  #neverArrived(fault: unknown): boolean {
    return this.#lastResponseId === undefined &&
      fault instanceof ConnectError &&
      fault.rawMessage.includes("INVALID_HANDLE.OPERATION_NOT_FOUND");
  }
}

/** Whether Spark itself has said that the job is over. */
function isFinal(fault: unknown): boolean {
  return fault instanceof ConnectError && sparkErrorId(fault) !== undefined &&
    !isTransient(fault);
}
