// What real Spark cannot be made to do at a chosen moment. scenarios/recovery.ts has the rest.

import assert from "node:assert/strict";
import { once } from "node:events";
import { Code, ConnectError } from "npm:@connectrpc/connect@2.3.0";
import { Run } from "../../lib/common/run.ts";
import { ModelRef, restoringModels } from "../../lib/spark/model_ref.ts";
import { addressOf } from "../../lib/spark/wire/address.ts";
import { Channel } from "../../lib/spark/wire/channel.ts";
import { assertRefuses } from "./helpers.ts";
import { SERVER_SESSION_ID, sparkFault, startMock } from "./mock_server.ts";

const ACTION = { act: "count", run: new Run() };
const COMPLETE = { responseId: "end", complete: {} };
const UNAVAILABLE = new ConnectError("no upstream", Code.Unavailable);

/** A mock, and a channel that has had its first answer from it. */
async function connected(methods, parameters = "") {
  const mock = await startMock(methods);
  const channel = new Channel(addressOf(`${mock.url}/;${parameters}`, {}));
  await channel.version(ACTION);
  return {
    ...mock,
    channel,
    /** The ids of a job's replies. */
    async run(onReply = () => {}, action = ACTION) {
      const ids = [];
      await channel.execute({}, action, ({ responseId }) => {
        ids.push(responseId);
        onReply(responseId);
      });
      return ids;
    },
    [Symbol.asyncDispose]() {
      channel.disconnect();
      return mock[Symbol.asyncDispose]();
    },
  };
}

/** A method whose nth call takes the nth list of steps, and later calls the last: replies, errors, or things to wait for. */
function scripted(...calls) {
  return async function* (_, context) {
    for (const step of calls.length > 1 ? calls.shift() : calls[0]) {
      if (step instanceof Error) throw step;
      if (typeof step === "function") await step(context);
      else yield typeof step === "string" ? { responseId: step } : step;
    }
  };
}

const hang = ({ signal }) => once(signal, "abort");

Deno.test("Each call after the first has the server's session id, and no setting is a header", async () => {
  const released = Promise.withResolvers();
  await using spark = await connected(
    {
      executePlan: scripted(["1"]),
      reattachExecute: scripted([COMPLETE]),
      releaseExecute: () => (released.resolve(), {}),
    },
    "grpc_keepalive_enabled=true;grpc_keepalive_time_ms=90000;x-team=7;" +
      "grpc_keepalive_timeout_ms=90000;grpc_keepalive_without_calls=false",
  );
  await spark.channel.configure({}, ACTION);
  await spark.channel.schema({}, ACTION);
  assert.deepEqual(await spark.run(), ["1", "end"]);
  await released.promise;
  assert.deepEqual(
    spark.calls.map(({ name, request }) => [name, request.serverSessionId]),
    [
      ["analyzePlan", undefined],
      ["config", SERVER_SESSION_ID],
      ["analyzePlan", SERVER_SESSION_ID],
      ["executePlan", SERVER_SESSION_ID],
      ["reattachExecute", SERVER_SESSION_ID],
      ["releaseExecute", SERVER_SESSION_ID],
    ],
  );
  for (const { headers } of spark.calls) {
    assert.equal(headers.get("x-team"), "7");
    assert.doesNotMatch([...headers.keys()].join(), /keepalive/);
  }
});

Deno.test("A job goes on from its last reply, however its stream ends", async () => {
  await using spark = await connected({
    executePlan: scripted(["1", "cut", hang]),
    reattachExecute: scripted(
      [UNAVAILABLE],
      ["3"],
      [sparkFault("INVALID_CURSOR.DISCONNECTED")],
      ["4", new ConnectError("proxy timeout", Code.DeadlineExceeded)],
      [COMPLETE, UNAVAILABLE],
    ),
  });
  assert.deepEqual(
    await spark.run((id) => id === "cut" && spark.relay.cut()),
    ["1", "cut", "3", "4", "end"],
  );
  const [{ operationId }, ...repeats] = spark.requestsTo("executePlan");
  assert.deepEqual(repeats, []);
  assert.deepEqual(
    spark.requestsTo("reattachExecute")
      .map((request) => [request.operationId, request.lastResponseId]),
    ["cut", "cut", "3", "3", "4"].map((last) => [operationId, last]),
  );
});

