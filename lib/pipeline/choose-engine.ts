import { isDiskFull } from '../common/errors';
import { OutOfRoom, type Session } from '../engines/engine';
import type { Table } from '../spec/model';
import type { PipelineContext } from './context';

/**
 * Runs work that can be of a table's size on the engine that the table asks for. Under `auto`, DuckDB goes first and
 * gives up when it is asked to read too much or runs out of room, so `work` must be safe to start again.
 */
export async function withTableSession<Result>(
  { engine, spark }: Pick<PipelineContext, 'engine' | 'spark'>,
  table: Table,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const choice = spark?.choose?.(table.engine) ?? table.engine;
  if (!spark || choice === 'duckdb') return engine.withSession(work);
  if (choice === 'auto') {
    try {
      return await engine.withSession(work, spark.limits);
    } catch (error) {
      if (!isOutOfRoom(error)) throw error;
    }
  }
  return spark.engine.withSession(work);
}

function isOutOfRoom(error: unknown): boolean {
  if (error instanceof OutOfRoom || isDiskFull(error)) return true;
  return error instanceof Error && isOutOfRoom(error.cause);
}
