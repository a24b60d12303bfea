import { DendroError, quote, quoteAll, suggest } from "../../common/error.ts";
import { slotName } from "../../pipeline/lineage.ts";
import type { Directions } from "../../tree/monotone.ts";
import type { Inputs } from "../inputs.ts";
import type { AutoParams } from "./params.ts";

/** `monotone` by feature. `classes` are those that have rows. */
export function directionsOf(
  { monotone = {} }: AutoParams,
  { slots }: Inputs,
  arities: Uint32Array,
  classes: readonly unknown[],
  act: string,
): Directions {
  const directions = new Int8Array(arities.length),
    entries = Object.entries(monotone);
  if (entries.length === 0) return directions;
  const refusal = (why: string) => new DendroError(`Cannot ${act}: ${why}`);
  if (classes.length > 2) {
    throw refusal(
      `monotone needs a number or two classes to predict, and there are ${
        quoteAll(classes)
      }; leave it out`,
    );
  }
  const names = Array.from(
    arities,
    (_, feature) => slots[feature]?.name ?? slotName("features", feature),
  );
  for (const [name, direction] of entries) {
    const feature = names.indexOf(name);
    if (feature < 0) {
      throw refusal(
        `monotone names ${quote(name)}, which is no feature; ${
          suggest(name, names)
        }`,
      );
    }
    if (arities[feature] > 0) {
      throw refusal(
        `monotone names ${
          quote(name)
        }, whose categories have no order; turn them into numbers, or leave it out`,
      );
    }
    directions[feature] = direction;
  }
  return directions;
}
