import { AssayError } from '../common/errors';

/** A place in SQL text, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The way out for SQL that has no proven translation. */
export const PER_ENGINE_FIX = 'Or write the SQL for each engine: sql: { duckdb, spark }.';

/** SQL that cannot be read, or that would not mean the same on both engines. */
export class SqlError extends AssayError {
  override readonly name: string = 'SqlError';
  readonly line: number;
  readonly column: number;

  constructor(
    /** The message without the position. */
    readonly reason: string,
    at: Position,
    readonly fix: string,
  ) {
    super(`${reason} (line ${at.line}, column ${at.column}).`);
    this.line = at.line;
    this.column = at.column;
  }
}

/** The error for something that Spark may accept but that Assay does not translate. */
export function unsupported(what: string, at: Position, advice = 'Use the forms listed in docs/sql.md.'): SqlError {
  return new SqlError(`${what} is not supported`, at, `${advice} ${PER_ENGINE_FIX}`);
}

/** The line and column of an offset in `text`. */
export function positionIn(text: string, offset: number): Position {
  const before = text.slice(0, offset);
  return { line: before.split('\n').length, column: offset - before.lastIndexOf('\n') };
}
