import { Command, InvalidArgumentError } from 'commander';
import { UsageError } from '../common/errors';
import { counted, printable, quoted } from '../common/words';
import { standaloneRules } from '../dqdl/constants';
import { meaningOf, simpleRulesOf } from '../dqdl/meaning';
import { needsOf } from '../dqdl/needs';
import { Obstacle } from '../dqdl/obstacle';
import type { DqdlRuleset } from '../dqdl/tree';
import type { LocalSession } from '../engines/engine';
import { undeclaredDataset } from '../interop/profile/stage';
import type { CompositeMethod, DqdlTable } from '../rules/dqdl/scope';
import {
  MeasureHistory,
  type Pairs,
  SOURCE_SETTINGS,
  checkAliases,
  collectPair,
  fileFacts,
  filesAt,
  readRuleset,
  sourceOption,
  sourceSettings,
} from './dqdl-inputs';
import { judgeRuleset } from './dqdl-judge';
import { type DqdlReport, reportInWords } from './dqdl-output';
import { POSITION, UnreadableFile, inferTable } from './dqdl-table';
import { EXIT, type ExitCode } from './exit-codes';
import type { FoundFile } from '../pipeline/find-files';
import { asJson, examples, jsonOption, parseInstant } from './options';
import type { Terminal } from './terminal';
import { withEngine } from './workspace';

interface DqdlOptions {
  readonly reference?: Pairs;
  readonly source?: Pairs;
  readonly together?: boolean;
  readonly composite: CompositeMethod;
  readonly history?: string;
  readonly blanksAsText?: boolean;
  readonly now?: string;
  readonly json?: boolean;
}

const HELP = `
Each file is judged by itself, in order; a folder is one table. The exit code is 1 if a rule fails.
The settings of --source are ${SOURCE_SETTINGS.join(', ')}.`;

export function dqdlCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return new Command('dqdl')
    .description('judge files by a Glue Data Quality ruleset, with no spec and no lake')
    .argument('<ruleset>', 'a file of DQDL, or the DQDL itself')
    .argument('<files...>', 'CSV, TSV, JSON, JSON Lines, Parquet or xlsx files, or folders of them')
    .option('--reference <alias=file>', 'a table that rules refer to; repeat for more', collectPair)
    .option('--together', 'judge all the files as one table')
    .option('--composite <method>', 'judge "and" and "or" by COLUMN or by ROW', parseMethod, 'COLUMN')
    .option('--history <file>', 'read earlier measures for last(k) from this JSON file, and add to it')
    .addOption(sourceOption())
    .option('--blanks-as-text', 'read an empty CSV cell of a text column as "", not NULL')
    .option('--now <iso>', 'set the clock, for freshness rules and now()', parseInstant)
    .addOption(jsonOption())
    .addHelpText('after', HELP)
    .addHelpText(
      'after',
      examples(
        'assay dqdl orders.dqdl orders.csv',
        `assay dqdl 'IsPrimaryKey "id", ColumnValues "price" > 0' orders.parquet --json`,
        'assay dqdl orders.dqdl orders.csv --reference customers=customers.csv',
        'assay dqdl orders.dqdl today.csv --history measures.json --source nulls=NULL,N/A',
      ),
    )
    .action(async (ruleset: string, paths: string[], options: DqdlOptions) => {
      exit(await judgeFiles(ruleset, paths, options, terminal));
    });
}

function parseMethod(text: string): CompositeMethod {
  const method = text.toUpperCase();
  if (method === 'COLUMN' || method === 'ROW') return method;
  throw new InvalidArgumentError('Write COLUMN or ROW.');
}

