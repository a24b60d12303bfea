// On the server a column goes by a name that nothing can misread. Spark takes a dot for a
// struct's field and ignores letter case, and its ML stages do not quote names at all.

import { Buffer } from "node:buffer";

/** The name on the server of a user's column. Names with a leading "_" are thus ours alone. */
export function wireName(name: string): string {
  return /^[a-z][a-z0-9_]*$/.test(name)
    ? name
    : `_x${Buffer.from(name).toString("hex")}_`;
}

/** A message of Spark's, with the user's names put back. */
export function withUserNames(text: string): string {
  return text.replace(
    /\b_x((?:[0-9a-f]{2})*)_/g,
    (_, hex) => Buffer.from(hex, "hex").toString(),
  );
}

/** How the names of the views that a session makes for itself begin. */
export const VIEW_PREFIX = "_dendro_";
