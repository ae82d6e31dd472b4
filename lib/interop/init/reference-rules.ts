import { counted, listed } from '../../common/words';
import type { Key } from './keys';
import { isOwnId } from './own-id';
import { type Reference, targetNames } from './references';
import { type Suggestion, share, titleOf } from './sample';
import { identified, isGeneric, wordsOf } from './vocabulary';

const SUPPORT = {
  named: 'The names agree.',
  hinted: 'The name only hints at it.',
  none: 'The names differ, but such values would not match by accident.',
};

/** Only a reference that the names and every value speak for keeps rows back. */
export function referenceRule(reference: Reference, all: readonly Reference[], parentKey: Key | undefined): Suggestion {
  const { parent, parentColumns, columns, support, values, found } = reference;
  const [names, targets] = [columns.map(({ name }) => name), targetNames(reference)];
  const isInRing = leadsTo(reference, reference.child, all, new Set());
  const isHome = parentKey?.doubt === undefined || parentColumns.every((column) => isOwnId(parent, column));
  const isSure = support === 'named' && found === values && !isInRing && isHome;
  const evidence = [
    `${listed(targets)} matched ${share(found, values, 'value')}.`,
    SUPPORT[support],
    !isHome && `But ${parent.name} may not be the full list of them.`,
    found < values && `Without "action", ${counted(values - found, 'orphan')} would be quarantined.`,
    isInRing && reference.child !== parent && 'The datasets refer to each other, so neither can come first.',
  ];
  const check =
    names.length === 1 ? { column: names[0], references: targets[0] } : { columns: names, references: targets };
  return {
    name: `known_${subjectOf(reference)}`,
    rule: { ...check, action: isSure ? undefined : found < 0.9 * values ? 'warn' : 'mark' },
    evidence: evidence.filter((sentence) => sentence !== false).join(' '),
  };
}

/** Whether the references lead from this one's parent to the goal. */
function leadsTo({ parent }: Reference, goal: object, all: readonly Reference[], seen: Set<object>): boolean {
  if (parent === goal) return true;
  if (seen.has(parent)) return false;
  seen.add(parent);
  return all.some((next) => next.child === parent && leadsTo(next, goal, all, seen));
}

function subjectOf({ columns: [column, second], parent }: Reference): string {
  if (!column || second || isGeneric(column.name) || titleOf(column) !== column.name)
    return wordsOf(parent.name).join('_');
  const [words, thing] = [wordsOf(column.name), identified(column.name)];
  if (!thing) return words.join('_');
  return words.slice(0, -1).join('') === thing ? words.slice(0, -1).join('_') : thing;
}