Deno.test("A connection that goes silent is replaced", async () => {
  await using spark = await connected({
    executePlan: scripted(["1", hang]),
    reattachExecute: scripted([COMPLETE]),
  }, "grpc_keepalive_time_ms=20;grpc_keepalive_timeout_ms=2000");
  assert.deepEqual(
    await spark.run((id) => id === "1" && spark.relay.stall()),
    ["1", "end"],
  );
});

Deno.test("A request is sent again only if it never arrived", async () => {
  await using spark = await connected({
    executePlan: scripted([UNAVAILABLE], [COMPLETE], ["1", UNAVAILABLE]),
    reattachExecute: scripted([
      sparkFault("INVALID_HANDLE.OPERATION_NOT_FOUND"),
    ]),
  });
  assert.deepEqual(await spark.run(), ["end"]);
  const [first, second] = spark.requestsTo("executePlan");
  assert.equal(first.operationId, second.operationId);

  await assertRefuses(spark.run, /no longer has the job.*run the step again$/);
  assert.equal(spark.requestsTo("executePlan").length, 3);
});

Deno.test("Retries end, and any new reply renews them", async () => {
  const many = Array.from({ length: 20 }, (_, i) => [`${i}`, UNAVAILABLE]);
  await using spark = await connected({
    executePlan: scripted([UNAVAILABLE]),
    reattachExecute: scripted(...many, [COMPLETE], [UNAVAILABLE]),
  }, "grpc_keepalive_enabled=false;grpc_keepalive_timeout_ms=2000");
  assert.equal((await spark.run()).length, 21);
  await assertRefuses(spark.run, /^Cannot count: lost the server .*upstream/);
  assert.ok(spark.requestsTo("reattachExecute").length <= 21 + 15);
});

Deno.test("A signal ends the retries, and stops the job", async () => {
  const stop = new AbortController(), told = Promise.withResolvers();
  await using spark = await connected({
    executePlan: scripted([UNAVAILABLE]),
    reattachExecute: scripted([() => stop.abort(), UNAVAILABLE]),
    interrupt: ({ operationId }) => (told.resolve(operationId), {}),
  });
  await assertRefuses(
    () => spark.run(undefined, { ...ACTION, run: new Run(1, stop.signal) }),
    /aborted by its signal/,
  );
  const [{ operationId }] = spark.requestsTo("executePlan");
  assert.equal(await told.promise, operationId);
});

const FINAL = [
  [new ConnectError("", Code.Unauthenticated), /needs a token/],
  [sparkFault("DIVIDE_BY_ZERO"), /Spark says: \[DIVIDE_BY_ZERO\]/],
  [sparkFault("INVALID_HANDLE.SESSION_CHANGED"), /server has restarted/],
] as const;

for (const [fault, message] of FINAL) {
  Deno.test(`A job is not tried again after ${fault.message}`, async () => {
    await using spark = await connected({
      executePlan: scripted([fault]),
      reattachExecute: scripted([COMPLETE]),
    });
    await assertRefuses(spark.run, message);
  });
}

Deno.test("A model that is evicted again at once is sent only once more", async () => {
  await using spark = await connected({
    async *executePlan({ plan }) {
      yield { responseId: "1" };
      const { id } = plan.root.ml.transform.ref;
      throw sparkFault("CONNECT_ML.CACHE_INVALID", `Cannot retrieve ${id}`);
    },
  });
  const ids = [crypto.randomUUID(), crypto.randomUUID()];
  const ref = new ModelRef(ids[0], () => Promise.resolve(ids[1]));
  const plan = { root: { ml: { transform: { ref } } } };
  await assertRefuses(
    () =>
      restoringModels(plan, ACTION, () => spark.channel.execute(plan, ACTION)),
    /^Cannot count: the server has removed a model .* run the step again/,
  );
  assert.deepEqual(
    spark.requestsTo("executePlan")
      .map(({ plan }) => plan.root.ml.transform.ref.id),
    ids,
  );
});
