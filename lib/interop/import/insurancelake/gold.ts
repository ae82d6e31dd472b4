/** InsuranceLake's Spark SQL as a gold table. */
import { quoted, someNames } from '../../../common/words';
import { DuckDbEngine } from '../../../engines/duckdb/engine';
import { ANY_TIME } from '../../../pipeline/bind-sql';
import { queryErrorOf } from '../../../pipeline/evaluate';
import { querySql } from '../../../plan/user-sql';
import { sameName } from '../../../spec/names';
import { TRACE_FIELDS } from '../../../spec/trace';
import { parseQuery } from '../../../sql';
import { tokenize } from '../../../sql/syntax/lexer';
import { type DraftColumn, sqlName } from '../draft-column';
import { DraftTable, type Scope } from '../draft-table';
import { safeName } from '../names';
import { NotCarried } from '../not-carried';
import { sparkColumnType } from '../spark-types';
import { type Edit, edited, queryEdits } from '../sql-rewrite';
import { usesIn } from '../sql-uses';
import { type Workflow, tableOf } from './workflow';

export interface Readable {
  readonly table: DraftTable;
  readonly scope: Scope;
}

/** The name of the table that the file makes, and its SELECT with the job's parameters filled in. */
export function statementIn(text: string, workflow: Workflow): { name: string; sql: string } {
  const [, created, body = text] = /^\s*CREATE TABLE\s+["`']?(\w+)["`']?\s+AS\b(.*)$/is.exec(text) ?? [];
  const table = tableOf(workflow);
  const parameters = new Map([
    ['source_database_name', workflow.name.split('-')[0]],
    ['table_name', table],
    ['target_table', created ?? table],
  ]);
  const sql = body.replace(/\{\{|\}\}|\{([A-Za-z_]\w*)\}/g, (whole, name?: string) => {
    const value = name === undefined ? whole.charAt(0) : parameters.get(name);
    if (value === undefined)
      throw new NotCarried(`It uses the job's parameter ${whole}, which a gold table lacks. Take it out of the SQL.`);
    return value;
  });
  return {
    name: safeName('table', (created ?? table).toLowerCase()),
    sql: sql.replaceAll('\t', '  ').replace(/ +$/gm, '').trim(),
  };
}

/**
 * The query over silver's tables and names. `readable` gives the dataset for each `database.table`.
 * `untransformed` gets the columns that it has to read without a transform that was left behind.
 */
export function overSilver(
  sql: string,
  readable: (parts: readonly string[]) => Readable,
  untransformed: Set<string>,
): string {
  const columns = queryEdits(sql, (parts) => {
    const { scope } = readable(parts);
    const column = (name: string): DraftColumn => {
      const earlier = scope.find(name)?.lost?.earlier;
      if (earlier) untransformed.add(earlier.name);
      return earlier ?? scope.column(name);
    };
    return { ...scope, column };
  });
  const tokens = tokenize(sql);
  const read = usesIn(sql, 'query').tables;
  const tables = parseQuery(sql).tables.flatMap((parts) =>
    tokens.flatMap(({ at }, place): Edit[] => {
      const [before, ...run] = [tokens[place - 1], ...tokens.slice(place, place + 2 * parts.length)];
      const after = run.pop();
      const isTable = sameName(run.map((token) => token.text).join(''), parts.join('.')) && after?.text !== '.';
      if (!isTable || !/^(?:from|join|,)$/i.test(before?.text ?? '')) return [];
      const [{ name }, own = ''] = [readable(parts).table, parts.at(-1)];
      const hasAlias = read.some((each) => each.alias !== undefined && sameName(each.parts.join('.'), parts.join('.')));
      return [
        { at, replace: () => `silver.${sqlName(name)}${sameName(name, own) || hasAlias ? '' : ` AS ${sqlName(own)}`}` },
      ];
    }),
  );
  return edited(sql, [...tables, ...columns]);
}

/** A gold table with the columns and types that its query returns. */
export async function goldTable(
  name: string,
  sql: string,
  datasets: readonly DraftTable[],
): Promise<DraftTable | NotCarried> {
  const engine = await DuckDbEngine.open();
  let returned: readonly { name: string; type: string }[] = [];
  try {
    const error = await engine.withSession(async (session) => {
      for (const table of datasets) {
        const fields = table.published().map((column) => ({ name: column.name, type: column.type }));
        await session.attach(`silver.${table.name}`, [...fields, ...TRACE_FIELDS], []);
      }
      return queryErrorOf(async () => (returned = await session.describe(`SELECT * FROM ${querySql(sql, ANY_TIME)}`)));
    });
    if (error) return new NotCarried(`Its SQL cannot be run on silver: ${error.message.split('\n')[0] ?? ''}`);
  } finally {
    await engine.close();
  }
  const unnamed = returned
    .filter((column) => safeName('column', column.name) !== column.name)
    .map((column) => column.name);
  if (unnamed.length > 0)
    return new NotCarried(`It returns ${someNames(unnamed)}, which a column cannot be called. Name each with AS.`);
  const nested = returned.find(({ type }) => !sparkColumnType(type));
  if (nested)
    return new NotCarried(`It returns ${quoted(nested.name)} as ${nested.type}, which a table cannot hold. Cast it.`);
  const table = DraftTable.of(
    name,
    Object.fromEntries(returned.map((column) => [column.name, sparkColumnType(column.type) ?? 'string'])),
  );
  table.query = () => sql;
  return table;
}
