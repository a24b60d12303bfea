// What a user may give as the place of a file: a path, one that starts with "~/", or a URL.

import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DendroError, messageOf, quote } from "./error.ts";

/**
 * A path for what is on this machine, a URL for the rest.
 *
 * @param verb The word after "Cannot" in a message.
 */
export function locate(source: string | URL, verb: string): string | URL {
  if (!(source instanceof URL) && (typeof source !== "string" || !source)) {
    throw new DendroError(
      `Cannot ${verb} ${quote(source)}; give a path or a URL`,
    );
  }
  const text = String(source);
  const isUrl = source instanceof URL ||
    /^([a-z][a-z\d]+:\/|file:)\//i.test(text);
  const url = isUrl ? URL.parse(text) : null;
  if (url && url.protocol !== "file:") return url;
  try {
    if (url) return fileURLToPath(url);
    return /^~([/\\]|$)/.test(text) ? join(homedir(), text.slice(1)) : text;
  } catch (cause) {
    throw new DendroError(
      `Cannot ${verb} ${quote(text)}: ${messageOf(cause)}; give the whole path`,
      { cause },
    );
  }
}

/** The words after "Cannot". A URL loses its password and query, which may hold secrets. */
export function actOf(source: string | URL, verb = "read"): string {
  const place = locate(source, verb);
  const name = place instanceof URL
    ? `${place.protocol}//${place.host}${place.pathname}`
    : place;
  return `${verb} ${JSON.stringify(name)}`;
}

/** The path of a place that must be on this machine. */
export function localPath(source: string | URL, verb: string): string {
  const place = locate(source, verb);
  if (typeof place === "string") return place;
  throw new DendroError(
    `Cannot ${actOf(place, verb)}: it is not on this machine; give a path`,
  );
}
