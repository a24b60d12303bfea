/** As much of `Deno.jupyter` as is used. */
interface Jupyter {
  broadcast(type: string, content: object): Promise<void>;
}

/** Deno's Jupyter kernel, if this code runs in it. */
export function jupyter(): Jupyter | undefined {
  try {
    return (Deno as { jupyter?: Jupyter }).jupyter;
  } catch {
    return undefined; // Outside a notebook, reading the property throws.
  }
}

/** Whether this code runs in Deno's Jupyter kernel. */
export function inNotebook(): boolean {
  return jupyter() !== undefined;
}
