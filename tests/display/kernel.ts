/** A stand-in for Deno's Jupyter kernel. */

import { isProxy } from "node:util/types";

/** A message that was sent to the notebook. */
export interface Sent {
  type: string;
  data: Record<string, string>;
  transient: { display_id?: string };
}

/** What the kernel would show for a cell's last value. */
export function bundleOf(value: object): Promise<Record<string, string>> {
  return Reflect.get(value, Symbol.for("Jupyter.display")).call(value);
}

/** Runs `cell` as if in a notebook, and gives what it sent there. */
export async function sentBy(cell: () => Promise<unknown>): Promise<Sent[]> {
  const sent: Sent[] = [];
  const broadcast = (type: string, content: Omit<Sent, "type">) => {
    sent.push({ type, ...content });
    return Promise.resolve();
  };
  Reflect.set(Deno, "jupyter", { broadcast });
  try {
    await cell();
  } finally {
    Reflect.set(Deno, "jupyter", undefined);
  }
  return sent;
}

/** What the kernel would offer after a dot. tests/full/completion_test.ts checks this against it. */
export function completionsOf(value: object | null): string[] {
  if (value === null || isProxy(value)) return [];
  const inherited = completionsOf(Object.getPrototypeOf(value));
  return [...new Set([...Object.getOwnPropertyNames(value), ...inherited])]
    .sort();
}
