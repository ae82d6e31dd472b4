import { columnsOf, failureSql, rowKind } from '../rules/catalogue';
import { type RowRule, type Table, judgesText } from '../spec/model';
import { identifier } from '../sql/quote';
import { appliesSql, rowContext } from './contexts';
import { profileAggregates } from './profile';
import { FAILURES, JUDGED, REMOVED, TYPED, VERDICTS } from './relations';
import { RECORD_FIELDS } from './schemas';
import { traceSql } from './trace';
import { TRACE_COLUMNS, type TypedRows, recordColumn, textColumn } from './typed-rows';
import { FATES, FAULTS, enabledRowRules, failedSql, groupRules, hasFate, ifKept, withAction } from './verdicts';

/** A list that only a failing row has, with the text of each column and then the other fields of its record. */
const TEXTS = '__texts';

/** The typed rows, which bring along the verdicts of the rules on their text. */
export function typedSelect(typed: TypedRows): string {
  const onText = enabledRowRules(typed.table).filter(judgesText);
  return typed.select(onText.map((rule) => `${verdictSql(rule, typed)} AS ${textVerdictColumn(rule, typed.table)}`));
}

/** All row rules in one scan of the typed rows. It is kept for every row, so it holds no more than it must. */
export function verdictsSelect(typed: TypedRows): string {
  const { table } = typed;
  const rules = enabledRowRules(table);
  const own = rules.map((rule) => {
    const verdict = judgesText(rule) ? textVerdictColumn(rule, table) : verdictSql(rule, typed);
    return `, ${ifKept(table, verdict)} AS ${ownVerdictColumn(rule, table)}`;
  });
  const ofGroups = groupRules(table).map(
    (rule) => `, ${groupVerdictSql(rule, table)} AS ${verdictColumn(rule, table)}`,
  );
  const columnsOfRules = (some: readonly RowRule[]): string[] => some.map((rule) => verdictColumn(rule, table));
  const anyFailed = (some: readonly RowRule[]): string => columnsOfRules(some).join(' OR ') || 'false';
  const rows = `SELECT *, CASE WHEN ${anyFailed(rules)} THEN true ELSE false END AS __fails
    FROM (SELECT *${ofGroups.join('')} FROM (SELECT *${own.join('')} FROM ${TYPED} AS ${identifier(table.name)}))`;

  const fate = `CASE WHEN NOT __kept THEN ${FATES.indexOf('filtered')} WHEN NOT __fails THEN ${FATES.indexOf('passed')}
    WHEN ${anyFailed(withAction(table, 'quarantine'))} THEN ${FATES.indexOf('quarantined')}
    WHEN ${anyFailed(withAction(table, 'drop'))} THEN ${FATES.indexOf('dropped')}
    ELSE ${FATES.indexOf('passed')} END`;
  const faults = [...columnsOfRules(rules), ...groupRules(table).map((rule) => ownVerdictColumn(rule, table))];
  const texts = [...table.columns.map((column) => typed.text(column)), ...RECORD_FIELDS.map(recordColumn)];
  const kept = [
    ...table.columns.map(({ name }) => identifier(name)),
    typed.shortcuts.trace ? '_source_row' : TRACE_COLUMNS,
    '__kept',
    `CAST(${fate} AS TINYINT) AS __fate`,
    `CASE WHEN __fails THEN [${faults.join(', ') || 'false'}] END AS ${FAULTS}`,
    `CASE WHEN __fails THEN [${texts.join(', ')}] END AS ${TEXTS}`,
    ...rules
      .filter(hasWhere)
      .map((rule) => `${verdictColumn(rule, table)} IS NOT NULL AS ${checkedColumn(rule, table)}`),
  ];
  return `SELECT ${kept.join(', ')} FROM (${rows})`;
}

/** An estimate of the memory that those rows take, from their records' size as Parquet, which long texts make up. */
export function verdictsBytes({ columns }: Table, { rows, bytes }: Record<'rows' | 'bytes', number>): number {
  return rows * (32 + 8 * columns.length) + bytes;
}

export function judgedSelect({ shortcuts: { trace } }: TypedRows): string {
  return `SELECT *${trace ? `, ${traceSql(trace)}` : ''} FROM ${VERDICTS}`;
}

/** The judged rows that failed any rule, each text in a column of its own. Of the values, those that order a key's rows. */
export function failuresSelect(table: Table): string {
  const names = [...table.columns.map((column) => textColumn(column, table)), ...RECORD_FIELDS.map(({ name }) => name)];
  const texts = names.map((name, n) => `${TEXTS}[${n + 1}] AS ${name}`);
  const values = new Set([...table.key, ...(table.layer === 'silver' && table.latestBy ? [table.latestBy] : [])]);
  const columns = [...[...values].map(identifier), TRACE_COLUMNS, '__fate', FAULTS, ...texts];
  return `SELECT ${columns.join(', ')} FROM ${JUDGED} WHERE ${FAULTS} IS NOT NULL`;
}

