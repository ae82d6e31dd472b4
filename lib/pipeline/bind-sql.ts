/** Binds one piece of a spec's SQL, and reports what is wrong with it at its place. */
import { closestWord, listed, printable, quoted } from '../common/words';
import type { QueryError, ResultColumn, LocalSession } from '../engines/engine';
import { duckdbType, isNumberType } from '../plan/duckdb-types';
import { resultSelect } from '../plan/gold-rows';
import { CARRIED, RESULT } from '../plan/relations';
import { expressionSql, querySql } from '../plan/user-sql';
import { type ColumnType, type Field, type StoredType, isNumeric, isTemporal } from '../spec/column-type';
import { type GoldTable, type RuleLayer, type Table, columnsIn } from '../spec/model';
import { sameName } from '../spec/names';
import type { Place } from '../spec/problems';
import type { UserSql } from '../spec/rule-types';
import { TRACE_FIELDS } from '../spec/trace';
import { identifier } from '../sql/quote';
import { queryErrorOf } from './evaluate';

export const ANY_TIME = '2000-01-01T00:00:00.000Z';
const ANY_BATCH = { batchId: '', runId: '', file: '', arrivedAt: ANY_TIME, ingestedAt: ANY_TIME };
/** The translation raises its own advice as the text of a cast that fails. */
const ADVICE = /Could not convert string '([A-Z][^]*\.)' to INT32/;
/** Reads as a number, a boolean and a position. */
const MADE_UP_TEXT = '1';
const GENERAL_FIX = 'Check its names and types against the declared columns, and CAST where types differ.';

/** Binds an expression over a row of the table. Without a `wanted` type it must be a condition. */
export async function bindExpression(
  session: LocalSession,
  table: Table,
  sql: UserSql | undefined,
  place: Place,
  { wanted, layer = table.layer }: { wanted?: ColumnType; layer?: RuleLayer } = {},
): Promise<void> {
  if (sql === undefined) return;
  const row = madeUpRow([...columnsIn(layer, table), ...TRACE_FIELDS]);
  const select = `SELECT ${expressionSql(sql, ANY_TIME)} FROM (${row}) AS ${identifier(table.name)}`;
  if (!wanted && (await runsAsCondition(session, select))) return;
  const error = await queryErrorOf(async () => {
    const [{ type } = { type: '' }] = await session.describe(select);
    if (wanted) checkType(type, wanted, sql, place);
    else if (type !== 'BOOLEAN') place.report(sql, `This gives ${type}, not true or false.`, 'Make it a comparison.');
  });
  if (error) reportError(error, sql, place);
  else await tryOnMadeUpRows(session, select, sql, place);
}

/** One statement clears a sound condition. Only a faulty one is bound and run apart, to tell what is wrong. */
async function runsAsCondition(session: LocalSession, select: string): Promise<boolean> {
  let type: string | undefined;
  await queryErrorOf(async () => (type = (await session.select(select)).columns[0]?.type));
  return type === 'BOOLEAN';
}

export function madeUpRow(fields: readonly Field[]): string {
  const textOf = (type: StoredType): string =>
    isTemporal(type) ? '2000-01-01' : type === 'array<string>' ? '[]' : MADE_UP_TEXT;
  return `SELECT ${fields.map(({ name, type }) => `CAST('${textOf(type)}' AS ${duckdbType(type)}) AS ${identifier(name)}`).join(', ')}`;
}

/** Some casts are tried only when a row meets them. Only the errors that any row would raise are reported. */
export async function tryOnMadeUpRows(
  session: LocalSession,
  select: string,
  sql: UserSql,
  place: Place,
): Promise<void> {
  const error = await queryErrorOf(() => session.query(select));
  if (!error?.message.startsWith('Conversion Error')) return;
  if (ADVICE.test(error.message) || error.message.includes('Unimplemented type for cast')) {
    reportError(error, sql, place);
    return;
  }
  const texts = (typeof sql === 'string' ? sql : sql.duckdb)
    .match(/'[^']+'|"[^"]+"/g)
    ?.map((literal) => literal.slice(1, -1));
  const culprit = texts?.find(
    (text) => text !== MADE_UP_TEXT && [`'${text}'`, `"${text}"`].some((shown) => error.message.includes(shown)),
  );
  if (culprit === undefined) return;
  const fix = "Write a number without quotes, and a date or time as '2026-01-31' or '2026-01-31 08:00:00'.";
  place.report(sql, `The text ${quoted(culprit)} cannot be read as the type that it is compared with.`, fix);
}

export async function bindQuery(session: LocalSession, table: GoldTable, place: Place): Promise<boolean> {
  const error = await queryErrorOf(async () => {
    const returned = await session.describe(`SELECT * FROM ${querySql(table.sql, ANY_TIME)}`);
    const undeclared = returned
      .map(({ name }) => name)
      .filter((name) => !table.columns.some((column) => sameName(column.name, name)));
    for (const { name, type } of table.columns) {
      const found = returned.find((column) => sameName(column.name, name));
      const at = place.at('columns', name);
      const closest = closestWord(name, undeclared);
      const fix =
        closest === undefined
          ? `Add "AS ${name}" to the query.`
          : `The query returns ${closest}: rename one of the two.`;
      if (found) checkType(found.type, type, type, at);
      else at.report(name, 'The query does not return this column.', fix);
    }
    if (undeclared.length > 0) {
      const message = `The query returns ${listed(undeclared)}, which "columns" does not declare.`;
      place.at('sql').report(table.sql, message, 'Declare each column that it returns, under a name of its own.');
    }
    if (place.hasProblems) return;
    await session.view(RESULT, `${resultSelect(table, ANY_BATCH)} LIMIT 0`);
    await session.view(CARRIED, `FROM ${RESULT}`);
  });
  if (error) reportError(error, table.sql, place.at('sql'));
  return !place.hasProblems;
}

export function checkOneNumber([first, ...others]: readonly ResultColumn[], sql: UserSql, place: Place): void {
  if (others.length > 0)
    place.report(sql, `The query returns ${others.length + 1} columns.`, 'Make it return one number.');
  else if (first && !isNumberType(first.type))
    place.report(sql, `The query returns ${first.type}.`, 'Make it return a number.');
}

/** Refuses what could never fit. Text may fit anything, and is judged row by row. */
function checkType(found: string, wanted: ColumnType, value: unknown, place: Place): void {
  const fits =
    (wanted === 'string' && found !== 'INTERVAL') ||
    /^(VARCHAR|"NULL")$/.test(found) ||
    (wanted === 'boolean' && found === 'BOOLEAN') ||
    (isTemporal(wanted) && /^(DATE|TIMESTAMP[\w ]*)$/.test(found)) ||
    (isNumeric(wanted) && isNumberType(found));
  if (!fits)
    place.report(
      value,
      `The SQL gives ${found}, which cannot be stored as ${wanted}.`,
      'Change the type, or add a CAST.',
    );
}

export function reportError({ message }: QueryError, value: unknown, place: Place): void {
  const advice = ADVICE.exec(message)?.[1];
  if (advice !== undefined) {
    place.report(value, 'This SQL cannot run.', printable(advice));
    return;
  }
  const [cause = '', ...rest] = message.replace(/^\w+( \w+)? Error: /, '').split('\n');
  const hint = rest.find((line) => /^(Candidate bindings|Did you mean)/.test(line.trim()));
  place.report(value, printable([cause, ...(hint ? [hint.trim()] : [])].join(' ')), GENERAL_FIX);
}
