import type { Field } from "../data/field.ts";
import { metadataToSpark } from "../data/spark_attributes.ts";
import { Table } from "../data/table.ts";
import type { Cluster } from "./cluster.ts";
import type { Action } from "./wire/channel.ts";
import { column, type Expression, ROW_COUNT } from "./wire/expressions.ts";
import { wireName } from "./wire/names.ts";
import {
  aggregate,
  filter,
  limit,
  type Named,
  project,
  type Relation,
} from "./wire/relations.ts";

/**
 * Rows on a cluster: what a remote `Dataset` comes to.
 *
 * Its `shape` is a local table with the same columns and no rows. Each step is first applied
 * to that by the local code, which so gives the very metadata and errors that it gives locally.
 */
export class RemoteTable {
  /** @param relation Has the shape's columns in order, each under its `wireName`. */
  constructor(
    readonly cluster: Cluster,
    readonly relation: Relation,
    readonly shape: Table,
  ) {}

  /** The columns of `shape`, out of `relation`. Those not in `computed` are there already. */
  reshaped(
    shape: Table,
    relation = this.relation,
    computed: ReadonlyMap<string, Expression> = new Map(),
  ): RemoteTable {
    const columns = shape.names.map((name): Named => [
      wireName(name),
      computed.get(name) ?? columnOf(name),
    ]);
    return new RemoteTable(this.cluster, project(relation, columns), shape);
  }

  /** Other rows of the same columns. */
  withRows(relation: Relation): RemoteTable {
    return new RemoteTable(this.cluster, relation, this.shape);
  }

  filter(condition: Expression): RemoteTable {
    return this.withRows(filter(this.relation, condition));
  }

  field(name: string): Field {
    return this.shape.select([name], "read a column").fields[0];
  }

  async count(action: Action): Promise<number> {
    const [{ rows }] = await this.cluster.records<{ rows: number }>(
      aggregate(this.relation, {}, { rows: ROW_COUNT }),
      action,
    );
    return rows;
  }

  async collect(action: Action, most = Infinity): Promise<Table> {
    const rows = await this.cluster.fetch(limit(this.relation, most), action);
    if (rows.numRows === 0) return this.shape;
    const columns = [...this.shape.columns].map(([name, { metadata }]) =>
      [
        name,
        rows.column(wireName(name), action.act).withMetadata(metadata),
      ] as const
    );
    return new Table(rows.numRows, new Map(columns)).withVectorsFound();
  }
}

/** A user's column. */
export function columnOf(name: string): Expression {
  return column(wireName(name));
}

/** A column with the attributes that Spark's stages read. */
export function described(value: Expression, field: Field): Named {
  return [field.name, value, metadataToSpark(field)];
}