/** The judged rows that are removed, that others lean on, and that the last judging did not know of. */
export function newlyRemovedSelect(typed: TypedRows): string | undefined {
  const leaning = enabledRowRules(typed.table)
    .filter((rule) => !judgesText(rule) && !typed.without.has(rule.name))
    .flatMap((rule) => rule.checks.flatMap((check) => rowKind(check).leansOn?.(check, rowContext(rule, typed)) ?? []));
  if (leaning.length === 0) return undefined;
  return `SELECT _source_row FROM ${JUDGED} ANTI JOIN ${REMOVED} USING (_source_row)
    WHERE (${hasFate('quarantined')} OR ${hasFate('dropped')}) AND (${leaning.join(' OR ')})`;
}

/**
 * One row: the count of each fate under its name, of the rows that failed any rule as `failing`, of those that the Nth
 * rule applies to as `checked_N` if it has a `where`, and the profile.
 */
export function tallySelect(table: Table): string {
  const counts = [
    ...FATES.map((fate) => `coalesce(count_if(${hasFate(fate)}), 0) AS ${fate}`),
    `count(${FAULTS}) AS failing`,
    ...enabledRowRules(table).flatMap((rule, position) =>
      hasWhere(rule) ? `coalesce(count_if(${checkedColumn(rule, table)}), 0) AS checked_${position}` : [],
    ),
  ];
  return `SELECT ${[...counts, ...profileAggregates(table)].join(', ')} FROM ${JUDGED}`;
}

/** One row with the number of rows that failed the Nth rule as `failed_N`. */
export function failureTallySelect(table: Table): string {
  const counts = enabledRowRules(table).map((rule, n) => `count_if(${failedSql(rule, table)}) AS failed_${n}`);
  return `SELECT ${['count(*)', ...counts].join(', ')} FROM ${FAILURES}`;
}

function hasWhere({ where }: RowRule): boolean {
  return where !== undefined;
}

/** Within the scan: true when the row failed the rule, false when it passed, and NULL when it did not apply. */
function verdictColumn(rule: RowRule, table: Table): string {
  return `__failed_${table.rules.indexOf(rule)}`;
}

function ownVerdictColumn(rule: RowRule, table: Table): string {
  return rule.failsGroup ? `__own_${table.rules.indexOf(rule)}` : verdictColumn(rule, table);
}

function checkedColumn(rule: RowRule, table: Table): string {
  return `__checked_${table.rules.indexOf(rule)}`;
}

function textVerdictColumn(rule: RowRule, table: Table): string {
  return `__on_text_${table.rules.indexOf(rule)}`;
}

function groupVerdictSql(rule: RowRule, table: Table): string {
  const names = (rule.failsGroup ?? []).map(({ name }) => identifier(name));
  const own = ownVerdictColumn(rule, table);
  const isMember = ['__kept', ...names.map((name) => `${name} IS NOT NULL`)].join(' AND ');
  return `CASE WHEN ${isMember} AND bool_or(${own}) OVER (PARTITION BY ${names.join(', ')}) THEN true ELSE ${own} END`;
}

function verdictSql(rule: RowRule, typed: TypedRows): string {
  const { table, now } = typed;
  if (typed.without.has(rule.name)) return 'CAST(NULL AS BOOLEAN)';
  const context = rowContext(rule, typed);
  const fails = `coalesce(${failureSql(
    rule,
    rule.checks.map((check) => rowKind(check).holds(check, context)),
  )}, false)`;
  const kinds = rule.checks.map(({ kind }) => kind);
  if (kinds.includes('wellFormed')) return fails;
  const applies = appliesSql(rule, now);
  // Without a `where` the rule applies to every row, so that a share of them is a share of the batch.
  const otherwise = rule.where === undefined ? ' ELSE false' : '';
  if (judgesText(rule) || kinds.includes('type'))
    return `CASE WHEN _malformed IS NULL AND ${applies} THEN ${fails}${otherwise} END`;
  // A value that did not fit fails its type rule and no other.
  const canTell = rule.where === undefined ? 'true' : `NOT ${typed.unreadableIn(rule.where)}`;
  return `CASE WHEN _malformed IS NULL AND ${canTell} AND ${applies}
    THEN CASE WHEN ${typed.unreadable(columnsOf(rule, table))} THEN false ELSE ${fails} END${otherwise} END`;
}
