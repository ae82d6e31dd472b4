/** The SQL that judges a batch's open quarantine rows again, among the other records of that batch. */
import type { Dataset, RowRule, Table } from '../spec/model';
import { stringLiteral } from '../sql/quote';
import { OUTRANKED, QUARANTINED } from './closing';
import { barringRules, enabledRowRules, hasFate } from './verdicts';
import { referenceRules } from './parents';
import type { Publication } from './publication';
import { FILE_COLUMN, JUDGED, LATEST, LOSERS, RECORDS, STORED, VERDICTS } from './relations';
import { REOPENED } from './revision';

/** The records that this replay repairs, with their new text. */
export const REPAIRED = '__repaired_now';

/** The open rows that a replay can publish: a halted batch is published whole or not at all. */
export const IS_REPLAYABLE = '_closed_at IS NULL AND NOT _batch_halted';

function namesSql(rules: readonly RowRule[]): string {
  return `CAST([${rules.map(({ name }) => stringLiteral(name)).join(', ')}] AS VARCHAR[])`;
}

/** The rules that keep a quarantined row out. It also lists those that only warn or mark, and any that the spec has lost. */
export function barringSql(table: Table): string {
  return `list_sort(list_intersect(_failed_rules, ${namesSql(barringRules(table))}))`;
}

/** True for a quarantine row that lacked a parent, or whose group did. */
export function isOrphanSql(dataset: Dataset): string {
  return `list_has_any(${namesSql(referenceRules(dataset))}, _failed_rules)`;
}

/** True for an orphan that nothing else has kept out. */
export function isWaitingSql(dataset: Dataset): string {
  const [barring, references] = [barringRules(dataset), referenceRules(dataset)];
  const harmless = enabledRowRules(dataset).filter((rule) => references.includes(rule) || !barring.includes(rule));
  return `${isOrphanSql(dataset)} AND list_has_all(${namesSql(harmless)}, _failed_rules)`;
}

const isOf = (batchId: string): string => `_batch_id = ${stringLiteral(batchId)}`;

export function reopenedSelect(batchId: string, condition = 'true'): string {
  return `SELECT * EXCLUDE (${FILE_COLUMN}) FROM ${QUARANTINED}
    WHERE ${isOf(batchId)} AND ${IS_REPLAYABLE} AND ${condition}`;
}

/** A record that was sent again and published must not go on failing its group, or holding its value. */
export function replayedRecords(batchId: string): string {
  const corrected = `SELECT _source_row FROM ${QUARANTINED} WHERE ${isOf(batchId)} AND _closed_because = ${stringLiteral(OUTRANKED)}
    EXCEPT SELECT _source_row FROM ${REOPENED}`;
  return `(FROM ${LATEST} ANTI JOIN (${corrected} UNION ALL SELECT _source_row FROM ${REPAIRED}) USING (_source_row)
    UNION ALL BY NAME FROM ${REPAIRED})`;
}

/** While the batch is judged, its own published rows are among its records, and must not count twice. */
export function storedByOthersSelect(batchId: string): string {
  return `SELECT * FROM ${STORED} WHERE NOT ${isOf(batchId)}`;
}

/** The records that are not in the table and cannot get there now, so that no row may lean on them. */
export function goneRecordsSelect(batchId: string): string {
  return `SELECT _source_row FROM ${RECORDS} EXCEPT SELECT _source_row FROM ${REOPENED}
    EXCEPT SELECT _source_row FROM ${STORED} WHERE ${isOf(batchId)}`;
}

export const REOPENED_VERDICTS_SELECT = `FROM ${VERDICTS} SEMI JOIN ${REOPENED} USING (_source_row)`;

/** The words for what became of the reopened row `q`. */
export function outcomeSql({ isOutdated, merges }: Publication): string {
  const among = (rows: string): string => `q._source_row IN (SELECT _source_row FROM ${rows})`;
  const hasLost = merges ? among(`${LOSERS} WHERE ${FILE_COLUMN} IS NULL`) : String(isOutdated);
  return `CASE WHEN ${among(REPAIRED)} THEN 'It was repaired, and ' ELSE 'It was replayed, and ' END || CASE
    WHEN ${among(`${JUDGED} WHERE ${hasFate('quarantined')}`)} THEN 'quarantined again.'
    WHEN NOT ${among(`${JUDGED} WHERE ${hasFate('passed')}`)} THEN 'dropped.'
    WHEN ${hasLost} THEN 'superseded by a later row.'
    ELSE 'published.' END`;
}
