import { AssayError } from '../../common/errors';
import type { SparkPiece } from '../per-engine';
import type { Expression, Query } from './tree';

/** A query in Spark's SQL. Its columns are unknown where it ends in a user's own SELECT. */
export interface Translated {
  readonly sql: string;
  readonly columns?: readonly string[];
}

/** The relations of a session, by their names in the plan in lower case. */
export type Catalog = ReadonlyMap<string, { readonly columns?: readonly string[] }>;

/** What an aggregate that Spark lacks needs to know of its SELECT. */
export interface Aggregation {
  /** `FROM ... WHERE ...`. */
  readonly source: string;
  readonly groups: readonly string[];
  /** Window columns that the source must gain, each with its name. */
  readonly windows: string[];
}

export interface Scope {
  readonly catalog: Catalog;
  readonly pieces: readonly SparkPiece[];
  /** Gathers the names, in the catalog, of the relations that are read. */
  readonly reads: Set<string>;
  readonly ctes: ReadonlyMap<string, Translated>;
  /** The parameters of the enclosing lambdas. */
  readonly bound: ReadonlySet<string>;
  readonly aggregation?: Aggregation;
  expression(node: Expression, scope: Scope): string;
  query(node: Query, scope: Scope): Translated;
}

export function sqlOf(node: Expression | null | undefined, scope: Scope): string {
  if (!node) throw untranslatable('a call that lacks an argument');
  return scope.expression(node, scope);
}

export function listOf(nodes: readonly Expression[], scope: Scope): string {
  return nodes.map((node) => sqlOf(node, scope)).join(', ');
}

export function untranslatable(what: string): AssayError {
  return new AssayError(`The plan has ${what}, which has no form for Spark. Use DuckDB, and report this as a bug.`);
}
