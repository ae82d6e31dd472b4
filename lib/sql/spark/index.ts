/**
 * The Spark dialect. Rules, casts and merges are written once, in DuckDB's SQL. DuckDB parses that, and this folder
 * prints the tree for Spark with the same meaning. It knows only what plans use, and refuses the rest.
 */
import type { SparkPiece } from '../per-engine';
import { stringLiteral } from '../quote';
import { expressionSql } from './expression';
import { withoutPieces } from './pieces';
import { querySql } from './query';
import { type Catalog, type Scope, type Translated, untranslatable } from './scope';
import type { Statement } from './tree';

export type { Catalog } from './scope';

export interface SparkQuery extends Translated {
  /** The relations of the catalog that it reads. */
  readonly reads: readonly string[];
}

/** `askDuckDb` runs a SELECT of one text, and gives that. */
export async function planForSpark(
  select: string,
  catalog: Catalog,
  askDuckDb: (select: string) => Promise<string>,
): Promise<SparkQuery> {
  const pieces: SparkPiece[] = [];
  const json = await askDuckDb(
    `SELECT CAST(json_serialize_sql(${stringLiteral(withoutPieces(select, pieces))}) AS VARCHAR)`,
  );
  const parsed = JSON.parse(json) as { statements?: Statement[]; error_message?: string };
  const [statement] = parsed.statements ?? [];
  if (!statement) throw untranslatable(`SQL that cannot be read (${parsed.error_message ?? 'it is empty'})`);
  const scope: Scope = {
    ...{ catalog, pieces, reads: new Set(), ctes: new Map(), bound: new Set() },
    ...{ expression: expressionSql, query: querySql },
  };
  return { ...querySql(statement.node, scope), reads: [...scope.reads] };
}
