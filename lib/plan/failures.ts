import { listed } from '../common/words';
import { columnsOf, expectationOf } from '../rules/catalogue';
import { shownColumnSql } from '../rules/offenders';
import { type Column, type RowRule, type Table, sourceColumns } from '../spec/model';
import { MASK, sensitiveColumns } from '../spec/sensitive';
import { identifier, stringLiteral } from '../sql/quote';
import { instantLiteral } from './duckdb-types';
import { FAILURES } from './relations';
import { RECORD_FIELDS } from './schemas';
import { TRACE_COLUMNS, type TypedRows, textColumn } from './typed-rows';
import { atFaultSql, failedAny, hasFate, listOfFailed } from './verdicts';

/** A reason quotes this much of a value. Quarantine has all of it in the value's own column. */
const QUOTED_LENGTH = 100;
const SAMPLE_SIZE = 5;
const RECORD_COLUMNS = RECORD_FIELDS.map(({ name }) => name);

/** The position of a gold row says nothing to anyone, so it is named by its key, or else by its first column. */
export function namingColumns({ layer, columns, key }: Table): Column[] {
  if (layer !== 'gold') return [];
  return columns.filter(({ name }, position) => (key.length > 0 ? key.includes(name) : position === 0));
}

/**
 * The first rows that are at fault for each rule, in order: the rule's place in `failed` as `rule`, the row's
 * `position`, `label` and `reason`, and the text of the Nth column of the table as `value_N` if a rule is about it.
 */
export function samplesSelect(failed: readonly RowRule[], typed: TypedRows): string {
  const { table } = typed;
  const naming = namingColumns(table);
  const label = naming.map((column) => `${stringLiteral(`${column.name} `)} || ${shownText(column, table)}`);
  const shown = new Set(failed.flatMap((rule) => columnsOf(rule, table).map(({ name }) => name)));
  const values = table.columns.flatMap((column, n) =>
    shown.has(column.name) ? `, left(${textColumn(column, table)}, ${QUOTED_LENGTH}) AS value_${n}` : [],
  );
  // Gold's rows come in any order, and the same result should name the same rows.
  const order = [...naming.map((column) => textColumn(column, table)), '_source_row'].join(', ');
  const places = failed.map((rule, place) => `CASE WHEN ${atFaultSql(rule, table)} THEN ${place} END`);
  const faults = `SELECT unnest(list_filter([${places.join(', ')}], lambda item: item IS NOT NULL)) AS __rule, ${order}
    FROM ${FAILURES}`;
  const first = `SELECT __rule, _source_row FROM (${faults})
    QUALIFY row_number() OVER (PARTITION BY __rule ORDER BY ${order}) <= ${SAMPLE_SIZE}`;
  const reasons = failed.map((rule, place) => `WHEN __rule = ${place} THEN ${ownReasonSql(rule, typed)}`);
  return `SELECT __rule AS rule, _source_row AS position, ${label.join(" || ', ' || ") || 'NULL'} AS label,
      CASE ${reasons.join(' ')} END AS reason${values.join('')}
    FROM (SELECT * FROM ${FAILURES} JOIN (${first}) AS picked USING (_source_row)) ORDER BY ${order}`;
}

/** The batch's rows for the quarantine table. */
export function quarantineSelect(
  typed: TypedRows,
  failed: readonly RowRule[],
  batchId: string,
  isHalted: boolean,
): string {
  const { table, now } = typed;
  const texts = sourceColumns(table).map((column) => `${textColumn(column, table)} AS ${identifier(column.name)}`);
  const inBronze = failedAny(
    failed.filter(({ layer }) => layer === 'bronze'),
    table,
  );
  const reasons = listOfFailed(
    failed,
    table,
    (rule) => `${stringLiteral(`${rule.name}: `)} || ${reasonSql(rule, typed)}`,
  );
  return `SELECT ${[...texts, TRACE_COLUMNS, ...RECORD_COLUMNS].join(', ')},
      CASE WHEN ${inBronze} THEN 'bronze' ELSE '${table.layer}' END AS _layer,
      ${listOfFailed(failed, table, ({ name }) => stringLiteral(name))} AS _failed_rules,
      ${reasons} AS _reasons,
      ${instantLiteral(now)} AS _quarantined_at,
      ${String(isHalted)} AS _batch_halted,
      ${keySql(table)} AS _key,
      ${latestBySql(table, failed)} AS _latest_by,
      NULL AS _closed_at, NULL AS _closed_because,
      ${stringLiteral(batchId)} AS _quarantined_by, CAST(NULL AS VARCHAR) AS _closed_by
    FROM (SELECT * FROM ${FAILURES} WHERE ${hasFate('quarantined')} ORDER BY _source_row)`;
}

function shownText(column: Column, table: Table): string {
  return shownColumnSql(column, textColumn(column, table), QUOTED_LENGTH);
}

function reasonSql(rule: RowRule, typed: TypedRows): string {
  const own = ownReasonSql(rule, typed);
  if (!rule.failsGroup) return own;
  const group = stringLiteral(`another row with the same ${listed(rule.failsGroup.map(({ name }) => name))} failed`);
  return `CASE WHEN ${atFaultSql(rule, typed.table)} THEN ${own} ELSE ${group} END`;
}

function ownReasonSql(rule: RowRule, typed: TypedRows): string {
  const { table } = typed;
  const [check] = rule.checks;
  const columns = columnsOf(rule, table);
  const expectation = stringLiteral(expectationOf(rule));
  // Bronze may have been read before a column was marked.
  if (check?.kind === 'wellFormed')
    return sensitiveColumns(table).length > 0 ? `regexp_replace(_malformed, '".*"', '${MASK}')` : '_malformed';
  if (check?.kind === 'type') {
    const text = textColumn(check.column, table);
    return `concat(${stringLiteral(`${check.column.name} `)}, ${shownText(check.column, table)}, ' ', ${typed.complaint(check.column, text)})`;
  }
  if ((rule.checks.length === 1 && check?.kind === 'required' && !rule.negate) || columns.length === 0)
    return expectation;
  const isPlain = columns.length === 1 && check?.kind !== 'sql';
  const found = columns.map((column) => `'${isPlain ? 'it' : column.name} is ' || ${shownText(column, table)}`);
  return `${expectation} || ', but ' || ${found.join(" || ' and ' || ")}`;
}

/** A row's `_key`. It names its columns, in sorted order, because open rows outlive a change of the key. */
export function keySql({ key }: Table): string {
  if (key.length === 0) return 'NULL';
  const parts = key.toSorted().map(identifier);
  const texts = parts.map((part) => `${part} := CAST(${part} AS VARCHAR)`);
  return `CASE WHEN ${parts.map((part) => `${part} IS NOT NULL`).join(' AND ')} THEN to_json(struct_pack(${texts.join(', ')})) END`;
}

/** A value that a rule on that column alone rejected, such as the year 2062, must not outrank its correction. */
function latestBySql(table: Table, failed: readonly RowRule[]): string {
  const latestBy = table.layer === 'silver' ? table.latestBy : undefined;
  if (latestBy === undefined) return 'NULL';
  const doubting = failed.filter(
    (rule) =>
      columnsOf(rule, table)
        .map(({ name }) => name)
        .join() === latestBy,
  );
  return `CASE WHEN NOT ${failedAny(doubting, table)} THEN CAST(${identifier(latestBy)} AS VARCHAR) END`;
}
