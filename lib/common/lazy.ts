/** Calls `compute` on first use and keeps the result. What `compute` holds is then let go. */
export function lazy<T>(compute: () => T): () => T {
  let pending: (() => T) | undefined = compute;
  let result: T;
  return () => {
    if (pending) {
      result = pending();
      pending = undefined;
    }
    return result;
  };
}
