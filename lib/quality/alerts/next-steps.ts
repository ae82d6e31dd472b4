/** An issue in words: what was found, and what to do. Alerts and `assay status` share them. */
import { quoted } from '../../common/words';
import { AUDIT_CHECK } from '../../rules/audit-results';
import { MEASURES } from '../../spec/quality';
import { stringLiteral } from '../../sql/quote';
import type { Issue } from '../issues';

/** How a suggested command reaches the lake. */
export interface CommandTarget {
  /** The spec's path, or a word that stands for it. */
  readonly spec: string;
  /** Such as `['--stack', 'Shop']`. */
  readonly flags: readonly string[];
  /** Without it, a replay would judge by other rules. */
  readonly environment?: string;
}

/** A sentence, and the command that it leads to. */
export interface NextStep {
  readonly advice: string;
  readonly command?: string;
}

const EXAMPLES = 3;
const VALUES_IN_EXAMPLE = 6;

export function findingLines({ rule, measure, found, threshold, message, samples = [] }: Issue): string[] {
  const examples = samples.slice(0, EXAMPLES).map(({ row, values }) => {
    const cells = Object.entries(values).map(([name, value]) => `${name} ${value === null ? 'NULL' : quoted(value)}`);
    return `  row ${row}${cells.length > 0 ? ': ' : ''}${cells.slice(0, VALUES_IN_EXAMPLE).join(', ')}`;
  });
  const labelled = (label: string, value?: string): string[] => (value === undefined ? [] : [`${label}: ${value}`]);
  return [
    ...labelled('Rule', rule),
    ...labelled('Measure', measure && MEASURES[measure].title),
    ...labelled('Found', found),
    ...labelled('Threshold', threshold),
    `Detail: ${message}`,
    ...(examples.length > 0 ? ['Examples:', ...examples] : []),
  ];
}

export function commandLine(
  { spec, flags, environment }: CommandTarget,
  name: string,
  ...rest: readonly string[]
): string {
  const asWord = (text: string): string => {
    if (/^[\w@%+=:,./-]+$/.test(text)) return text;
    return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", `'\\''`)}'` : `"${text}"`;
  };
  const rules = environment === undefined || name === 'query' ? [] : ['--environment', environment];
  return ['assay', name, spec, ...rest, ...flags, ...rules].map(asWord).join(' ');
}

export function nextSteps(issue: Issue, target: CommandTarget): NextStep[] {
  const { kind, table = '', batchId = '', rule = '', action, isHalted, isAudit } = issue;
  const [layer, name = ''] = table.split('.');
  const step = (advice: string, command: string, ...rest: string[]): NextStep => ({
    advice,
    command: commandLine(target, command, ...rest),
  });
  const latest = (advice: string, columns: string, from: string, condition: string): NextStep =>
    step(
      advice,
      'query',
      `SELECT ${columns} FROM quality.${from} WHERE dataset = '${name}' AND ${condition} ORDER BY judged_at DESC LIMIT 10`,
    );
  const deliveries = (advice: string): NextStep =>
    latest(advice, 'file, status, arrived_at, size_bytes, processing_seconds', 'batches', "kind = 'file'");
  const failures = `SELECT rule, message FROM quality.results WHERE batch_id = '${batchId}' AND outcome IN ('fail', 'error')`;
  const seeFailures = step('See every rule that failed:', 'query', failures);
  const ofBatch = ['--dataset', name, '--batch', batchId];
  const retry = step(
    'Nothing of the file was published. Send a corrected one, or remove the cause and retry it:',
    'replay',
    ...ofBatch,
  );
  const keepsGold = {
    advice: 'The table keeps its last good version. It is built again when its inputs or its spec change.',
  };

  switch (kind) {
    case 'rejected':
      return [{ advice: 'Nothing of the file was loaded. Correct it and send it again.' }, seeFailures];
    case 'unmatched':
      return [{ advice: 'It was not loaded. Send it again under another name, or after changing the spec.' }];
    case 'missing':
      return [deliveries('Ask whoever sends it. See the last deliveries:')];
    case 'crashed':
      return [];
    case 'delay':
      return batchId === ''
        ? [{ advice: 'Look at that run. If it has ended, send the file again: nothing will count twice.' }]
        : [deliveries('See how long the latest files took:')];
    case 'halted':
      if (layer === 'gold') return [keepsGold, seeFailures];
      if (issue.measure !== 'referentialIntegrity') return [seeFailures, retry];
      return [
        seeFailures,
        retry,
        { advice: 'If it only waits for parents, it is retried by itself when they arrive.' },
      ];
  }
  if (isHalted) return layer === 'gold' ? [keepsGold, seeFailures] : [seeFailures, retry];
  if (action === 'mark') {
    const marked = `SELECT * FROM ${table} WHERE list_contains(_warnings, ${stringLiteral(rule)}) LIMIT 100`;
    return [step(`The rows that failed ${rule} were published with a mark. See them:`, 'query', marked)];
  }
  if (action !== 'quarantine') {
    const ofAudit =
      rule === AUDIT_CHECK
        ? 'Glue gave no verdicts, and the next audit tries again.'
        : "Glue's audit found this in the published table.";
    const fate = isAudit
      ? ofAudit
      : action === 'drop'
        ? `The rows that failed ${rule} were left out.`
        : 'No row was kept out for it.';
    const condition = `rule = ${stringLiteral(rule)} AND layer ${layer === 'gold' ? '=' : '<>'} 'gold'`;
    return [
      latest(`${fate} See whether it is new:`, 'judged_at, file, outcome, message, metrics', 'results', condition),
    ];
  }
  // A dataset may have the gold table's name.
  if (layer === 'gold') return [step('See the rows:', 'quarantine', '--dataset', table)];
  const seeRows = step('See the rows:', 'quarantine', ...ofBatch);
  if (kind === 'references')
    return [seeRows, { advice: 'Rows that only wait for their parent are published when it arrives.' }];
  // An export never overwrites a file, so each batch gets a name of its own.
  const repairs = `${name}-${batchId.slice(0, 8)}.csv`;
  return [
    seeRows,
    step('To repair them, export them:', 'quarantine', ...ofBatch, '--export', repairs),
    step('Correct that file, then publish them:', 'replay', '--repairs', repairs),
  ];
}

/** The steps of some issues as lines of text, each step once. */
export function stepLines(issues: readonly Issue[], target: CommandTarget): string[] {
  const steps = issues.flatMap((issue) => nextSteps(issue, target));
  const distinct = new Map(steps.map((step) => [step.command ?? step.advice, step]));
  return [...distinct.values()].flatMap(({ advice, command }) => (command ? [advice, `  ${command}`] : [advice]));
}
