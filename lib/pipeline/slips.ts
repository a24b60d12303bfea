// Answers to code that treats a stage as PySpark or scikit-learn would: as something to change.

import { DendroError, nearest, quote } from "../common/error.ts";

/** As much of a stage as is read here. */
interface WithParams {
  readonly className: string;
  readonly spec: { readonly params: object };
}

/** The parameter that a name stands for, in any letter case and with or without underscores. */
function paramNamed(stage: WithParams, name: string): string | undefined {
  const plain = name.toLowerCase().replaceAll("_", "");
  return Object.keys(stage.spec.params)
    .find((param) => param.toLowerCase() === plain);
}

/** The error for an attempt to give a stage's parameter a new value. */
export function changeRefused(
  act: string,
  name: string,
  value: unknown,
): DendroError {
  return new DendroError(
    `Cannot ${act}: a stage never changes; ` +
      `copy({ ${name}: ${quote(value)} }) gives a new one with that value`,
  );
}

function refuseAssignment(
  stage: WithParams,
  name: string,
  value: unknown,
): never {
  throw changeRefused(`set ${name} of ${stage.className}`, name, value);
}

/** What stands in for one of PySpark's methods, such as `setMaxDepth`: a function that throws. */
function standIn(stage: WithParams, method: string): unknown {
  const [, verb, rest] = /^(get|set)([A-Z].*)/.exec(method) ?? [];
  if (!verb) return undefined;
  const act = `call ${method}() on ${stage.className}`;
  const names = Object.keys(stage.spec.params);
  const name = nearest(rest, names);
  if (verb === "get" && !paramNamed(stage, rest)) return undefined;
  return (value: unknown): never => {
    if (verb === "get") {
      throw new DendroError(`Cannot ${act}: read params.${name} instead`);
    }
    if (name) throw changeRefused(act, name, value);
    throw new DendroError(
      `Cannot ${act}: a stage never changes; copy({ … }) gives a new one ` +
        "with other values, and explainParams() lists the parameters",
    );
  };
}

/** The last link of every stage's prototype chain, so it sees only the members that are missing. */
export const MISSING_MEMBERS: object = new Proxy({}, {
  get(object, name, stage: WithParams): unknown {
    const isMissing = typeof name === "string" && !(name in object);
    return isMissing && Object.hasOwn(stage, "params")
      ? standIn(stage, name)
      : Reflect.get(object, name, stage);
  },
  set(object, name, value, stage: WithParams): boolean {
    const param = Object.hasOwn(stage, "params") &&
      paramNamed(stage, String(name));
    if (param) refuseAssignment(stage, param, value);
    return Reflect.set(object, name, value, stage);
  },
});

/** Refuses to set a parameter that has a getter, such as `stages`: `MISSING_MEMBERS` never sees those. */
export function guardGetters(stage: WithParams): void {
  const prototype = Object.getPrototypeOf(stage);
  for (const name of Object.keys(stage.spec.params)) {
    if (!(name in stage)) continue;
    Object.defineProperty(stage, name, {
      get: () => Reflect.get(prototype, name, stage),
      set: (value) => refuseAssignment(stage, name, value),
      configurable: true,
    });
  }
}
