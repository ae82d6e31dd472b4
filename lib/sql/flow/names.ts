import type { Window } from '../syntax/tree';
import { type Flow, merged, usedAs } from './flow';

/** A stored table that SQL can read. */
export interface KnownTable {
  readonly id: string;
  readonly columns: readonly string[];
}

/** Finds a table by its name in lower case, such as `silver.orders`. */
export type Catalog = (name: string) => KnownTable | undefined;

export interface Named {
  readonly name: string;
  /** The name or alias of its relation, in lower case. */
  readonly relation?: string;
  /** One side's copy of a USING column, which only a qualified name reaches. */
  readonly isHidden?: boolean;
}

export type Output = Named & Flow;

/** A table, a join or the result of a query. */
export interface Rows {
  readonly outputs: readonly Output[];
  /** What decides which rows there are. */
  readonly rows: Flow;
  /** For a query with GROUP BY, the names of its keys, if it returns them all. */
  readonly groupedBy?: readonly string[];
}

/** What names mean at one place in the SQL. */
export interface Names {
  readonly catalog: Catalog;
  readonly ctes: ReadonlyMap<string, Rows>;
  /** The relations in reach, the innermost first. */
  readonly reach: readonly Rows[];
  readonly windows?: ReadonlyMap<string, Window>;
}

export function storedRows({ id, columns }: KnownTable, relation: string): Rows {
  return {
    outputs: columns.map((name) => ({
      name,
      relation: relation.toLowerCase(),
      sources: [{ table: id, column: name, use: 'copy' }],
      steps: [],
    })),
    rows: { sources: [{ table: id, use: 'copy' }], steps: [] },
  };
}

/** What `*` or `relation.*` stands for. */
export function starOutputs<Each extends Named>(
  { outputs }: { readonly outputs: readonly Each[] },
  qualifier: readonly string[],
): Each[] {
  const relation = qualifier.at(-1)?.toLowerCase();
  return outputs.filter((output) => (relation === undefined ? !output.isHidden : output.relation === relation));
}

export function outputsNamed<Each extends Named>(
  rows: { readonly outputs: readonly Each[] },
  parts: readonly string[],
): Each[] {
  const name = parts.at(-1)?.toLowerCase();
  return starOutputs(rows, parts.slice(0, -1)).filter((output) => output.name.toLowerCase() === name);
}

export function columnFlow(parts: readonly string[], reach: Names['reach']): Flow {
  const nearest = (find: (rows: Rows) => Output[]): Output[] | undefined =>
    reach.map(find).find((found) => found.length > 0);
  const column = nearest((rows) => outputsNamed(rows, parts));
  if (column) return merged(column);
  // Per-engine SQL can name a field of a column, or a whole row by its relation.
  if (parts.length > 1) return usedAs('compute', [columnFlow(parts.slice(0, -1), reach)]);
  return usedAs('compute', nearest((rows) => starOutputs(rows, parts)) ?? []);
}
