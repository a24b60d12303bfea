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
}

const DEFAULT_PORT = "15002";
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;
const URL_FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?(?:\/(;.*)?)?$/is;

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
  const { use_ssl, user_id, user_agent, session_id, ...others } = parametersIn(
    tail,
  );
  const { token: tokenInUrl, ...headers } = others;
  if (session_id !== undefined) {
    throw refusal(
      "the URL names a session, which closing would end for its other users",
      "leave session_id out",
    );
  }
  if (use_ssl !== undefined && !/^(true|false)$/i.test(use_ssl)) {
    throw refusal("use_ssl is neither true nor false", "give one of those");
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
    usesTls: use_ssl?.toLowerCase() === "true" || caCertificate !== undefined ||
      (token !== undefined && !LOOPBACK.test(hostname)),
    caCertificate,
    userId: user_id ?? "dendro",
    userAgent: user_agent ?? "dendro",
    headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) },
    secrets,
  };
}

function parametersIn(tail: string): Record<string, string> {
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
