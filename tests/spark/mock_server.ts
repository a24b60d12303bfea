import { once } from "node:events";
import { createServer } from "node:http2";
import { Code, ConnectError } from "npm:@connectrpc/connect@2.3.0";
import { connectNodeAdapter } from "npm:@connectrpc/connect-node@2.3.0";
import { SparkConnectService } from "../../lib/spark/wire/connect_pb.ts";
import { startRelay } from "./relay.ts";

export const SERVER_SESSION_ID = "the server's own id";

/** An error as Spark sends it. */
export function sparkFault(name: string, text = ""): ConnectError {
  const fault = new ConnectError(`[${name}] ${text}`, Code.Internal);
  fault.details = [{ type: "google.rpc.ErrorInfo", value: new Uint8Array() }];
  return fault;
}

/** A Spark Connect server with the given methods, behind a relay. It lists the calls that it gets. */
export async function startMock(methods = {}) {
  const all = {
    analyzePlan: () => ({
      version: { text: "4.3.0" },
      serverSessionId: SERVER_SESSION_ID,
    }),
    config: () => ({}),
    interrupt: () => ({}),
    releaseExecute: () => ({}),
    releaseSession: () => ({}),
    ...methods,
  };
  const calls = [];
  const listed = Object.entries(all).map(([name, method]) => [
    name,
    (request, context) => {
      calls.push({ name, request, headers: context.requestHeader });
      return method(request, context);
    },
  ]);
  const server = createServer(connectNodeAdapter({
    routes: (router) =>
      router.service(SparkConnectService, Object.fromEntries(listed)),
  }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const relay = await startRelay(server.address().port);
  return {
    relay,
    url: relay.url,
    calls,
    requestsTo: (method: string) =>
      calls.filter(({ name }) => name === method).map(({ request }) => request),
    async [Symbol.asyncDispose]() {
      await relay[Symbol.asyncDispose]();
      server.close();
    },
  };
}
