/** Tells the user of a choice made for them. Goes to stderr, so piped output stays clean. */
export function notice(message: string): void {
  console.warn(`Dendro: ${message}`);
}

const hinted = new Set<string>();

/** Warns of a trap, once in a process: a search would meet it for every fold and candidate. */
export function hint(message: string): void {
  if (!hinted.has(message)) notice(message);
  hinted.add(message);
}
