/** Tells the user of a choice or a trap. Goes to stderr, so piped output stays clean. */
export function notice(message: string): void {
  console.warn(`Dendro: ${message}`);
}

/** Collects the notices of one piece of work, and passes each on once. */
export class Notices {
  readonly #messages = new Set<string>();

  /**
   * @param passOn Is given each new notice. The default prints it.
   * @param isMuted Nobody will hear, so a check that takes time can be skipped.
   */
  constructor(
    private readonly passOn: (message: string) => void = notice,
    readonly isMuted = false,
  ) {}

  /** A collector that tells nobody, for work whose result is thrown away. */
  static muted(): Notices {
    return new Notices(() => {}, true);
  }

  add(message: string): void {
    if (this.#messages.has(message)) return;
    this.#messages.add(message);
    this.passOn(message);
  }

  /** A collector for a part of this work. What it is given comes here too. */
  part(): Notices {
    return new Notices((message) => this.add(message), this.isMuted);
  }

  /** All so far, in order. */
  list(): string[] {
    return [...this.#messages];
  }
}
