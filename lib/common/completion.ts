// What tab completion offers in a notebook. Deno's kernel lists an object's own properties and
// those of its prototypes, enumerable or not. It skips symbols, and stops at a Proxy.

/** The members of models and datasets that are marked `@internal`. A test keeps this complete. */
const INTERNAL: ReadonlySet<string> = new Set([
  "allStages",
  "className",
  "constructor",
  "contents",
  "given",
  "inner",
  "inputs",
  "leafNumbersFor",
  "learned",
  "leavesFor",
  "matrixOf",
  "outputColumns",
  "columnsBeside",
  "plan",
  "predictFrom",
  "rebuild",
  "role",
  "scoresOf",
  "spec",
  "toSaved",
  "trace",
  "transformTable",
  "withSettings",
]);

// Keys for internal fields that deep equality must see, as it does not see private ones.
export const GIVEN: unique symbol = Symbol("given");
export const LEARNED: unique symbol = Symbol("learned");

const facades = new WeakMap<object, object>();

/**
 * Keeps the internal members of an object's class out of completion. They still work.
 *
 * Two links go between the object and its class: a facade with the documented members, then a
 * Proxy. Own properties are always listed, so an internal one needs a private or a symbol key.
 */
export function hideInternals(instance: object): void {
  const prototype = Object.getPrototypeOf(instance);
  if (!facades.has(prototype)) facades.set(prototype, facadeOf(prototype));
  Object.setPrototypeOf(instance, facades.get(prototype)!);
}

function facadeOf(prototype: object): object {
  const facade = Object.create(new Proxy(Object.create(prototype), {}));
  for (
    let owner = prototype;
    owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (INTERNAL.has(name) || Object.hasOwn(facade, name)) continue;
      const member = Object.getOwnPropertyDescriptor(owner, name)!;
      if (typeof member.value === "function") {
        member.value = forwarder(prototype, name);
      }
      Object.defineProperty(facade, name, member);
    }
  }
  return facade;
}

/** Looks the method up at each call, so that one replaced on the class takes effect. */
function forwarder(prototype: object, name: string): unknown {
  return {
    [name](...args: unknown[]): unknown {
      return Reflect.get(prototype, name).apply(this, args);
    },
  }[name];
}
