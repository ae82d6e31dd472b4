/**
 * A piece of a plan that is written once for each engine. The plan stays one text in DuckDB's SQL, and a comment
 * before the piece holds what Spark runs in its place.
 */

/** What Spark runs. */
export interface SparkPiece {
  readonly sql: string;
  /** Whether it is a SELECT, and not an expression. */
  readonly isQuery?: boolean;
  /** The ISO instant that `now()` and its like stand for. */
  readonly now?: string;
  /** Names of tables in `sql`, each with the SELECT, in the plan's SQL, that it stands for. */
  readonly tables?: readonly (readonly [name: string, select: string])[];
}

/** Both texts get brackets. */
export function perEngine(duckdb: string, spark: SparkPiece): string {
  const piece = `(${duckdb})`;
  // Base64 has no star, so no text can end the comment.
  return `/*spark ${piece.length} ${Buffer.from(JSON.stringify(spark)).toString('base64')}*/${piece}`;
}

const COMMENT = /\/\*spark (\d+) ([\w+/=]*)\*\//y;

/** The piece whose comment starts at `offset`, and where DuckDB's text for it ends. */
export function pieceAt(sql: string, offset: number): { spark: SparkPiece; end: number } | undefined {
  COMMENT.lastIndex = offset;
  const [comment, length, coded = ''] = COMMENT.exec(sql) ?? [];
  if (comment === undefined) return undefined;
  const spark = JSON.parse(Buffer.from(coded, 'base64').toString()) as SparkPiece;
  return { spark, end: offset + comment.length + Number(length) };
}
