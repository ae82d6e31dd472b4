import { existsSync } from 'node:fs';
import { UsageError } from '../common/errors';
import { closestWord, listed, printable } from '../common/words';
import type { Engine, QueryError, ResultColumn, Session } from '../engines/engine';
import { isNumberType } from '../plan/duckdb-types';
import { resultSelect } from '../plan/gold-rows';
import { Publication } from '../plan/publication';
import { JUDGED, RECORDS, RESULT } from '../plan/relations';
import { bronzeFields, publishedFields } from '../plan/schemas';
import { tablePlan } from '../plan/table-measures';
import { FILTER_PART, derivationPart } from '../plan/typed-rows';
import { expressionSql, querySql } from '../plan/user-sql';
import { customFunction } from '../rules/custom-checks';
import type { TableCheck } from '../spec/checks';
import { type ColumnType, isNumeric, isTemporal } from '../spec/column-type';
import { loadModule } from '../spec/load-module';
import type { GoldTable, Model, Table, TableRule } from '../spec/model';
import { sameName } from '../spec/names';
import { Place, type SpecProblem } from '../spec/problems';
import { resolveSpec } from '../spec/resolve';
import type { UserSql } from '../spec/rule-types';
import type { LakehouseSpec } from '../spec/types';
import { qualifiedName } from '../spec/user-sql';
import { identifier } from '../sql/quote';
import { evaluate, queryErrorOf } from './evaluate';
import { attachStored, rankByKey } from './judge';
import { answerTableRules } from './judge-table';

const ANY_TIME = '2000-01-01T00:00:00.000Z';
const ANY_BATCH = { batchId: '', runId: '', file: '', arrivedAt: ANY_TIME, ingestedAt: ANY_TIME };
const GENERAL_FIX = 'Check its names and types against the declared columns, and CAST where types differ.';

/** Runs all of a valid spec's SQL, that of disabled rules too, on empty tables, and returns what is wrong with it. */
export function bindingProblems(spec: LakehouseSpec, engine: Engine): Promise<SpecProblem[]> {
  const model = withEveryRule(resolveSpec(spec));
  const tables = [...model.datasets, ...model.gold];
  const root = new Place();
  return engine.withSession(async (session) => {
    const toBind = tables.filter(holdsSql);
    if (toBind.length === 0) return [];
    for (const table of tables) await session.attach(qualifiedName(table), publishedFields(table), []);
    for (const table of toBind)
      await bindTable(session, table, root.at(table.layer === 'gold' ? 'gold' : 'datasets', table.name));
    return root.problems;
  });
}

function withEveryRule(model: Model): Model {
  const enable = <T extends Table>(table: T): T => ({
    ...table,
    rules: table.rules.map((rule) => ({ ...rule, disabledBecause: undefined })),
  });
  return { ...model, datasets: model.datasets.map(enable), gold: model.gold.map(enable) };
}

function holdsSql(table: Table): boolean {
  if (table.layer === 'gold' || table.filter !== undefined) return true;
  return table.columns.some(({ sql }) => sql !== undefined) || table.rules.some(({ implicit }) => !implicit);
}

