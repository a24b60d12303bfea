// Rows to be scored, checked against what the model was fitted on.

import { quote } from "../../common/error.ts";
import { lazy } from "../../common/lazy.ts";
import type { Notices } from "../../common/notice.ts";
import { spreadRows } from "../../common/sampling.ts";
import { type Attribute, isTime } from "../../data/field.ts";
import type { Table } from "../../data/table.ts";
import { quantityText } from "../../display/rounding.ts";
import { UNKNOWN } from "../../feature/invalid.ts";
import { slotsWithin } from "../../feature/vector_assembler.ts";
import {
  type Ensemble,
  importancesOf,
  usedFeatures,
} from "../../tree/ensemble.ts";
import { readAll } from "../../tree/matrix.ts";
import type { LearnedTrees } from "../learned.ts";

/** A feature as the scored table describes it. */
interface Slot extends Attribute {
  readonly column: string;
}

/** What each model has said. A report scores one table many times, in parts and shuffled. */
const alreadySaid = new WeakMap<Ensemble, Set<string>>();

/** Tells where a table, whose columns are known to be of the right types, differs from training. */
export function checkScoredTable(
  table: Table,
  learned: LearnedTrees,
  featuresCol: string | readonly string[],
  act: string,
  notices: Notices,
): void {
  if (notices.isMuted) return;
  const slots = slotsOf(table, learned, featuresCol, act);
  const said = alreadySaid.get(learned.ensemble) ?? new Set();
  alreadySaid.set(learned.ensemble, said);
  for (
    const message of [
      movedSlot(slots, learned) ?? renumberedCategory(slots, learned),
      laterDates(table, learned, act),
    ]
  ) {
    if (message === undefined || said.has(message)) continue;
    said.add(message);
    notices.add(message);
  }
}

function slotsOf(
  table: Table,
  { inputs: { columns } }: LearnedTrees,
  featuresCol: string | readonly string[],
  act: string,
): Slot[] {
  if (!columns) {
    const column = featuresCol as string;
    return Array.from(
      table.vectors(column, act).metadata.slots ?? [],
      (slot) => ({ ...slot, column }),
    );
  }
  return columns.flatMap(({ name: column, size, labels, part }): Slot[] => {
    if (part) return [{ column }];
    if (size !== undefined) {
      return slotsWithin(column, table.vectors(column, act)).map((slot) => ({
        ...slot,
        column,
      }));
    }
    // Text is matched by name, whatever its order.
    return [{
      ...!labels && table.scalars(column, act).metadata.attribute,
      name: column,
      column,
    }];
  });
}

/** Names that training had, in other places. A slot that was merely renamed is no fault. */
function movedSlot(
  slots: readonly Slot[],
  { inputs, ensemble }: LearnedTrees,
): string | undefined {
  const differing = slots.flatMap(({ name }, i) =>
    name !== undefined && name !== inputs.slots[i]?.name ? i : []
  );
  if (differing.length === 0) return;
  const names = new Set(differing.map((i) => inputs.slots[i]?.name));
  const newNames = new Set(differing.map((i) => slots[i].name));
  const used = new Set(usedFeatures(ensemble));
  const at = differing.find((i) => {
    const trained = inputs.slots[i]?.name;
    return used.has(i) && trained !== undefined &&
      (names.has(slots[i].name) || newNames.has(trained));
  });
  if (at === undefined) return;
  return `the slots of column ${
    quote(slots[at].column)
  } are in another order than in training, so the predictions are wrong: ` +
    `${quote(slots[at].name)} stands where ${
      quote(inputs.slots[at].name)
    } did; ` +
    "make the vector with the same fitted stages as for training";
}

/** A number that stands for another category than in training. */
function renumberedCategory(
  slots: readonly Slot[],
  { inputs, ensemble }: LearnedTrees,
): string | undefined {
  const used = lazy(() => new Set(usedFeatures(ensemble)));
  for (const [feature, { categories, name, column }] of slots.entries()) {
    const trained = inputs.slots[feature]?.categories;
    if (!categories || !trained) continue;
    const at = categories.findIndex((category, i) =>
      i < trained.length && category !== trained[i] &&
      ![category, trained[i]].includes(UNKNOWN)
    );
    if (at < 0 || !used().has(feature)) continue;
    const slot = name === column
      ? ""
      : `${name === undefined ? `slot ${feature}` : quote(name)} in `;
    return `the categories of ${slot}column ${
      quote(column)
    } are numbered otherwise than in training, so the predictions are wrong: ` +
      `${at} is ${quote(categories[at])}, but was ${
        quote(trained[at])
      }; use the indexer that was fitted on the training rows`;
  }
}

const MOST_DATES = 1000;
/** Below this share of the importance, a date hardly moves a prediction. */
const LEAST_IMPORTANCE = 0.02;
/** A model that reads a date's parts is meant for later dates, so only a strong trend is worth a word. */
const LEAST_TREND = 0.25;

/** Nine tenths of the dates or more lie after the last one in training. */
function laterDates(
  table: Table,
  { inputs: { columns = [] }, edges, ensemble }: LearnedTrees,
  act: string,
): string | undefined {
  let next = 0;
  for (const { name, type, size = 1, part } of columns) {
    const feature = next, last = edges.get(feature)?.max;
    next += size;
    if (!isTime(type) || part || last === undefined) continue;
    const column = table.scalars(name, act);
    if (!isTime(column.type)) continue;
    const times = readAll(
      column.numbers().take(spreadRows(table.numRows, MOST_DATES)),
    ).filter((time) => !Number.isNaN(time));
    const numLater = times.filter((time) => time > last).length;
    const hasParts = columns.some((other) => other.name === name && other.part);
    if (
      numLater === 0 || numLater < 0.9 * times.length ||
      importancesOf(ensemble)[feature] <
        (hasParts ? LEAST_TREND : LEAST_IMPORTANCE)
    ) continue;
    return `the dates in column ${
      quote(name)
    } lie past the training range, which ends at ${
      quantityText({ name, kind: type }, last)
    }, and there a tree ` + (hasParts
      ? "follows their weekday or season, but no trend; fit again on recent rows"
      : "can only repeat its last value; use an Auto estimator, which also reads the weekday and the month");
  }
}
