import assert from "node:assert/strict";
import { createServer, type Socket } from "node:net";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { connectSpark } from "../../lib/spark/mod.ts";
import { addressOf, LONGEST_MS } from "../../lib/spark/wire/address.ts";
import { wireName, withUserNames } from "../../lib/spark/wire/names.ts";
import { projectPath } from "../../scripts/project.ts";
import { freePort } from "../../scripts/spark_server.ts";
import { assertRefuses, TOKEN } from "./helpers.ts";

Deno.test("A URL gives the host, the user and the headers", () => {
  const { host, userId, headers } = addressOf(
    "sc://spark.example/;user_id=ann;token=a%3Bb=;x-team=7",
    {},
  );
  assert.deepEqual({ host, userId, headers }, {
    host: "spark.example:15002",
    userId: "ann",
    headers: { "x-team": "7", authorization: "Bearer a;b=" },
  });
});

Deno.test("The URL's keepalive keys say how the server is checked", () => {
  const cases = [
    ["", {}, [10_000, 30_000]],
    ["grpc_keepalive_time_ms=5;grpc_keepalive_timeout_ms=7", {}, [5, 7]],
    ["grpc_keepalive_timeout_ms=7", { timeoutMs: 9 }, [3, 9]],
    ["grpc_keepalive_enabled=False", {}, [LONGEST_MS, 30_000]],
  ] as const;
  for (const [keys, options, times] of cases) {
    const address = addressOf(`sc://spark.example/;${keys}`, options);
    assert.deepEqual([address.checkIntervalMs, address.timeoutMs], times, keys);
  }
});

Deno.test("A token travels without TLS only on loopback", () => {
  const cases = {
    "sc://spark.example": false,
    "sc://spark.example/;use_ssl=true": true,
    "sc://spark.example/;token=t": true,
    "sc://spark.example/;token=t;use_ssl=false": true,
    "sc://127.0.0.1.example/;token=t": true,
    "sc://localhost/;token=t": false,
    "sc://[::1]:1/;token=t": false,
  };
  for (const [url, usesTls] of Object.entries(cases)) {
    assert.equal(addressOf(url, {}).usesTls, usesTls, url);
  }
});

Deno.test("A bad URL or option is refused without showing the token", async () => {
  const host = `127.0.0.1:${freePort()}`, url = `sc://${host}`;
  const cases: [string, unknown, RegExp][] = [
    [`http://${host}/;token=${TOKEN}`, {}, /not in Spark Connect's form/],
    [`${url};token=${TOKEN}`, {}, /not in Spark Connect's form/],
    [`sc://127.0.0.1:99999/;token=${TOKEN}`, {}, /not in Spark Connect's form/],
    [`${url}/;${TOKEN}`, {}, /a parameter of the URL is malformed/],
    [`${url}/;token=${TOKEN}%`, {}, /a parameter of the URL is malformed/],
    [`${url}/;use_ssl=yes`, {}, /neither true nor false/],
    [`${url}/;grpc_keepalive_enabled=1`, {}, /neither true nor false/],
    [`${url}/;grpc_keepalive_time_ms=1s`, {}, /time_ms is not a whole number/],
    [`${url}/;session_id=1`, {}, /leave session_id out/],
    [url, { token: `${TOKEN}\n` }, /look for a line end/],
    [url, { token: [TOKEN] }, /not plain ASCII text/],
    [url, TOKEN, /the options are not an object/],
    [url, { tokn: TOKEN }, /did you mean "token"/],
    [url, { scratchDir: "/tmp/*" }, /scratchDir is "\/tmp\/\*"/],
    [url, { caCertificate: "ca.pem" }, /not its path/],
  ];
  for (const [text, options, message] of cases) {
    await assertRefuses(() => connectSpark(text, options as never), message);
  }
});

Deno.test("No server is reported", async () => {
  await assertRefuses(
    () => connectSpark(`sc://127.0.0.1:${freePort()}/;token=${TOKEN}`),
    /^Cannot connect to Spark: no Spark Connect server answers at 127.0.0.1:\d+ \(.*ECONNREFUSED/,
  );
});

const IMPOSTORS: Record<string, (socket: Socket) => void> = {
  "says nothing": () => {},
  "hangs up": (socket) => socket.destroy(),
  "is a web server": (socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n"),
};

for (const [name, greet] of Object.entries(IMPOSTORS)) {
  Deno.test(`A server that ${name} is reported`, async () => {
    const sockets: Socket[] = [], port = freePort();
    await using server = createServer((socket) => {
      sockets.push(socket.on("error", () => {}));
      greet(socket);
    });
    await new Promise<void>((resolve) =>
      server.listen(port, "127.0.0.1", resolve)
    );
    await assertRefuses(
      () => connectSpark(`sc://127.0.0.1:${port}`, { timeoutMs: 300 }),
      /no Spark Connect server answers/,
    ).finally(() => sockets.forEach((socket) => socket.destroy()));
  });
}

Deno.test("Any column gets a plain name of its own, which messages turn back", () => {
  const names = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.stringMatching(/^[_a-bA-Bx.]{1,4}$/),
  );
  fc.assert(
    fc.property(names, (name) => {
      assert.match(wireName(name), /^[a-z0-9_]+$/);
      assert.equal(withUserNames(`[${wireName(name)}]`), `[${name}]`);
    }),
    { seed: 1 },
  );
});

Deno.test("Importing the package loads nothing of gRPC", async () => {
  const imported = new Set(
    [projectPath("mod.ts"), projectPath("lib", "spark", "mod.ts")].map((path) =>
      pathToFileURL(path).href
    ),
  );
  for (const url of imported) {
    if (!url.startsWith("file:")) continue;
    const source = await Deno.readTextFile(new URL(url));
    for (
      const [, name] of source.matchAll(
        /^(?:import|export) (?!type )[^;]*? from "(.+)";/gm,
      )
    ) {
      imported.add(name.startsWith(".") ? new URL(name, url).href : name);
    }
  }
  assert.ok([...imported].some((name) => name.includes("nodejs-polars")));
  const ours = [...imported].filter((name) =>
    /lib\/spark\/|connectrpc|bufbuild/.test(name)
  );
  assert.deepEqual(ours.map((url) => url.split("/").at(-1)), [
    "mod.ts",
    "connect.ts",
  ]);
});
