import type { Action } from "./wire/channel.ts";
import { EvictedModelError } from "./wire/errors.ts";

/** Sends a model again that the server has evicted, and gives its new id. */
type Resend = (evictedId: string, action: Action) => Promise<string>;

/** A model on the server, within a plan. Its id changes if the model has to be sent again. */
export class ModelRef {
  /** The latest is first. Another action may still be told that an earlier one is evicted. */
  readonly #ids: string[];
  readonly #resend: Resend;

  constructor(id: string, resend: Resend) {
    this.#ids = [id];
    this.#resend = resend;
  }

  get id(): string {
    return this.#ids[0];
  }

  hasHad(id: string): boolean {
    return this.#ids.includes(id);
  }

  async restore(evictedId: string, action: Action): Promise<void> {
    if (this.id !== evictedId) return;
    this.#ids.unshift(await this.#resend(evictedId, action));
  }
}

/**
 * Makes a call, and makes it again if a model in its request was evicted and can be restored.
 * Spark looks for the models before it starts any work, so no work is done twice.
 */
export async function restoringModels<T>(
  request: object,
  action: Action,
  call: () => Promise<T>,
): Promise<T> {
  const restored = new Set<ModelRef>();
  while (true) {
    try {
      return await call();
    } catch (thrown) {
      if (!(thrown instanceof EvictedModelError)) throw thrown;
      const evicted = refsIn(request)
        .filter((ref) => ref.hasHad(thrown.id) && !restored.has(ref));
      if (evicted.length === 0) throw thrown;
      for (const ref of evicted) {
        restored.add(ref);
        await ref.restore(thrown.id, action);
      }
    }
  }
}

function refsIn(part: unknown): ModelRef[] {
  if (part instanceof ModelRef) return [part];
  const hasParts = typeof part === "object" && part !== null &&
    !ArrayBuffer.isView(part);
  return hasParts ? Object.values(part).flatMap(refsIn) : [];
}
