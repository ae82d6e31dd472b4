import { resolve } from 'node:path';
import { mapConcurrently } from '../common/concurrency';
import { UsageError } from '../common/errors';
import type { LocalEngine, LocalSession } from '../engines/engine';
import { type Spellings, usualSpelling } from '../plan/casts/usual';
import { Publication } from '../plan/publication';
import { RECORDS } from '../plan/relations';
import { bronzeFields, publishedFields } from '../plan/schemas';
import { tablePlan } from '../plan/table-measures';
import { FILTER_PART, derivationPart } from '../plan/typed-rows';
import { querySql } from '../plan/user-sql';
import { customFunction } from '../rules/custom-checks';
import type { TableCheck } from '../spec/checks';
import { loadModule, sourceFile } from '../spec/load-module';
import type { Model, Table, TableRule } from '../spec/model';
import { Place, type SpecProblem } from '../spec/problems';
import { resolveSpec } from '../spec/resolve';
import type { LakehouseSpec } from '../spec/types';
import { qualifiedName } from '../spec/user-sql';
import { identifier } from '../sql/quote';
import {
  ANY_TIME,
  bindExpression,
  bindQuery,
  checkOneNumber,
  madeUpRow,
  reportError,
  tryOnMadeUpRows,
} from './bind-sql';
import { evaluate } from './evaluate';
import { rankByKey } from './judge';
import { answerTableRules, enabledTableRules } from './judge-table';
import { attachStoredFiles } from './stored-files';

/** Binding uses one thread, so a large spec is shared among as many sessions as Node has threads for them. */
const SHARES = { most: 4, leastTables: 6 };

/** Runs all of a valid spec's SQL, that of disabled rules too, on empty tables, and returns what is wrong with it. */
export async function bindingProblems(spec: LakehouseSpec, engine: LocalEngine): Promise<SpecProblem[]> {
  const model = withEveryRule(resolveSpec(spec));
  const tables = [...model.datasets, ...model.gold];
  const toBind = tables.filter(holdsSql);
  const size = Math.max(SHARES.leastTables, Math.ceil(toBind.length / SHARES.most));
  const shares = Array.from({ length: Math.ceil(toBind.length / size) }, (_, n) =>
    toBind.slice(n * size, (n + 1) * size),
  );
  const problems = await mapConcurrently(shares, (share) =>
    engine.withSession((session) => bindShare(session, tables, share)),
  );
  return problems.flat();
}

async function bindShare(
  session: LocalSession,
  tables: readonly Table[],
  share: readonly Table[],
): Promise<SpecProblem[]> {
  const root = new Place();
  for (const table of tables) await session.attach(qualifiedName(table), publishedFields(table), []);
  const placeOf = ({ layer, name }: Table): Place => root.at(layer === 'gold' ? 'gold' : 'datasets', name);
  for (const table of share) await bindTable(session, table, placeOf(table));
  const queries = share.filter((table) => table.layer === 'gold').filter((table) => !placeOf(table).hasProblems);
  for (const table of queries.length > 0 ? tables : []) {
    await session.execute(
      `CREATE OR REPLACE VIEW ${table.layer}.${identifier(table.name)} AS ${madeUpRow(publishedFields(table))}`,
    );
  }
  for (const table of queries) {
    await tryOnMadeUpRows(
      session,
      `SELECT * FROM ${querySql(table.sql, ANY_TIME)} LIMIT 1`,
      table.sql,
      placeOf(table).at('sql'),
    );
  }
  return root.problems;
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

async function bindTable(session: LocalSession, table: Table, place: Place): Promise<void> {
  if (table.layer === 'silver') await session.attach(RECORDS, bronzeFields(table), []);
  else if (!(await bindQuery(session, table, place))) return;
  const publication = new Publication(table, '', false);
  await attachStoredFiles(session, publication, []);
  const { errors } = await evaluate(session, table, ANY_TIME, { spellings: spellingsOfNoRows(table) });
  // The ranking holds no SQL of the spec's, so it is made only for the rules that read it.
  if (enabledTableRules(table).some(({ scope }) => scope === 'table')) await rankByKey(session, publication);
  for (const [{ name }, answers] of await answerTableRules(session, publication, ANY_TIME)) {
    if ('message' in answers) errors.set(name, answers);
  }

  /** Its SQL is bound alone first, which places a fault more exactly than the error of the whole part does. */
  const reportRest = (part: string, value: unknown, at: Place): void => {
    const error = errors.get(part);
    if (error && !at.hasProblems) reportError(error, value, at);
  };
  for (const column of table.columns) {
    const at = place.at('columns', column.name, 'sql');
    await bindExpression(session, table, column.sql, at, { wanted: column.type });
    reportRest(derivationPart(column), column.sql, at);
  }
  if (table.layer === 'silver') {
    await bindExpression(session, table, table.filter, place.at('filter'));
    reportRest(FILTER_PART, table.filter, place.at('filter'));
  }
  for (const rule of table.rules.filter(({ implicit }) => !implicit)) {
    const at = place.at('rules', rule.name);
    const { layer } = rule;
    const checks = rule.level === 'row' ? rule.checks : [rule.check];
    // The `where` of a rule on another table's freshness picks that table's rows.
    if (!checks.some((check) => check.kind === 'fresh' && check.of))
      await bindExpression(session, table, rule.where, at.at('where'), { layer });
    for (const check of checks) {
      if (check.kind === 'sql') await bindExpression(session, table, check.sql, at.at('sql'), { layer });
      if (check.kind === 'custom') findFunction(check, at.at('custom'));
      if (check.kind === 'measure' && check.measure.name === 'query' && !errors.has(rule.name)) {
        const returned = await session.describe(tablePlan(rule as TableRule, publication, ANY_TIME).queries[0] ?? '');
        checkOneNumber(returned, check.measure.sql, at.at('query', 'sql'));
      }
    }
    reportRest(rule.name, undefined, at);
  }
}

function spellingsOfNoRows(table: Table): Spellings {
  if (table.layer === 'gold') return {};
  return Object.fromEntries(
    table.columns.flatMap((column) => {
      const spelling = usualSpelling(column, table);
      return spelling === undefined ? [] : [[column.name, spelling]];
    }),
  );
}

function findFunction(check: TableCheck & { kind: 'custom' }, place: Place): void {
  if (sourceFile(resolve(check.module)) === undefined) {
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
