import type { Dataset } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import { duckdbType, instantLiteral } from './duckdb-types';
import { FILE_COLUMN, STORED } from './relations';
import { BATCH_ORDER, ROW_ORDER, type Trace } from './trace';

/** Files of a quarantine table, with `FILE_COLUMN`. */
export const QUARANTINED = '__quarantined';
/** The open rows that are to be closed. */
export const CLOSING = '__closing';

/** What identifies a quarantine row: one record can have been there several times. */
export const STAY = '_batch_id, _source_row, _quarantined_by';

export const OUTRANKED = 'A later row with its key was published.';

/** A ground on which an open row `q` is closed. */
export interface ClosingGround {
  readonly because: string;
  readonly condition: string;
}

const row = (alias: string, columns: readonly string[]): string =>
  `(${columns.map((name) => `${alias}.${name}`).join(', ')})`;

/** Nothing of a halted file was published, so the same bytes, or a later file of its name, take its place. */
export function sentAgain(batch: Trace, haltedWithSameBytes: readonly string[], isRetry: boolean): ClosingGround {
  const byName = `q._batch_halted AND q._source_file = ${stringLiteral(batch.file)} AND ${isBefore(batch)}`;
  const condition = `q._batch_id IN (${['', ...haltedWithSameBytes].map(stringLiteral).join(', ')}) OR (${byName})`;
  return { because: isRetry ? 'Its halted batch was retried.' : 'Its halted file was sent again.', condition };
}

function isBefore({ arrivedAt, file, batchId }: Trace): string {
  return `${row('q', BATCH_ORDER)} < (${instantLiteral(arrivedAt)}, ${stringLiteral(file)}, ${stringLiteral(batchId)})`;
}

export function rebuilt(keptBuildIds: readonly string[]): ClosingGround {
  const condition = `q._batch_id NOT IN (${keptBuildIds.map(stringLiteral).join(', ')})`;
  return { because: 'Its table was built again.', condition };
}

export function replacedBy(current: Trace, load: 'snapshot' | 'replaceFile'): ClosingGround {
  return load === 'snapshot'
    ? { because: 'Its snapshot was replaced.', condition: isBefore(current) }
    : {
        because: 'Its file was replaced.',
        condition: `q._source_file = ${stringLiteral(current.file)} AND ${isBefore(current)}`,
      };
}

function typed(text: string, name: string, { columns }: Dataset): string {
  return `TRY_CAST(${text} AS ${duckdbType(columns.find((column) => column.name === name)?.type ?? 'string')})`;
}

function keyPart(name: string, dataset: Dataset): string {
  return typed(`json_extract_string(q._key, ${stringLiteral(`$.${name}`)})`, name, dataset);
}

/** The key columns of the open rows, or of those that one batch quarantined. */
export function openKeysSelect(dataset: Dataset, batchId?: string): string {
  const ofBatch = batchId === undefined ? '' : ` AND _quarantined_by = ${stringLiteral(batchId)}`;
  return `SELECT ${dataset.key.map((name) => `${keyPart(name, dataset)} AS ${identifier(name)}`).join(', ')}
    FROM ${QUARANTINED} AS q WHERE _closed_at IS NULL${ofBatch}`;
}

/** "Later" is the order of a merge. Where the quarantined row has no sound `latestBy` value, arrival decides. */
export function outrankedByPublishedRow(dataset: Dataset): ClosingGround {
  const { key, latestBy, load } = dataset;
  const sameKey = key.map((name) => `s.${identifier(name)} = ${keyPart(name, dataset)}`);
  let isLater = `${row('s', ROW_ORDER)} > ${row('q', ROW_ORDER)}`;
  if (latestBy !== undefined) {
    const [published, quarantined] = [`s.${identifier(latestBy)}`, typed('q._latest_by', latestBy, dataset)];
    isLater = `CASE WHEN ${quarantined} IS NULL OR ${published} = ${quarantined} THEN ${isLater} ELSE ${published} > ${quarantined} END`;
  }
  // Where every row is kept, a file's own rows do not correct each other.
  if (load === 'append') sameKey.push('s._batch_id <> q._batch_id');
  // A row from when the key had more columns waits for a replay to give it the new one.
  const hasThisKey = `json_keys(q._key) = [${key.toSorted().map(stringLiteral).join(', ')}]`;
  // Otherwise DuckDB may take the published rows for the small side of the join.
  const rivals = `SELECT * FROM ${STORED} SEMI JOIN (${openKeysSelect(dataset)}) USING (${key.map(identifier).join(', ')})`;
  const outranked = `SELECT q._batch_id, q._source_row FROM ${QUARANTINED} AS q JOIN (${rivals}) AS s
    ON ${sameKey.join(' AND ')} WHERE q._closed_at IS NULL AND ${hasThisKey} AND ${isLater}`;
  return {
    because: OUTRANKED,
    condition: `(q._batch_id, q._source_row) IN (${outranked})`,
  };
}

export function closingSelect(grounds: readonly ClosingGround[]): string {
  const cases = grounds.map(({ condition, because }) => `WHEN ${condition} THEN ${stringLiteral(because)}`);
  return `SELECT * FROM (SELECT ${STAY}, ${FILE_COLUMN}, CASE ${cases.join(' ')} END AS __because
    FROM ${QUARANTINED} AS q WHERE _closed_at IS NULL) WHERE __because IS NOT NULL`;
}

/** All rows of the files that have a closing row, with those rows closed. */
export function closedSelect(batchId: string, now: string): string {
  return `SELECT q.* REPLACE (
      CASE WHEN __because IS NULL THEN _closed_at ELSE ${instantLiteral(now)} END AS _closed_at,
      CASE WHEN __because IS NULL THEN _closed_by ELSE ${stringLiteral(batchId)} END AS _closed_by,
      coalesce(__because, _closed_because) AS _closed_because)
    FROM ${QUARANTINED} AS q LEFT JOIN ${CLOSING} USING (${STAY}, ${FILE_COLUMN})
    WHERE q.${FILE_COLUMN} IN (SELECT ${FILE_COLUMN} FROM ${CLOSING})
    ORDER BY ${ROW_ORDER.map((name) => `q.${name}`).join(', ')}`;
}
