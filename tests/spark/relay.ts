import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";

const LOOPBACK = "127.0.0.1";

/** Passes bytes to and from a port on loopback, like a proxy, and breaks the connections when told to. */
export async function startRelay(port: number) {
  const sockets = new Set<Socket>();
  let bytesUntilCut = Infinity;
  const server = createServer((client) => {
    const inner = connect(port, LOOPBACK);
    for (const [from, to] of [[client, inner], [inner, client]]) {
      sockets.add(from.setNoDelay());
      from.on("error", () => {}).on("close", () => {
        sockets.delete(from);
        to.destroy();
      });
    }
    client.on("data", (bytes) => inner.write(bytes));
    inner.on("data", (bytes) => {
      if ((bytesUntilCut -= bytes.length) < 0) relay.cut();
      else client.write(bytes);
    });
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const relay = {
    url: `sc://${LOOPBACK}:${server.address().port}`,
    numCuts: 0,
    cut() {
      relay.numCuts++;
      bytesUntilCut = Infinity;
      for (const socket of sockets) socket.destroy();
    },
    /** Cuts once, when the server has sent this many more bytes. */
    cutAfter(numBytes: number) {
      bytesUntilCut = numBytes;
    },
    /** The open connections pass nothing more, and neither side is told. */
    stall() {
      for (const socket of sockets) socket.removeAllListeners("data");
    },
    async [Symbol.asyncDispose]() {
      relay.cut();
      await once(server.close(), "close");
    },
  };
  return relay;
}
