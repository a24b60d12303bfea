/** Tells the user of a choice made for them. Goes to stderr, so piped output stays clean. */
export function notice(message: string): void {
  console.warn(`Dendro: ${message}`);
}
