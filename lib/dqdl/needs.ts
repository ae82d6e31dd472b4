/** The tables and columns that a rule names, so that a missing one is found before any SQL runs. */
import { quoted } from '../common/words';
import { parseExpression, parseQuery } from '../sql';
import type { ColumnPair, Demand } from './meaning';
import { Obstacle } from './obstacle';
import { namesInSql, outputsOf } from './sql-outline';

/** DQDL's name for the table that is being judged. */
export const PRIMARY = 'primary';

export interface Needs {
  /** The references, by the names that the rule gives them. */
  readonly aliases: readonly string[];
  /** Each column, with the tables of which one must have it. */
  readonly columns: readonly { readonly name: string; readonly tables: readonly string[] }[];
  /** Names that SQL gives to its own results. They may be columns too. */
  readonly defined: readonly string[];
}

export const isPrimary = (alias: string): boolean => alias.toLowerCase() === PRIMARY;

export function needsOf(demand: Demand, where: string | undefined): Needs {
  const parts = [demandNeeds(demand), ...(where === undefined ? [] : [sqlNeeds(where, 'expression')])];
  return {
    aliases: [...new Set(parts.flatMap(({ aliases }) => aliases))].filter((alias) => !isPrimary(alias)),
    columns: parts.flatMap(({ columns }) => columns),
    defined: parts.flatMap(({ defined }) => defined),
  };
}

/** The first column that none of its tables has. `columnsOf` gives the names in a table that is known to exist. */
export function missingColumn(
  { columns, defined }: Needs,
  columnsOf: (alias: string) => readonly string[],
): { name: string; isOwn: boolean; choices: string[] } | undefined {
  for (const { name, tables } of columns) {
    const choices = tables.flatMap(columnsOf);
    const isKnown = [...choices, ...defined].some((choice) => choice.toLowerCase() === name.toLowerCase());
    if (!isKnown) return { name, isOwn: tables.some(isPrimary), choices };
  }
  return undefined;
}

export type QueryDemand = Extract<Demand, { sql: string }>;

/**
 * The columns of the judged table that a CustomSql rule returns.
 *
 * @throws {Obstacle} if it returns anything else where rows are wanted, or several columns where a number is.
 */
export function returnedColumns({ kind, sql }: QueryDemand, columnsOf: (alias: string) => readonly string[]): string[] {
  const outputs = outputsOf(sql, (parts) => columnsOf(parts.join('.')));
  if (kind === 'numberQuery') {
    if (outputs.length === 1) return [];
    throw new Obstacle('fail', `Its SQL returns ${outputs.length} columns.`, 'Select one number.');
  }
  return outputs.map((output) => {
    const name = columnsOf(PRIMARY).find((own) => own.toLowerCase() === output?.toLowerCase());
    if (name !== undefined) return name;
    const reason = `Its SQL returns ${output ? quoted(output) : 'a value'}, which is not a column of primary.`;
    throw new Obstacle('fail', reason, 'Select the key of each good row, or add a condition such as = 0.');
  });
}

function demandNeeds(demand: Demand): Needs {
  const within = (table: string, names: readonly string[]): Needs['columns'] =>
    names.map((name) => ({ name, tables: [table] }));
  const paired = (alias: string, pairs: readonly ColumnPair[]): Needs => ({
    aliases: [alias],
    columns: pairs.flatMap(([own, other]) => [...within(PRIMARY, [own]), ...within(alias, [other])]),
    defined: [],
  });
  switch (demand.kind) {
    case 'eachValue':
      return { aliases: [], columns: within(PRIMARY, [demand.column]), defined: [] };
    case 'unique':
    case 'statistic':
      return { aliases: [], columns: within(PRIMARY, demand.columns), defined: [] };
    case 'numberQuery':
    case 'rowQuery':
      return sqlNeeds(demand.sql, 'query');
    case 'references':
      return paired(demand.alias, demand.keys);
    case 'datasetMatch':
      return paired(demand.alias, [...demand.keys, ...(demand.compared ?? [])]);
    case 'rowCountMatch':
    case 'schemaMatch':
      return paired(demand.alias, []);
    case 'aggregateMatch':
      return {
        aliases: demand.sides.flatMap(({ alias }) => alias ?? []),
        columns: demand.sides.flatMap(({ alias = PRIMARY, column }) => within(alias, [column])),
        defined: [],
      };
    default:
      return { aliases: [], columns: [], defined: [] };
  }
}

function sqlNeeds(sql: string, form: 'query' | 'expression'): Needs {
  const aliases = (form === 'query' ? parseQuery : parseExpression)(sql).tables.map((parts) => parts.join('.'));
  const tables = form === 'query' ? aliases : [PRIMARY, ...aliases];
  const { used, defined } = namesInSql(sql, form);
  return { aliases, columns: used.map((name) => ({ name, tables })), defined };
}
