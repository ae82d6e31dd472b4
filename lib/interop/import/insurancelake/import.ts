import { basename, dirname } from 'node:path';
import { listed } from '../../../common/words';
import { sameName } from '../../../spec/names';
import { parseQuery } from '../../../sql';
import { sqlName } from '../draft-column';
import { translateDqdl } from '../dqdl/translate';
import type { DraftTable } from '../draft-table';
import { safeName } from '../names';
import { NotCarried, orNotCarried } from '../not-carried';
import { readSourceText } from '../source-file';
import type { ImportOptions, Imported } from '../types';
import { Workspace } from '../workspace';
import { type CleansedTable, importDataset } from './dataset';
import { type Readable, goldTable, overSilver, statementIn } from './gold';
import { addRules } from './rules';
import { type Workflow, type WorkflowPart, findFile, findWorkflow, tableOf, workflowOf } from './workflow';

const RELOADS =
  'InsuranceLake replaces the rows of a day when a file is loaded again. The spec adds each new file, and skips a repeat. Set "key" or "load" for another way.';

const COMPANIONS = [
  ['mapping', 'column mapping', 'renames or drops columns'],
  ['transforms', 'transformation spec', 'converts or hides values'],
] as const;

export async function importWorkflow(path: string, part: WorkflowPart, options: ImportOptions): Promise<Imported> {
  const { mapping, transforms, sql } = options;
  const workflow = workflowOf(path, part, { mapping, transforms, sql });
  const workspace = await Workspace.open(options);
  const { ledger } = workspace;
  const main = importDataset(workflow, workspace.mainDataset(tableOf(workflow).toLowerCase()), workspace);
  const read = Object.values(workflow.files).map((file) => basename(file));
  ledger.notes.push({ path: main.table.path, text: `From ${listed(read)}.` });
  ledger.change({ where: workflow.name, what: 'how it is loaded' }, RELOADS);
  for (const [other, noun, effect] of COMPANIONS) {
    const file = workflow.files[other];
    const origin = { where: workflow.name, what: `its ${other}` };
    if (file === undefined)
      ledger.change(origin, `No ${noun} was found. If the workflow ${effect}, name the file with --${other}.`);
    else if (workflow.presumed?.includes(other))
      ledger.change(
        origin,
        `${basename(file)} is taken, as the only ${noun} beside the rules. Name another with --${other}.`,
      );
  }
  if (workflow.files.sql === undefined) await addStandIn(workflow, main, workspace);
  else await addGold(workflow.files.sql, workflow, main, workspace);
  const sqlFolder =
    workflow.files.sql === undefined ? `${workflow.folder}/../transformation-sql` : dirname(workflow.files.sql);
  for (const engine of ['athena', 'redshift']) {
    const views = findFile(sqlFolder, `${engine}-${workflow.name}.sql`);
    if (views !== undefined)
      ledger.leave({ where: basename(views), what: 'its views' }, 'Assay makes no views. Write each as a gold table.');
  }
  return workspace.close(workflow.name.split('-')[0]?.toLowerCase() ?? '');
}

async function addGold(path: string, workflow: Workflow, main: CleansedTable, workspace: Workspace): Promise<void> {
  const { ledger } = workspace;
  const text = readSourceText(path);
  const origin = { where: basename(path), what: 'its query' };
  const untransformed = new Set<string>();
  const statement = orNotCarried(() => {
    const { name, sql } = statementIn(text, workflow);
    const readable = readableTables(parseQuery(sql).tables, workflow, main, workspace);
    // The first time is evidence of the columns' types.
    overSilver(sql, readable, untransformed);
    return { name, sql: overSilver(sql, readable, untransformed) };
  });
  const gold =
    statement instanceof NotCarried ? statement : await goldTable(statement.name, statement.sql, ledger.tables);
  if (gold instanceof NotCarried) {
    ledger.leave(origin, gold.message);
    for (const rule of main.goldRules)
      ledger.leave(rule.origin, `It judges the result of ${origin.where}, which is left behind.`);
    return;
  }
  const differences = [...untransformed].map(
    (name) => `It and its rules see ${name} without the transform that was left behind.`,
  );
  ledger.addPart(origin, () => ({ paths: [gold.path], differences }));
  addGoldRules(gold, main, workspace);
}

