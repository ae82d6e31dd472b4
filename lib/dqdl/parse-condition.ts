import { quoted } from '../common/words';
import type { Token, Tokens } from './tokens';
import type { DqdlCondition, DqdlDate, DqdlDuration, DqdlNumber, DqdlOperator, DqdlSize, DqdlText } from './tree';

export type Operand = DqdlCondition['operands'][number];

const KINDS: Readonly<Record<DqdlCondition['on'], readonly Operand['kind'][]>> = {
  number: ['number', 'call', 'arithmetic', 'null'],
  text: ['text', 'constant', 'empty', 'whitespacesOnly', 'null'],
  date: ['date', 'time', 'now', 'null'],
  duration: ['duration'],
  size: ['size'],
};
const SORTS = Object.keys(KINDS) as DqdlCondition['on'][];
const TEXT_OPERATORS: readonly DqdlOperator[] = ['=', '!=', 'in', 'not in'];
const TIME_UNITS = ['days', 'hours', 'minutes'] as const;

/** Glue holds a duration or a size in 32 bits. */
export const MAX_AMOUNT = 2 ** 31 - 1;

/** The condition at the cursor, if one starts there. */
export function parseCondition(tokens: Tokens): DqdlCondition | undefined {
  const start = tokens.peek();
  const operator = parseOperator(tokens);
  if (operator === undefined) return undefined;
  if (operator.endsWith('matches')) {
    return { on: 'text', operator, operands: [{ kind: 'text', text: tokens.quotedText('a pattern') }] };
  }
  const operands = parseOperands(tokens, operator);
  const on = SORTS.find((sort) => operands.every(({ kind }) => KINDS[sort].includes(kind)));
  if (on === undefined) {
    const hasDate = operands.some(({ kind }) => kind === 'date' || kind === 'time');
    const fix = hasDate
      ? 'Text that looks like a date or a time counts as one; test such text with "matches".'
      : 'Use only numbers, only texts, only dates, or a unit on each.';
    tokens.fail(start, 'The values of this condition are of different sorts.', fix);
  }
  if (on === 'text' && !TEXT_OPERATORS.includes(operator)) {
    const fix = 'Use =, !=, in or matches; or a number without quotes, or a date as "2026-01-31".';
    tokens.fail(start, `Text cannot be compared with "${operator}".`, fix);
  }
  return { on, operator, operands } as DqdlCondition;
}

function parseOperator(tokens: Tokens): DqdlOperator | undefined {
  if (tokens.take('!')) {
    tokens.expect('=', 'Write "!=" for "is not".');
    return '!=';
  }
  if (!tokens.take('not')) return tokens.take('=', '>', '>=', '<', '<=', 'between', 'in', 'matches');
  const negated = tokens.take('between', 'in', 'matches');
  return `not ${negated ?? tokens.unexpected('"between", "in" or "matches"', 'For "is not", write "!=".')}`;
}

function parseOperands(tokens: Tokens, operator: DqdlOperator): Operand[] {
  if (operator.endsWith('between')) {
    const lower = parseOperand(tokens);
    tokens.expect('and', 'Write "between 1 and 5".');
    return [lower, parseOperand(tokens)];
  }
  if (!operator.endsWith('in')) return [parseOperand(tokens)];
  if (tokens.isAt('$')) return [parseOperand(tokens)];
  tokens.expect('[', 'Write a list such as ["a", "b"], or a constant as $name.');
  return tokens.list(']', () => parseOperand(tokens));
}

function parseOperand(tokens: Tokens): Operand {
  const { type } = tokens.peek();
  if (type === 'date' || type === 'time') return { kind: type, text: tokens.next().text };
  if (tokens.isAt('now()') || (tokens.isAt('(') && tokens.isAt('now()', 1))) return parseNow(tokens);
  return (tokens.isAt('null') ? undefined : parseText(tokens)) ?? parseAmount(tokens) ?? parseNumber(tokens);
}

/** The text, keyword or constant at the cursor, if there is one. */
export function parseText(tokens: Tokens): DqdlText | undefined {
  if (tokens.peek().type === 'text') return { kind: 'text', text: tokens.next().text };
  if (tokens.take('$')) return { kind: 'constant', name: parseConstantName(tokens) };
  const keyword = tokens.take('null', 'empty', 'whitespaces_only');
  if (keyword === undefined) return undefined;
  return keyword === 'null' ? { kind: keyword } : { kind: keyword === 'empty' ? keyword : 'whitespacesOnly' };
}

