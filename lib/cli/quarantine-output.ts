import { counted, formatCount, printable, shortened } from '../common/words';
import type { QuarantineView, QuarantinedRow } from '../pipeline/replay/quarantine-view';
import { type CommandTarget, commandLine } from '../quality/alerts/next-steps';
import { inColumns } from './columns';
import type { Terminal } from './terminal';

const MOST_RULES = 10;
const MOST_BATCHES = 5;
const MOST_DAYS = 14;
const BAR_WIDTH = 24;

/** The output of `assay quarantine` for people. */
export function quarantineText(views: readonly QuarantineView[], target: CommandTarget, terminal: Terminal): string {
  const shown = views.filter(({ openRows, haltedBatches }) => openRows > 0 || haltedBatches.length > 0);
  if (shown.length === 0) return 'No row is open in quarantine, and no halted batch waits.\n';
  const dataset = shown.find(({ table }) => table.startsWith('silver.'))?.table.slice('silver.'.length);
  const [halted] = shown.flatMap(({ haltedBatches }) => haltedBatches);
  const step = (words: string, ...command: [string, ...string[]]): string[] => [
    words,
    printable(commandLine(target, ...command)),
  ];
  const next = [
    ...(dataset === undefined
      ? []
      : [
          step('After a change of rules', 'replay'),
          step('To correct the rows', 'quarantine', '--dataset', dataset, '--export', `${dataset}-to-repair.csv`),
        ]),
    ...(halted ? [step('To retry a halted batch', 'replay', '--batch', halted.batchId)] : []),
  ];
  return [...shown.flatMap((view) => tableLines(view, terminal)), ...inColumns(next), ''].join('\n');
}

function tableLines(view: QuarantineView, terminal: Terminal): string[] {
  const { rules, batches, days, rows, haltedBatches } = view;
  const block = (header: string[], body: string[][], numbers: number[], total = body.length): string[] => {
    if (body.length === 0) return [];
    const [first = '', ...rest] = inColumns([header, ...body], (column) => numbers.includes(column));
    const more = total > body.length ? [terminal.paint('dim', `and ${formatCount(total - body.length)} more`)] : [];
    return [...[terminal.paint('dim', first), ...rest, ...more].map((line) => `  ${line}`), ''];
  };
  const recent = days.slice(-MOST_DAYS);
  const most = Math.max(1, ...recent.map(({ added }) => added));
  return [
    `${terminal.paint('bold', view.table)}: ${counted(view.openRows, 'open row')}`,
    ...block(
      ['rule', 'rows', 'fail only this', 'files', 'for example'],
      rules
        .slice(0, MOST_RULES)
        .map(({ rule, example, ...counts }) => [
          printable(rule),
          ...[counts.rows, counts.alone, counts.files].map(formatCount),
          shortened(printable(example.reasons.join('').slice(rule.length + 2)), 120),
        ]),
      [1, 2, 3],
      rules.length,
    ),
    ...block(
      ['file', 'rows', 'batch'],
      batches
        .slice(0, MOST_BATCHES)
        .map((batch) => [
          printable(batch.file),
          formatCount(batch.rows),
          batch.batchId + (batch.halted ? ' (halted)' : ''),
        ]),
      [1],
      batches.length,
    ),
    ...block(
      ['day', 'closed', 'open', 'added', ''],
      recent.map(({ day, added, closed, open }) => [
        day,
        ...[closed, open, added].map(formatCount),
        '█'.repeat(Math.ceil((added / most) * BAR_WIDTH)),
      ]),
      [1, 2, 3],
    ),
    ...block(['file', 'row', 'reasons'], rows.flatMap(rowCells), [1]),
    ...block(
      ['halted file', 'held', 'batch', 'why'],
      haltedBatches.map(({ file, heldRows, batchId, message }) => [
        printable(file),
        formatCount(heldRows),
        batchId,
        shortened(printable(message), 160),
      ]),
      [1],
    ),
  ];
}

function rowCells({ file, row, reasons }: QuarantinedRow): string[][] {
  return reasons.map((reason, n) => [...(n === 0 ? [printable(file), formatCount(row)] : ['', '']), printable(reason)]);
}
