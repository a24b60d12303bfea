/**
 * A copy that neither its giver nor its reader can change, through all its lists and plain objects.
 * Instances of classes, such as stages, are kept as they are.
 */
export function frozenCopy<T>(value: T): T {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy)) as T;
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const entries = Object.entries(value)
    .map(([name, member]) => [name, frozenCopy(member)]);
  return Object.freeze(Object.fromEntries(entries));
}
