import type { Table } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import { instantLiteral } from './duckdb-types';

/** What all rows of a batch have in their trace columns. Times are ISO instants. */
export interface Trace {
  readonly batchId: string;
  readonly runId: string;
  readonly file: string;
  readonly arrivedAt: string;
  readonly ingestedAt: string;
}

/** The trace columns that are the same for all rows, which is all but `_source_row`. */
export function traceSql({ batchId, runId, file, arrivedAt, ingestedAt }: Trace): string {
  return `${stringLiteral(batchId)} AS _batch_id, ${stringLiteral(runId)} AS _run_id, ${stringLiteral(file)} AS _source_file,
    ${instantLiteral(arrivedAt)} AS _arrived_at, ${instantLiteral(ingestedAt)} AS _ingested_at`;
}

/** Orders batches by arrival. S3 gives only the second, so the name and the id break ties the same way every time. */
export const BATCH_ORDER = ['_arrived_at', '_source_file', '_batch_id'] as const;
export const ROW_ORDER = [...BATCH_ORDER, '_source_row'] as const;

/** The columns that decide which row of a key is the later, and the SQL that puts the latest first. */
export function mergeOrder(table: Table): { columns: string[]; latestFirst: string } {
  const columns = [
    ...(table.layer === 'silver' && table.latestBy !== undefined ? [identifier(table.latestBy)] : []),
    ...ROW_ORDER,
  ];
  return { columns, latestFirst: columns.map((name) => `${name} DESC NULLS LAST`).join(', ') };
}

/** `BATCH_ORDER`, for two batches. */
export function arrivedBefore(a: Trace, b: Trace): boolean {
  const order =
    Date.parse(a.arrivedAt) - Date.parse(b.arrivedAt) ||
    Buffer.compare(Buffer.from(a.file), Buffer.from(b.file)) ||
    Buffer.compare(Buffer.from(a.batchId), Buffer.from(b.batchId));
  return order < 0;
}
