import { bronzeFields } from '../../plan/schemas';
import { instantLiteral } from '../../plan/duckdb-types';
import { type Dataset, sourceColumns } from '../../spec/model';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Intake, RawFile, Session, Trace } from '../engine';
import { literalPath } from './literal-path';

/** Writes the records of a clean CSV file as bronze rows. */
export async function readRecords(session: Session, file: RawFile, dataset: Dataset, trace: Trace): Promise<Intake> {
  const path = await literalPath(await file.localPath(session.scratchDir), session.scratchDir);
  const values = sourceColumns(dataset).map(({ name, from }) => `${identifier(from ?? name)} AS ${identifier(name)}`);
  const files = await session.write(
    `SELECT ${values.join(', ')}, ${stringLiteral(trace.batchId)} AS _batch_id, ${stringLiteral(trace.runId)} AS _run_id,
      ${stringLiteral(trace.file)} AS _source_file, ordinality AS _source_row, ${instantLiteral(trace.arrivedAt)} AS _arrived_at,
      ${instantLiteral(trace.ingestedAt)} AS _ingested_at, NULL AS _extra, NULL AS _malformed, NULL AS _raw
    FROM read_csv(${stringLiteral(path)}, all_varchar = true, header = true) WITH ORDINALITY`,
    bronzeFields(dataset),
  );
  return { checks: [], files };
}