async function bindTable(session: Session, table: Table, place: Place): Promise<void> {
  if (table.layer === 'silver') await session.attach(RECORDS, bronzeFields(table), []);
  else if (!(await bindQuery(session, table, place))) return;
  const publication = new Publication(table, '', false);
  await attachStored(session, publication, []);
  const errors = await evaluate(session, table, ANY_TIME);
  await rankByKey(session, publication);
  for (const [{ name }, answers] of await answerTableRules(session, publication, ANY_TIME)) {
    if ('message' in answers) errors.set(name, answers);
  }

  const bindExpression = async (
    sql: UserSql | undefined,
    at: Place,
    wanted?: ColumnType,
    rows = JUDGED,
  ): Promise<void> => {
    if (sql === undefined) return;
    const select = `SELECT ${expressionSql(sql, ANY_TIME)} FROM ${rows} AS ${identifier(table.name)}`;
    const error = await queryErrorOf(async () => {
      const [{ type } = { type: '' }] = await session.describe(select);
      if (wanted) checkType(type, wanted, sql, at);
      else if (type !== 'BOOLEAN') at.report(sql, `This gives ${type}, not true or false.`, 'Make it a comparison.');
    });
    if (error) reportError(error, sql, at);
  };
  /** Its SQL is bound alone first, which places a fault more exactly than the error of the whole part does. */
  const reportRest = (part: string, value: unknown, at: Place): void => {
    const error = errors.get(part);
    if (error && !at.hasProblems) reportError(error, value, at);
  };
  for (const column of table.columns) {
    const at = place.at('columns', column.name, 'sql');
    await bindExpression(column.sql, at, column.type);
    reportRest(derivationPart(column), column.sql, at);
  }
  if (table.layer === 'silver') {
    await bindExpression(table.filter, place.at('filter'));
    reportRest(FILTER_PART, table.filter, place.at('filter'));
  }
  for (const rule of table.rules.filter(({ implicit }) => !implicit)) {
    const at = place.at('rules', rule.name);
    const rows = rule.layer === 'bronze' ? RECORDS : JUDGED;
    const checks = rule.level === 'row' ? rule.checks : [rule.check];
    // The `where` of a rule on another table's freshness picks that table's rows.
    if (!checks.some((check) => check.kind === 'fresh' && check.of))
      await bindExpression(rule.where, at.at('where'), undefined, rows);
    for (const check of checks) {
      if (check.kind === 'sql') await bindExpression(check.sql, at.at('sql'), undefined, rows);
      if (check.kind === 'custom') findFunction(check, at.at('custom'));
      if (check.kind === 'measure' && check.measure.name === 'query' && !errors.has(rule.name)) {
        const returned = await session.describe(tablePlan(rule as TableRule, publication, ANY_TIME).queries[0] ?? '');
        checkOneNumber(returned, check.measure.sql, at.at('query', 'sql'));
      }
    }
    reportRest(rule.name, undefined, at);
  }
}

async function bindQuery(session: Session, table: GoldTable, place: Place): Promise<boolean> {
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
    if (!place.hasProblems)
      await session.execute(`CREATE OR REPLACE VIEW ${RESULT} AS ${resultSelect(table, ANY_BATCH)}`);
  });
  if (error) reportError(error, table.sql, place.at('sql'));
  return !place.hasProblems;
}

function findFunction(check: TableCheck & { kind: 'custom' }, place: Place): void {
  if (!existsSync(check.module)) {
    const fix = 'In YAML and JSON the path is from the spec. In code, write join(__dirname, "checks.ts").';
    place.at('module').report(check.module, 'There is no such file.', fix);
    return;
  }
  try {
    customFunction(check, loadModule);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    place.report(undefined, error.message.replace(/\s+/g, ' '), 'Correct the file, or "export".');
  }
}

function checkOneNumber([first, ...others]: readonly ResultColumn[], sql: UserSql, place: Place): void {
  if (others.length > 0)
    place.report(sql, `The query returns ${others.length + 1} columns.`, 'Make it return one number.');
  else if (first && !isNumberType(first.type))
    place.report(sql, `The query returns ${first.type}.`, 'Make it return a number.');
}

/** Refuses what could never fit. Text may fit anything, and is judged row by row. */
function checkType(found: string, wanted: ColumnType, value: unknown, place: Place): void {
  const fits =
    wanted === 'string' ||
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

function reportError({ message }: QueryError, value: unknown, place: Place): void {
  const [cause = '', ...rest] = message.replace(/^\w+( \w+)? Error: /, '').split('\n');
  const hint = rest.find((line) => /^(Candidate bindings|Did you mean)/.test(line.trim()));
  place.report(value, printable([cause, ...(hint ? [hint.trim()] : [])].join(' ')), GENERAL_FIX);
}
