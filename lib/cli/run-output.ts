import { counted, formatCount, listed, printable, quoted } from '../common/words';
import {
  type BatchReport,
  type BatchStatus,
  type GoldReport,
  type Judgement,
  NO_ROWS,
  type PartitionedBuild,
  type RowCounts,
} from '../quality/judgement';
import type { FailingSample, RuleOutcome, RuleResult } from '../rules/result';
import { MASK } from '../spec/sensitive';
import { inColumns } from './columns';
import { asJson } from './options';
import type { Style, Terminal } from './terminal';

const STATUS_STYLES: Readonly<Record<BatchStatus, Style>> = {
  published: 'green',
  duplicate: 'dim',
  halted: 'red',
  rejected: 'red',
};
export const OUTCOME_STYLES: Readonly<Record<RuleOutcome, Style>> = {
  pass: 'green',
  skipped: 'dim',
  fail: 'yellow',
  error: 'red',
};
const FATES = ['published', 'quarantined', 'dropped', 'superseded', 'held'] as const;

export const DRY_RUN_NOTE = 'This was a dry run: nothing was written.';

/** All that a command has judged. */
export interface RunOutcome {
  readonly batches: readonly BatchReport[];
  /** The replays and retries of what only waited for a parent in `batches`. */
  readonly released: readonly BatchReport[];
  readonly gold: readonly GoldReport[];
}

export function outcomeJson({ batches, ...rest }: RunOutcome): string {
  return asJson({ batches, ...Object.fromEntries(Object.entries(rest).filter(([, reports]) => reports.length > 0)) });
}

/** Writes the results of `assay run` and `assay replay` for people. */
export class RunOutput {
  constructor(
    private readonly terminal: Terminal,
    private readonly verbose: boolean,
  ) {}

  batch(report: BatchReport): void {
    const { file, dataset, revisit, rules } = report;
    // A replay is about the few rules that its rows still fail.
    const shown =
      revisit?.kind === 'replay' && !this.verbose
        ? rules.filter(({ outcome }) => outcome === 'fail' || outcome === 'error')
        : rules;
    this.judgement(`${revisit ? `${revisit.kind} of ` : ''}${printable(file)} → ${dataset}`, {
      ...report,
      rules: shown,
    });
  }

  gold(report: GoldReport): void {
    this.judgement(`gold.${report.table}`, report, report.build && buildInWords(report.build));
  }

  summary({ batches, released, gold }: RunOutcome, closing: string): void {
    const files = batches.filter(({ revisit }) => !revisit);
    const again = [...batches.filter(({ revisit }) => revisit), ...released];
    const lines = [
      ...(files.length > 0 ? [`${counted(files.length, 'file')}: ${statusesInWords(files)}.`] : []),
      ...totalInWords(files, 'read'),
      ...totalInWords(again, 'judged again'),
      ...(gold.length > 0 ? [`${counted(gold.length, 'gold table')}: ${statusesInWords(gold)}.`] : []),
    ];
    this.write([...lines.map((line) => this.terminal.paint('bold', line)), closing]);
  }

  private judgement(title: string, { status, message, rows, rules }: Judgement, note?: string): void {
    const heading = `${this.terminal.paint('bold', title)}: ${this.terminal.paint(STATUS_STYLES[status], status)}`;
    if (status === 'rejected' || status === 'duplicate') {
      this.write([heading, `  ${printable(message ?? '')}`, ...(this.verbose ? this.ruleLines(rules) : []), '']);
      return;
    }
    const why = message === undefined ? [] : [`  Halted by ${printable(message)}`];
    this.write([
      heading,
      ...why,
      ...(note === undefined ? [] : [`  ${note}`]),
      `  ${rowsInWords(rows)}`,
      ...this.ruleLines(rules),
      '',
    ]);
  }

  /** A line for each of the spec's rules. The implicit ones, which have a dot, get one when they have news. */
  private ruleLines(rules: readonly RuleResult[]): string[] {
    const isRoutine = ({ name, outcome }: RuleResult): boolean =>
      !this.verbose && name.includes('.') && (outcome === 'pass' || outcome === 'skipped');
    const shown = rules.filter((rule) => !isRoutine(rule));
    const passed = rules.filter((rule) => isRoutine(rule) && rule.outcome === 'pass').length;
    const outcome = (word: RuleOutcome): string => `  ${this.terminal.paint(OUTCOME_STYLES[word], word)}`;
    return inColumns([
      ...(passed > 0 ? [[outcome('pass'), counted(passed, 'built-in check')]] : []),
      ...shown.flatMap((rule) => {
        const action = rule.outcome === 'fail' ? `[${rule.action}] ` : '';
        const namesFirst = /\. (Row \d+:|The row with )/.test(rule.message);
        const others = rule.samples?.slice(namesFirst ? 1 : 0).map(sampleInWords) ?? [];
        return [
          [outcome(rule.outcome), printable(rule.name), action + printable(rule.message)],
          ...(others.length > 0
            ? [['', '', this.terminal.paint('dim', `${namesFirst ? 'Also' : 'See'} ${others.join('; ')}`)]]
            : []),
        ];
      }),
    ]);
  }

  private write(lines: readonly string[]): void {
    this.terminal.out(lines.map((line) => `${line}\n`).join(''));
  }
}

export function sampleInWords({ row, values }: FailingSample): string {
  const texts = Object.values(values).map((value) => (value === null ? 'NULL' : quoted(value, 24)));
  return Object.values(values).every((value) => value === null || value === MASK)
    ? `row ${row}`
    : `row ${row}: ${texts.join(', ')}`;
}

function buildInWords(build: PartitionedBuild): string {
  if (!build.byPartition) return `Built in full, because ${printable(build.because)}.`;
  const { replaced, kept = 0 } = build;
  return `Built by partition${replaced === undefined ? '' : `: ${formatCount(replaced)} replaced, ${formatCount(kept)} kept`}.`;
}

function totalInWords(reports: readonly Judgement[], verb: string): string[] {
  const total = (count: keyof RowCounts): number => reports.reduce((sum, { rows }) => sum + rows[count], 0);
  const rows = {
    ...NO_ROWS,
    ...Object.fromEntries((['read', ...FATES] as const).map((count) => [count, total(count)])),
  };
  return rows.read > 0 ? [`${rowsInWords(rows, verb)}.`] : [];
}

function rowsInWords(rows: RowCounts, verb = 'read'): string {
  const fates = FATES.filter((fate) => fate === 'published' || rows[fate] > 0);
  return `${counted(rows.read, 'row')} ${verb}: ${fates.map((fate) => `${formatCount(rows[fate])} ${fate}`).join(', ')}`;
}

function statusesInWords(reports: readonly Judgement[]): string {
  const counts = Object.keys(STATUS_STYLES).map(
    (status) => [reports.filter((report) => report.status === status).length, status] as const,
  );
  return listed(counts.filter(([count]) => count > 0).map(([count, status]) => `${formatCount(count)} ${status}`));
}