async function judgeFiles(
  rulesetArgument: string,
  paths: readonly string[],
  options: DqdlOptions,
  terminal: Terminal,
): Promise<ExitCode> {
  const { reference: aliased = [], blanksAsText = false } = options;
  const ruleset = readRuleset(rulesetArgument);
  checkAliases(aliased);
  checkReferencesGiven(ruleset, aliased);
  const dataset = undeclaredDataset({
    ...sourceSettings(options.source ?? [], SOURCE_SETTINGS),
    allowEmpty: true,
    newColumns: 'allow',
  });
  const history = new MeasureHistory(options.history);
  const excluded = [rulesetArgument, options.history ?? []].flat();
  const given = paths.map((path) => ({ title: path, files: filesAt(path, dataset, excluded) }));
  const all = given.flatMap(({ files }) => files);
  const tables = options.together ? [{ title: counted(all.length, 'file'), files: all }] : given;
  const others = aliased.map(([alias, path]) => ({ alias, files: filesAt(path, dataset, excluded) }));
  const readable = [...all, ...others.flatMap(({ files }) => files)].map(({ path }) => path);

  const reports: DqdlReport[] = [];
  await withEngine({ files: readable }, (engine) =>
    engine.withSession(async (session) => {
      const references = new Map<string, DqdlTable>();
      for (const { alias, files } of others) {
        references.set(alias, await readReference(session, `__reference_${references.size}`, files, blanksAsText));
      }
      for (const { title, files } of tables) {
        const report = await judgeTable({ session, ruleset, references, history, options }, files);
        reports.push(report);
        if (!options.json) terminal.out(reportInWords(title, report, terminal));
      }
    }),
  );
  if (options.json) terminal.out(asJson({ tables: reports }));
  history.save();
  return reports.every(({ status }) => status === 'passed') ? EXIT.ok : EXIT.badData;
}

/** A forgotten flag is the caller's slip, and must not look like a verdict on the data. */
function checkReferencesGiven(ruleset: DqdlRuleset, given: Pairs): void {
  for (const rule of standaloneRules(ruleset).flatMap(simpleRulesOf)) {
    const meaning = meaningOf(rule);
    const aliases = meaning instanceof Obstacle ? [] : needsOf(meaning.demand, rule.where).aliases;
    const lacking = aliases.find((alias) => !given.some(([name]) => name.toLowerCase() === alias.toLowerCase()));
    if (lacking === undefined) continue;
    const fix = `Add --reference ${printable(lacking)}=FILE, or call the judged table primary.`;
    throw new UsageError(`A ${rule.type} rule reads the table ${quoted(lacking)}. ${fix}`);
  }
}

async function readReference(
  session: LocalSession,
  name: string,
  files: readonly FoundFile[],
  blanksAsText: boolean,
): Promise<DqdlTable> {
  try {
    const table = await inferTable(session, name, files, blanksAsText);
    if (table.malformed) throw new UnreadableFile(`${files[0]?.name ?? ''}: ${table.malformed.first}`);
    return table;
  } catch (cause) {
    if (!(cause instanceof UnreadableFile)) throw cause;
    throw new UsageError(`A --reference cannot be read. ${printable(cause.message)}`, { cause });
  }
}

interface Run {
  readonly session: LocalSession;
  readonly ruleset: DqdlRuleset;
  readonly references: ReadonlyMap<string, DqdlTable>;
  readonly history: MeasureHistory;
  readonly options: DqdlOptions;
}

async function judgeTable(run: Run, files: readonly FoundFile[]): Promise<DqdlReport> {
  const { session, ruleset, references, history, options } = run;
  const paths = files.map(({ path }) => path);
  try {
    const primary = await inferTable(session, '__primary', files, options.blanksAsText ?? false);
    const { columns, rowCount, malformed } = primary;
    const now = options.now ?? new Date().toISOString();
    const { metrics, ...judgement } = await judgeRuleset(
      session,
      ruleset,
      { primary, position: POSITION, references, now, method: options.composite },
      {
        columnNames: columns.map(({ name }) => name),
        files: files.map(fileFacts),
        earlier: history.earlier.bind(history),
      },
    );
    history.add(metrics);
    const fails = malformed ?? judgement.rules.find(({ outcome }) => outcome === 'fail' || outcome === 'error');
    return {
      files: paths,
      status: fails ? 'failed' : 'passed',
      ...(malformed && { message: `${counted(malformed.count, 'record')} could not be judged. ${malformed.first}` }),
      rows: rowCount,
      columns: columns.map(({ name, type }) => ({ name, type })),
      ...judgement,
    };
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    const nothing = { rows: 0, columns: [], score: null, rules: [], analyzers: [] };
    return { files: paths, status: 'rejected', message: error.message, ...nothing };
  }
}
