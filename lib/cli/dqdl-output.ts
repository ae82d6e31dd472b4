import { counted, formatCount, printable, shortened } from '../common/words';
import type { ColumnType } from '../spec/column-type';
import { inColumns } from './columns';
import type { RulesetJudgement } from './dqdl-judge';
import { OUTCOME_STYLES, sampleInWords } from './run-output';
import type { Terminal } from './terminal';

/** How one table fared. A `rejected` one could not be read, so no rule was evaluated. */
export interface DqdlReport extends RulesetJudgement {
  readonly files: readonly string[];
  readonly status: 'passed' | 'failed' | 'rejected';
  /** Why the table was rejected, or which of its records were left out. */
  readonly message?: string;
  readonly rows: number;
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
}

/** A longer rule would push every message off the screen, so its message goes on the next line. */
const RULE_WIDTH = 56;

export function reportInWords(title: string, report: DqdlReport, terminal: Terminal): string {
  const { status, message, rows, columns, rules, analyzers } = report;
  const heading = `${terminal.paint('bold', printable(title))}: ${terminal.paint(status === 'passed' ? 'green' : 'red', status)}`;
  const notes = message === undefined ? [] : [`  ${printable(message)}`];
  if (status === 'rejected') return [heading, ...notes, '', ''].join('\n');
  const entries = [
    ...rules.map(({ outcome, rule, message: found, samples = [] }) => ({
      label: terminal.paint(OUTCOME_STYLES[outcome], outcome),
      text: rule,
      details: [
        printable(found),
        ...(outcome === 'fail' && samples.length > 0
          ? [terminal.paint('dim', shortened(samples.map(sampleInWords).join('; '), 160))]
          : []),
      ],
    })),
    ...analyzers.map((each) => ({ label: 'measure', text: each.analyzer, details: [printable(each.message)] })),
  ].map((entry) => ({ ...entry, text: printable(shortened(entry.text.replace(/\s*\n\s*/g, ' '), 200)) }));
  const lines = inColumns(
    entries.flatMap(({ label, text, details }) => {
      const isLong = text.length > RULE_WIDTH;
      const cells = [...(isLong ? [''] : []), ...details];
      return cells.map((cell, line) => (line > 0 ? ['', '', cell] : [`  ${label}`, isLong ? '\0' : text, cell]));
    }),
  );
  const long = entries.filter(({ text }) => text.length > RULE_WIDTH).values();
  const table = lines.map((line) => line.replace('\0', () => long.next().value?.text ?? ''));
  const size = `  ${counted(rows, 'row')}, ${counted(columns.length, 'column')}`;
  return [
    heading,
    size,
    ...notes,
    ...table,
    ...scoreInWords(report).map((line) => terminal.paint('bold', line)),
    '',
    '',
  ].join('\n');
}

function scoreInWords({ score, rules }: RulesetJudgement): string[] {
  const count = (wanted: string): number => rules.filter(({ outcome }) => outcome === wanted).length;
  const skipped = count('skipped') > 0 ? ` Skipped: ${counted(count('skipped'), 'rule')}.` : '';
  if (score === null) return rules.length > 0 ? [`  No score.${skipped}`] : [];
  // Rounding down keeps a failure among many rules from showing as 100%.
  const percent = Math.floor((count('pass') * 1000) / (rules.length - count('skipped'))) / 10;
  return [
    `  Score ${percent}%: ${formatCount(count('pass'))} of ${counted(rules.length - count('skipped'), 'rule')} passed.${skipped}`,
  ];
}
