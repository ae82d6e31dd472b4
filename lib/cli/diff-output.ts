import { counted, listed, printable } from '../common/words';
import { type Change, type Effects, LEVELS, type Level, type Step, type StepAction } from '../interop/diff';
import { commandLine } from '../quality/alerts/next-steps';
import { asJson } from './options';
import type { Style, Terminal } from './terminal';

/** The new spec, as the suggested commands name it. */
interface Target {
  readonly path: string;
  readonly environment?: string;
}

const STYLES: Readonly<Record<Level, Style>> = { breaking: 'red', warning: 'yellow', safe: 'green' };
const SIDES: readonly (keyof Effects)[] = ['stored', 'readers', 'files', 'stack'];
const STEP_WORDS: Readonly<Record<StepAction, string>> = {
  rebuild: 'assay rebuild',
  replay: 'assay replay',
  retry: 'assay replay --halted',
  resend: 'send files again',
};
const INDENT = ' '.repeat(12);

export function changesAsJson(changes: readonly Change[], target: Target): string {
  return asJson({
    level: LEVELS.find((level) => changes.some((change) => change.level === level)) ?? 'none',
    changes: changes.map(({ level, kind, table = null, path, summary, effects, step }) => ({
      ...{ level, kind, table, path, summary },
      effects: Object.fromEntries(SIDES.map((side) => [side, effects[side] ?? null])),
      step: step ? { ...step, command: commandOf(step, target) ?? null } : null,
    })),
  });
}

export function changesAsText(changes: readonly Change[], target: Target, terminal: Terminal): string {
  if (changes.length === 0) return 'The specs mean the same.\n';
  const lines = changes.flatMap((change, position) => {
    const { level, table = 'The lakehouse', summary, effects, step } = change;
    const startsTable = position === 0 || changes[position - 1]?.table !== change.table;
    const detail = (label: string, text: string | undefined): string[] =>
      text === undefined ? [] : [`${INDENT}${terminal.paint('dim', label.padEnd(9))}${printable(text)}`];
    return [
      ...(startsTable ? [...(position > 0 ? [''] : []), terminal.paint('bold', table)] : []),
      `  ${terminal.paint(STYLES[level], level.padEnd(10))}${printable(summary)}`,
      ...SIDES.flatMap((side) => detail(side, effects[side])),
      ...detail('step', step && stepInWords(step)),
    ];
  });
  return [...lines, '', tally(changes), ...conclusion(changes, target), ''].join('\n');
}

function stepInWords({ action, required, purpose }: Step): string {
  return `${required ? 'Required' : 'Optional'}: ${STEP_WORDS[action]}, to ${purpose}.`;
}

/** Without a dataset, since a rebuild of one is refused while another needs one too. */
function commandOf({ action }: Step, { path, environment }: Target): string | undefined {
  const target = { spec: path, environment, flags: [] };
  if (action === 'resend') return undefined;
  return action === 'retry' ? commandLine(target, 'replay', '--halted') : commandLine(target, action);
}

function tally(changes: readonly Change[]): string {
  const counts = LEVELS.map((level) => [level, changes.filter((change) => change.level === level).length] as const);
  const parts = counts.flatMap(([level, count]) =>
    count === 0 ? [] : level === 'warning' ? counted(count, level) : `${count} ${level}`,
  );
  return `${counted(changes.length, 'change')}: ${listed(parts)}.`;
}

function conclusion(changes: readonly Change[], target: Target): string[] {
  const required = changes.find(({ step }) => step?.required)?.step;
  if (!required) return ['The lake takes the new spec with no step first.'];
  return [
    'Before the next run or the deploy, with --lake or --stack (--dry-run shows what it would do):',
    `  ${printable(commandOf(required, target) ?? '')}`,
  ];
}
