import { range } from "../common/arrays.ts";
import type { VectorColumn } from "./vector_column.ts";

/** A name for each entry of a column's vectors: its class, its slot's name, or else its position. */
export function slotNames(column: VectorColumn): string[] {
  const { classes } = column.metadata, slots = range(column.size);
  const names = slots.map((slot) =>
    String(classes?.[slot] ?? column.slot(slot).name ?? slot)
  );
  return new Set(names).size === names.length ? names : slots.map(String);
}