/** The SQL may join the tables of other workflows, which then become datasets too. */
function readableTables(
  tables: readonly (readonly string[])[],
  workflow: Workflow,
  main: CleansedTable,
  workspace: Workspace,
): (parts: readonly string[]) => Readable {
  const own =
    tables.find((parts) => sameName(parts.join('-'), workflow.name)) ??
    tables.find((parts) => sameName(parts.at(-1) ?? '', tableOf(workflow))) ??
    tables[0];
  const known = new Map<string, Readable>([[own?.join('-').toLowerCase() ?? '', main]]);
  return (parts) => {
    const key = parts.join('-').toLowerCase();
    const readable = known.get(key) ?? otherTable(parts, findWorkflow(key, workflow.folder), workspace);
    known.set(key, readable);
    return readable;
  };
}

function otherTable(parts: readonly string[], workflow: Workflow, workspace: Workspace): Readable {
  if (workflow.files.mapping === undefined && workflow.files.transforms === undefined) {
    const table = workspace.reference(parts.join('.'));
    return { table, scope: table.scope() };
  }
  const table = workspace.otherDataset(safeName('table', parts.at(-1)?.toLowerCase() ?? ''));
  const files = `**/${table.name}/**`;
  table.options = { ...table.options, source: { files, ...table.options.source } };
  const other = importDataset(workflow, table, workspace, `${table.name}: `);
  const why = `The SQL reads this workflow's table, so it is a dataset too. Its files go in a folder named ${table.name}, or take --dataset ${table.name}.`;
  workspace.ledger.change({ where: table.name, what: parts.join('.') }, why);
  for (const { origin } of other.goldRules)
    workspace.ledger.leave(origin, "It judges the result of that workflow's own SQL. Import that workflow for it.");
  return other;
}

/** Without the SQL, its rules can still judge silver's rows, if they need no other column. */
async function addStandIn(workflow: Workflow, main: CleansedTable, workspace: Workspace): Promise<void> {
  const { table, goldRules } = main;
  const { ledger } = workspace;
  if (goldRules.length === 0) return;
  const missing = `It judges the result of spark-${workflow.name}.sql, which was not found. Name that with --sql.`;
  const scope = {
    ...main.scope,
    isOpen: () => false,
    column: (name: string) => main.scope.column(main.scope.find(name) ? name : refuse(missing)),
  };
  const fitting = goldRules.filter(({ rule, origin }) =>
    ledger.attempt(origin, () =>
      translateDqdl(rule, { scope, reference: () => refuse(missing), differs: () => undefined }),
    ),
  );
  const names = table
    .published()
    .filter(({ isReplaced }) => !isReplaced)
    .map(({ name }) => sqlName(name));
  const sql = `SELECT ${names.join(', ')} FROM silver.${sqlName(table.name)}`;
  const gold = fitting.length > 0 && names.length > 0 ? await goldTable(table.name, sql, [table]) : undefined;
  if (gold === undefined || gold instanceof NotCarried) {
    for (const { origin } of fitting) ledger.leave(origin, missing);
    return;
  }
  ledger.change(
    { where: 'after_sparksql', what: `gold.${gold.name}` },
    `spark-${workflow.name}.sql was not found, so these rules judge a copy of silver. Name the SQL with --sql.`,
  );
  addGoldRules(gold, { ...main, goldRules: fitting }, workspace);
}

function addGoldRules(gold: DraftTable, { goldRules }: CleansedTable, workspace: Workspace): void {
  workspace.ledger.tables.push(gold);
  addRules(goldRules, workspace.ledger, gold, {
    scope: gold.scope(),
    reference: (alias) => workspace.reference(alias),
  });
}

function refuse(why: string): never {
  throw new NotCarried(why);
}