export function parseConstantName(tokens: Tokens): string {
  if (tokens.peek().type !== 'word') tokens.unexpected("a constant's name", 'Write $name.');
  return tokens.next().text;
}

function parseNow(tokens: Tokens): DqdlDate {
  const fix = 'Write it as (now() - 3 days), with the parentheses, and with days, hours or minutes.';
  if (tokens.take('now()')) {
    if (tokens.isAt('-') || tokens.isAt('+')) tokens.fail(tokens.peek(), 'A shift of now() needs parentheses.', fix);
    return { kind: 'now' };
  }
  tokens.next();
  tokens.next();
  const sign = tokens.take('+', '-') ?? tokens.unexpected('"-" or "+"', fix);
  const start = tokens.peek();
  const by = parseAmount(tokens);
  if (by?.kind !== 'duration') tokens.fail(start, 'Expected a whole number and a unit of time.', fix);
  tokens.expect(')', fix);
  return { kind: 'now', shift: { sign, by } };
}

function parseAmount(tokens: Tokens): DqdlDuration | DqdlSize | undefined {
  const number = tokens.peek();
  if (number.type !== 'integer' && number.type !== 'decimal') return undefined;
  const timeUnit = TIME_UNITS.find((unit) => tokens.isAt(unit, 1));
  const sizeUnit = (['B', 'KB', 'MB', 'GB', 'TB'] as const).find((unit) => tokens.isAt(unit, 1));
  if (timeUnit) return { kind: 'duration', amount: takeAmount(tokens, number), unit: timeUnit };
  if (sizeUnit) return { kind: 'size', amount: takeAmount(tokens, number), unit: sizeUnit };
  const after = tokens.peek(1);
  if (after.type === 'word' && /^(?:(?:second|minute|hour|day|week|month|year)s?|[a-z]i?b|bytes?)$/i.test(after.text)) {
    const fix = 'Use days, hours or minutes (also for 1), or B, KB, MB, GB or TB.';
    tokens.fail(after, `${quoted(after.text)} is not a unit.`, fix);
  }
  return undefined;
}

function takeAmount(tokens: Tokens, number: Token): number {
  if (number.type === 'decimal') tokens.fail(number, 'An amount must be a whole number.', 'Use a smaller unit.');
  if (Number(number.text) > MAX_AMOUNT) tokens.fail(number, 'This amount is too large.', 'Use a larger unit.');
  tokens.next();
  tokens.next();
  return Number(number.text);
}

/** The four operators bind alike, from the left: `1 + 2 * 3` is 9. */
function parseNumber(tokens: Tokens): DqdlNumber {
  const extend = (left: DqdlNumber): DqdlNumber => {
    const operator = tokens.take('+', '-', '*', '/');
    if (operator === undefined) return left;
    return tokens.nested(() => extend({ kind: 'arithmetic', operator, left, right: parseTerm(tokens) }));
  };
  return extend(parseTerm(tokens));
}

function parseTerm(tokens: Tokens): DqdlNumber {
  if (tokens.take('null')) return { kind: 'null' };
  if (tokens.take('(')) {
    const inner = tokens.nested(() => parseNumber(tokens));
    tokens.expect(')', 'Close the parenthesis.');
    return inner;
  }
  if (tokens.peek().type === 'word' && tokens.isAt('(', 1)) {
    const name = tokens.next().text;
    tokens.next();
    const operands = tokens.take(')') ? [] : tokens.nested(() => tokens.list(')', () => parseNumber(tokens)));
    return { kind: 'call', name, operands };
  }
  const sign = tokens.take('-') ?? '';
  const { type, text } = tokens.peek();
  if (type !== 'integer' && type !== 'decimal') tokens.unexpected('a value', fixForValue(text));
  return { kind: 'number', digits: `${sign}${tokens.next().text}` };
}

function fixForValue(found: string): string {
  if (/^(?:true|false)$/i.test(found)) return `DQDL has no booleans: write "${found.toLowerCase()}" in quotes.`;
  if (/^\d+(?:days|hours|minutes|[KMGT]?B)$/.test(found)) return 'Put a space between the number and its unit.';
  if (/^\.?\d/.test(found)) return 'Write a number in plain digits, such as 0.5 or 1000000.';
  if (found === '=') return 'Write "=" once.';
  return 'Write a number, a text in double quotes, a date, or a constant as $name.';
}
