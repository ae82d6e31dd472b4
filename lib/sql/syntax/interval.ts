import { type Position, unsupported } from '../error';
import { type Cursor, keyOf } from './cursor';
import type { Expression } from './tree';

const UNIT = /^(year|month|week|day|hour|minute|second|millisecond|microsecond)s?$/i;
const FORMS = "Write INTERVAL 8 HOURS, INTERVAL '1' DAY or INTERVAL '1 day 2 hours'; for a column, n * INTERVAL 1 DAY.";

function part(amount: string, word: string, at: Position): { amount: string; unit: string } {
  const unit = UNIT.exec(word)?.[1]?.toLowerCase();
  const grammar = unit === 'second' ? /^[+-]?\d{1,12}(\.\d{1,6})?$/ : /^[+-]?\d{1,12}$/;
  if (unit === undefined || !grammar.test(amount)) throw unsupported('This form of interval', at, FORMS);
  return { amount: amount.replace('+', ''), unit };
}

/** The number of tokens in an amount that starts `ahead` tokens on and has a unit after it; 0 if there is none. */
function amountLength(cursor: Cursor, ahead: number): number {
  const length = ['-', '+'].includes(keyOf(cursor.peek(ahead))) ? 2 : 1;
  const { kind } = cursor.peek(ahead + length - 1);
  return (kind === 'number' || kind === 'string') && UNIT.test(keyOf(cursor.peek(ahead + length))) ? length : 0;
}

/** The literal at the word INTERVAL, or undefined where that word is a column's name. */
export function interval(cursor: Cursor): Expression | undefined {
  const { at } = cursor.peek();
  const parts = [];
  if (amountLength(cursor, 1) > 0) {
    cursor.next();
    for (let length = amountLength(cursor, 0); length > 0; length = amountLength(cursor, 0)) {
      const amount = Array.from({ length }, () => cursor.next().text).join('');
      parts.push(part(amount.trim(), cursor.next().text, at));
    }
    if (cursor.sees('TO')) throw unsupported('An interval with TO', at, FORMS);
  } else if (cursor.peek(1).kind === 'string') {
    cursor.next();
    const words = cursor.next().text.trim().split(/\s+/);
    for (let index = 0; index < words.length; index += 2) {
      parts.push(part(words[index] ?? '', words[index + 1] ?? '', at));
    }
  } else {
    const named = cursor.peek(1).kind === 'word' && UNIT.test(keyOf(cursor.peek(2))) && keyOf(cursor.peek(1)) !== 'AS';
    if (named || cursor.peek(1).kind === 'number') throw unsupported('This form of interval', at, FORMS);
    return undefined;
  }
  return { node: 'interval', parts, at };
}
