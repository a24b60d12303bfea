import { once } from "node:events";
import * as http2 from "node:http2";
import type { Address } from "./address.ts";

/** Routers forget a quiet connection without a word, so it is closed before they do. */
const MOST_IDLE_MS = 60_000;

/**
 * An HTTP/2 connection that is made, and made again, when a call needs it. The gRPC library's
 * own lets an error escape, and so end the program, if a server hangs up as soon as it accepts.
 */
export class Connection {
  readonly authority: string;
  readonly #ca: string | undefined;
  #session: http2.ClientHttp2Session | undefined;

  constructor({ host, usesTls, caCertificate }: Address) {
    this.authority = `${usesTls ? "https" : "http"}://${host}`;
    this.#ca = caCertificate;
  }

  async request(
    method: string,
    path: string,
    headers: http2.OutgoingHttpHeaders,
    options: http2.ClientSessionRequestOptions,
  ): Promise<http2.ClientHttp2Stream> {
    const isOver = this.#session?.closed || this.#session?.destroyed;
    const session = this.#session = (!isOver && this.#session) || this.#open();
    if (session.connecting) await once(session, "connect");
    return session.request(
      { ...headers, ":method": method, ":path": path },
      options,
    );
  }

  /** The library asks for this; there is nothing to note. */
  notifyResponseByteRead(): void {}

  drop(): void {
    this.#session?.destroy();
  }

  #open(): http2.ClientHttp2Session {
    const session = http2.connect(this.authority, { ca: this.#ca });
    session.on("error", () => {}); // Each open call gets the error too.
    session.setTimeout(MOST_IDLE_MS, () => session.close());
    // A program that forgets to close may still end. During a call, a timer keeps it alive.
    session.once("connect", () => session.unref());
    return session;
  }
}
