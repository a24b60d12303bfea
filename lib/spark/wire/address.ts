// No message here quotes the URL or an option's value, since either may hold a token.

import { DendroError } from "../../common/error.ts";
import type { SparkOptions } from "../api.ts";

/** Where a server is, and who we are to it. */
export interface Address {
  /** Such as `cluster:15002`. */
  readonly host: string;
  readonly usesTls: boolean;
  readonly caCertificate?: string;
  readonly userId: string;
  readonly userAgent: string;
  readonly headers: Readonly<Record<string, string>>;
  /** What must never be shown. */
  readonly secrets: readonly string[];
  /** How long the server may stay silent. */
  readonly timeoutMs: number;
  /** The time between two checks, during a call, that the server still answers. */
  readonly checkIntervalMs: number;
}

const DEFAULT_TIMEOUT_MS = 30_000;
/** The longest time that a timer takes: 24 days. */
export const LONGEST_MS = 2 ** 31 - 1;

const DEFAULT_PORT = "15002";
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;
const URL_FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?(?:\/(;.*)?)?$/is;

/** The URL's keys that are for the client. Any other key is sent as a header. */
const SETTINGS = [
  "use_ssl",
  "token",
  "user_id",
  "user_agent",
  "session_id",
  "grpc_keepalive_enabled",
  "grpc_keepalive_time_ms",
  "grpc_keepalive_timeout_ms",
  "grpc_keepalive_without_calls",
];

type Parameters = Readonly<Record<string, string>>;

/** Reads `sc://host:port/;key=value;…` as Spark's other clients do. */
export function addressOf(url: string, options: SparkOptions): Address {
  const [, hostname, port = DEFAULT_PORT, tail = ""] =
    URL_FORM.exec(String(url)) ?? [];
  if (!hostname || !URL.canParse(`http://${hostname}:${port}`)) {
    throw refusal(
      "the URL is not in Spark Connect's form",
      'write it as "sc://host:15002" or "sc://host:443/;use_ssl=true;token=…"',
    );
  }
  const parameters = parametersIn(tail);
  const { user_id, user_agent, session_id, token: tokenInUrl } = parameters;
  const headers = Object.fromEntries(
    Object.entries(parameters).filter(([key]) => !SETTINGS.includes(key)),
  );
  if (session_id !== undefined) {
    throw refusal(
      "the URL names a session, which closing would end for its other users",
      "leave session_id out",
    );
  }
  const { token = tokenInUrl, caCertificate } = options;
  const secrets = Object.values({ ...headers, token }).filter((x) =>
    x !== undefined
  );
  if (!secrets.every((x) => typeof x === "string" && /^[ -~]+$/.test(x))) {
    throw refusal(
      "the token or a header is empty, or is not plain ASCII text",
      "look for a line end that was copied with it",
    );
  }
  return {
    host: `${hostname}:${port}`,
    usesTls: flagIn(parameters, "use_ssl") || caCertificate !== undefined ||
      (token !== undefined && !LOOPBACK.test(hostname)),
    caCertificate,
    userId: user_id ?? "dendro",
    userAgent: user_agent ?? "dendro",
    headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) },
    secrets,
    ...timesOf(parameters, options),
  };
}

/** PySpark's keepalive settings apply to Dendro's own check that the server answers. */
function timesOf(
  parameters: Parameters,
  options: SparkOptions,
): Pick<Address, "timeoutMs" | "checkIntervalMs"> {
  const timeoutInUrl = timeIn(parameters, "grpc_keepalive_timeout_ms");
  const intervalInUrl = timeIn(parameters, "grpc_keepalive_time_ms");
  const checks = flagIn(parameters, "grpc_keepalive_enabled") ?? true;
  // This one changes nothing: an idle connection is closed, not kept alive.
  flagIn(parameters, "grpc_keepalive_without_calls");
  const timeoutMs = options.timeoutMs ?? timeoutInUrl ?? DEFAULT_TIMEOUT_MS;
  return {
    timeoutMs,
    checkIntervalMs: checks ? intervalInUrl ?? timeoutMs / 3 : LONGEST_MS,
  };
}

function flagIn(parameters: Parameters, key: string): boolean | undefined {
  const text = parameters[key]?.toLowerCase();
  if (text === undefined) return undefined;
  if (text === "true" || text === "false") return text === "true";
  throw refusal(`${key} is neither true nor false`, "give one of those");
}

function timeIn(parameters: Parameters, key: string): number | undefined {
  const text = parameters[key], ms = Number(text);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && ms >= 1 && ms <= LONGEST_MS) return ms;
  throw refusal(
    `${key} is not a whole number from 1 to ${LONGEST_MS}`,
    "give milliseconds, such as 60000",
  );
}

function parametersIn(tail: string): Parameters {
  return Object.fromEntries(
    tail.split(";").filter(Boolean).map((pair) => {
      const [, key, value] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? [];
      try {
        if (key) return [key.toLowerCase(), decodeURIComponent(value)];
      } catch {
        // Refused below, without the cause.
      }
      throw refusal(
        "a parameter of the URL is malformed",
        'write each as ";key=value", with "%3B" for ";" and "%25" for "%"',
      );
    }),
  );
}

function refusal(state: string, fix: string): DendroError {
  return new DendroError(`Cannot connect to Spark: ${state}; ${fix}`);
}
