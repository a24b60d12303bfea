// From gRPC's and Spark's errors to short ones with a fix. None keeps its cause, whose
// headers could carry the token into a log.

import { fromBinary } from "npm:@bufbuild/protobuf@2.17.0";
import { Code, type ConnectError } from "npm:@connectrpc/connect@2.3.0";
import { DendroError } from "../../common/error.ts";
import type { Address } from "./address.ts";
import { ErrorInfoSchema } from "./connect_pb.ts";
import { VIEW_PREFIX, withUserNames } from "./names.ts";

/** Marks the ends of a message of ours that Spark raises on meeting a bad row. */
export const OWN_MESSAGE = "\u241f";

/** An error that Spark raised, in its own words. */
export class SparkError extends DendroError {
  constructor(act: string, readonly said: string, fix?: string) {
    super(`Cannot ${act}: Spark says: ${said}${fix ? `; ${fix}` : ""}`);
  }
}

/** The server has evicted one model from its cache. The session is still there. */
export class EvictedModelError extends DendroError {
  constructor(act: string, readonly id: string) {
    super(
      `Cannot ${act}: the server has removed a model that this step needs from its cache; ` +
        "run the step again, and if that fails too, give the driver more memory",
    );
  }
}

const LONGEST_MESSAGE = 300;
const RECONNECT = "call connectSpark() again, and read the data again";

/** Signs that the server no longer has what this session put there. */
const FORGOTTEN = new RegExp(
  `INVALID_HANDLE.SESSION|TABLE_OR_VIEW_NOT_FOUND.{1,30}${VIEW_PREFIX}`,
);

/** Signs that a job cannot be resumed, though its session is still there. */
const JOB_LOST = /INVALID_HANDLE.OPERATION|INVALID_CURSOR/;

const EVICTED = /CACHE_INVALID.*?([\da-f-]{36})/;

/** Spark's own errors that only say that two calls met on one job. */
const CALLS_MET =
  /^\[(INVALID_CURSOR.DISCONNECTED|INVALID_HANDLE.OPERATION_ALREADY_EXISTS)]/;

/** The answers of a server or a proxy that would be the same next time. */
const REFUSALS = [
  Code.Unauthenticated,
  Code.PermissionDenied,
  Code.ResourceExhausted,
  Code.Unimplemented,
];

/** Fixes, by what Spark's message holds. */
const FIXES: readonly (readonly [RegExp, string])[] = [
  [/PATH_NOT_FOUND/, "give a path that the cluster sees, or use upload()"],
  [
    /MALFORMED_(CSV_)?RECORD/,
    "check sep, quote, escape, types, nullValue and multiLine",
  ],
  [
    /MODEL_SIZE_OVERFLOW/,
    "grow fewer or shallower trees, or raise the server's maxModelSize",
  ],
  [
    /ML_CACHE_SIZE_OVERFLOW/,
    "close the session and connect again, or raise the server's maxStorageSize",
  ],
  [
    /COLUMN_ALREADY_EXISTS/,
    'if two names differ only in letter case, give connectSpark() { config: { "spark.sql.caseSensitive": true } }',
  ],
  [/maxResultSize/, "collect fewer rows"],
  [/OutOfMemory/, "give the cluster more memory, or lower maxMemoryInMB"],
];

/** Spark's id for an error that it raised itself, and so was alive to raise. */
export function sparkErrorId({ details }: ConnectError): string | undefined {
  for (const detail of details) {
    if (!("type" in detail) || detail.type !== "google.rpc.ErrorInfo") continue;
    return fromBinary(ErrorInfoSchema, detail.value).metadata.errorId ?? "";
  }
}

/** Whether to call again. A broken connection can show as almost any of gRPC's codes. */
export function isTransient(fault: ConnectError): boolean {
  return sparkErrorId(fault) === undefined
    ? !REFUSALS.includes(fault.code)
    : CALLS_MET.test(fault.rawMessage);
}

/**
 * @param messages Those of the JVM's exception and of its causes, from the outside in.
 * @param act The words after "Cannot".
 */
export function sparkError(
  messages: readonly string[],
  act: string,
  address: Address,
): DendroError {
  const texts = messages.map((text) => withoutSecrets(text, address));
  const all = texts.join("\n");
  const [, own, rest] = texts.at(-1)!.split(OWN_MESSAGE);
  if (rest !== undefined) return new DendroError(own);
  if (FORGOTTEN.test(all)) {
    return new DendroError(
      `Cannot ${act}: the server has restarted, or has ended this session as idle; ${RECONNECT}`,
    );
  }
  if (JOB_LOST.test(all)) {
    return new DendroError(
      `Cannot ${act}: the connection broke, and the server no longer has the job or its ` +
        "results; run the step again",
    );
  }
  const [, evicted] = EVICTED.exec(all) ?? [];
  if (evicted) return new EvictedModelError(act, evicted);
  // The innermost error that Spark has a name for says what failed, and the root cause why.
  const lines = texts.map(summary).filter(Boolean),
    root = lines.at(-1) ?? "nothing";
  const named =
    lines.findLast((line) => /^\[(?!FAILED_EXECUTE_UDF)/.test(line)) ?? root;
  const said = named.includes(root) ? named : `${named} (${root})`;
  const fix = FIXES.find(([sign]) => sign.test(all))?.[1];
  return new SparkError(act, said, fix);
}

/** @param hasAnswered Whether this server has ever answered us. */
export function transportError(
  { code, rawMessage }: ConnectError,
  act: string,
  address: Address,
  hasAnswered: boolean,
): DendroError {
  const text = withoutSecrets(rawMessage, address);
  return new DendroError(
    `Cannot ${act}: ${transportReason(code, text, address, hasAnswered)}`,
  );
}

function withoutSecrets(text: string, { secrets }: Address): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
}

/** A message without the stack, the plan and the JVM's wrappers. */
function summary(text: string): string {
  const line = withUserNames(text.trim().split("\n")[0])
    .replace(/^Job aborted due to stage failure: (.*?executor [^)]*\): )?/, "")
    .replace(/^([a-z]\w*\.)+\w+Exception: /, "")
    .replace(/ ?SQLSTATE: \w+/, "")
    .replace(/[.;:\s]+$/, "");
  return line.length > LONGEST_MESSAGE
    ? `${line.slice(0, LONGEST_MESSAGE)}…`
    : line;
}

function transportReason(
  code: Code,
  text: string,
  { host, usesTls, headers }: Address,
  hasAnswered: boolean,
): string {
  if (code === Code.Unauthenticated || code === Code.PermissionDenied) {
    return headers.authorization
      ? `the server at ${host} refused the token; check that it is right and has not expired`
      : `the server at ${host} needs a token; pass { token }`;
  }
  if (code === Code.ResourceExhausted) {
    return `the server at ${host} refused a request as too large (${
      summary(text)
    }); raise its spark.connect.grpc.maxInboundMessageSize`;
  }
  const detail = code === Code.DeadlineExceeded
    ? "it stayed silent for longer than timeoutMs"
    : summary(text);
  if (hasAnswered) {
    return `lost the server at ${host} (${detail}); once it is back, run the step again, ` +
      "or call connectSpark() again if it has restarted";
  }
  if (usesTls && /certificate|issuer/i.test(text)) {
    return `the certificate of ${host} is not trusted (${detail}); ` +
      "use the host name that it is for, and pass the certificate of its issuer as { caCertificate }";
  }
  return `no Spark Connect server answers at ${host} (${detail}); check the host and ` +
    `the port, and that the server ${usesTls ? "uses" : "does not need"} TLS`;
}
