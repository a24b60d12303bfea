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

/** Like `lazy`, but a failure is not kept: the work may only have been stopped. */
export function lazyAsync<T>(compute: () => T | Promise<T>): () => Promise<T> {
  let pending: typeof compute | undefined = compute;
  let result: Promise<T> | undefined;
  return () =>
    result ??= Promise.try(pending!).then((value) => {
      pending = undefined;
      return value;
    }, (thrown) => {
      result = undefined;
      throw thrown;
    });
}

/** `{ ...base, ...changes }`, except that the getters of `base` are not run. */
export function withMembers<T extends object>(base: T, changes: Partial<T>): T {
  return Object.defineProperties({}, {
    ...Object.getOwnPropertyDescriptors(base),
    ...Object.getOwnPropertyDescriptors(changes),
  }) as T;
}
