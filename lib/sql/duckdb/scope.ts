import type { Expression, Window } from '../syntax/tree';
import type { Kind, Value } from './value';

/** What a translation learns about the SQL as it goes. */
export class Findings {
  /** By lower-case name. */
  readonly tables = new Map<string, readonly string[]>();
  readonly columns = new Set<string>();
  readonly subqueryColumns = new Set<string>();
  readsClock = false;
  hasAggregate = false;
  hasWindow = false;
}

/** What a caller knows of the tables that the SQL reads. */
export interface KnownTables {
  /** A SELECT that stands for the table with this name. */
  select(parts: readonly string[]): string | undefined;
  /** The kind of the column with this name. Known text is cast where it meets a number or a date, as in Spark. */
  kindOf(name: string): Kind;
}

/** What is in force at one place in the SQL. Names are in lower case, but for windows, where Spark minds the case. */
export interface Scope {
  readonly findings: Findings;
  /** DuckDB SQL for the run's clock. */
  readonly now: string;
  readonly known?: KnownTables;
  /** How many expressions enclose this place. */
  readonly depth: number;
  readonly inSubquery: boolean;
  readonly ctes: ReadonlySet<string>;
  readonly windows?: ReadonlyMap<string, Window>;
  /** The one select item that may turn a row into several. */
  readonly generator?: Expression;
  /** The SQL of the expressions in GROUP BY. */
  readonly groupKeys?: ReadonlySet<string>;
  /** Output columns that hide input columns, as they do in ORDER BY. */
  readonly outputs?: ReadonlyMap<string, Value>;
}
