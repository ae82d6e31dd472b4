/** What the rule types that judge each value of one column ask of it. */
import { listed, quoted } from '../common/words';
import { SqlError, parseExpression } from '../sql';
import { isTimeZone } from './clock';
import { historyDepth, numberOf } from './numbers';
import { Obstacle } from './obstacle';
import { type PatternTest, matchesTest, notMatchesTest } from './patterns';
import type { DqdlCondition, DqdlDate, DqdlDuration, DqdlOperator, DqdlSimpleRule, DqdlText } from './tree';

export type CastTarget =
  | { readonly name: 'boolean' | 'integer' | 'long' | 'double' | 'timestamp' }
  | { readonly name: 'date'; readonly format?: string }
  | { readonly name: 'decimal'; readonly precision: number; readonly scale: number };

/** `operands` leave out NULL, which `listsNull` stands for. */
interface Comparison<Operand> {
  readonly operator: DqdlOperator;
  readonly operands: readonly Operand[];
  readonly listsNull: boolean;
}

export type Moment = Exclude<DqdlDate, { kind: 'null' }>;

export type ValueTest =
  | { readonly on: 'presence' }
  | ({ readonly on: 'number' | 'length' | 'hoursOld' } & Comparison<number>)
  | ({ readonly on: 'date'; readonly timeZone: string } & Comparison<Moment>)
  | ({ readonly on: 'text'; readonly listsBlank: boolean; readonly ignoresCase: boolean } & Comparison<string>)
  | ({ readonly on: 'pattern' } & PatternTest)
  | { readonly on: 'type'; readonly operator: DqdlOperator; readonly targets: readonly CastTarget[] };

const CAST_TARGETS = new Map<string, CastTarget>([
  ['BOOLEAN', { name: 'boolean' }],
  ['DATE', { name: 'date' }],
  ['TIMESTAMP', { name: 'timestamp' }],
  ['INTEGER', { name: 'integer' }],
  ['INTEGRAL', { name: 'integer' }],
  ['LONG', { name: 'long' }],
  ['DOUBLE', { name: 'double' }],
  ['FLOAT', { name: 'double' }],
  ['FRACTIONAL', { name: 'double' }],
]);

export const MILLISECONDS = { days: 86_400_000, hours: 3_600_000, minutes: 60_000 };

export function valueTestOf(rule: DqdlSimpleRule): ValueTest {
  const { type, condition } = rule;
  if (condition === undefined || condition.on === 'size') return { on: 'presence' };
  const { operator } = condition;
  const listsNull = condition.operands.some(({ kind }) => kind === 'null');
  if (listsNull && (type === 'ColumnLength' || !/^(?:!?=|(?:not )?in)$/.test(operator))) {
    throw new Obstacle('fail', `${type} cannot use NULL with "${operator}".`, 'Use ColumnValues with =, != or in.');
  }
  switch (condition.on) {
    case 'number':
      return { on: type === 'ColumnLength' ? 'length' : 'number', operator, listsNull, operands: fixed(condition) };
    case 'duration':
      return { on: 'hoursOld', operator, listsNull, operands: condition.operands.map(hoursOf) };
    case 'date':
      return { on: 'date', operator, listsNull, operands: momentsOf(condition.operands), timeZone: timeZoneOf(rule) };
    case 'text':
      return type === 'ColumnDataType' ? typeTest(rule, operator, condition.operands) : textTest(rule, condition);
  }
}

function fixed({ operands }: DqdlCondition & { on: 'number' }): number[] {
  const numbers = operands.filter(({ kind }) => kind !== 'null');
  if (historyDepth(numbers) === 0) return numbers.map((operand) => numberOf(operand, () => []));
  throw new Obstacle('skipped', 'Assay cannot compare each value with last(), as no one measure is kept for it.');
}

/** Glue rounds minutes to four places of an hour. */
function hoursOf({ amount, unit }: DqdlDuration): number {
  return Number(((amount * MILLISECONDS[unit]) / MILLISECONDS.hours).toFixed(4));
}

export function momentsOf(operands: readonly DqdlDate[]): Moment[] {
  const moments = operands.filter((operand) => operand.kind !== 'null');
  for (const moment of moments) {
    if (moment.kind === 'date' && !isCalendarDay(moment.text)) {
      throw new Obstacle('fail', `${quoted(moment.text)} is not a day of the calendar.`, 'Write it as year-month-day.');
    }
  }
  return moments;
}

function isCalendarDay(text: string): boolean {
  return !Number.isNaN(Date.parse(text)) && new Date(text).toISOString().startsWith(text);
}

export function timeZoneOf(rule: DqdlSimpleRule): string {
  const zone = tagOf(rule, 'timeZone') ?? 'UTC';
  if (isTimeZone(zone)) return zone;
  throw new Obstacle('fail', `${quoted(zone)} is not a time zone.`, 'Use a name such as "America/New_York".');
}

export function tagOf({ tags }: DqdlSimpleRule, name: string): string | undefined {
  const value = tags[name];
  return value?.kind === 'text' ? value.text : value?.kind === 'number' ? value.digits : undefined;
}

function textTest(rule: DqdlSimpleRule, { operator, operands }: DqdlCondition & { on: 'text' }): ValueTest {
  const texts = textsOf(operator, operands);
  if (operator === 'matches') return { on: 'pattern', ...matchesTest(texts.join('')) };
  if (operator === 'not matches') return { on: 'pattern', ...notMatchesTest(texts.join('')) };
  const lists = (keyword: DqdlText['kind']): boolean => operands.some(({ kind }) => kind === keyword);
  return {
    on: 'text',
    operator,
    operands: lists('empty') ? [...texts, ''] : texts,
    listsNull: lists('null'),
    listsBlank: lists('whitespacesOnly'),
    ignoresCase: tagOf(rule, 'ignoreCase')?.toLowerCase() === 'true',
  };
}

/** A backslash in a listed or compared text makes the next character plain. A pattern keeps its own. */
export function textsOf(operator: DqdlOperator, operands: readonly DqdlText[]): string[] {
  const texts = operands.flatMap((operand) => (operand.kind === 'text' ? [operand.text] : []));
  return operator.endsWith('matches') ? texts : texts.map((text) => text.replace(/\\(.)/gu, '$1'));
}

function typeTest(rule: DqdlSimpleRule, operator: DqdlOperator, operands: readonly DqdlText[]): ValueTest {
  const names = textsOf(operator, operands);
  if (operator.endsWith('matches') || names.length < operands.length) {
    throw new Obstacle('fail', 'ColumnDataType compares with the names of types.', 'Write it like = "DATE".');
  }
  return { on: 'type', operator, targets: names.map((name) => castTargetOf(name, tagOf(rule, 'format'))) };
}

function castTargetOf(name: string, format: string | undefined): CastTarget {
  const [precision = 0, scale = 0] = /^DECIMAL\((\d+),\s*(\d+)\)$/i.exec(name)?.slice(1).map(Number) ?? [];
  if (precision > 0 && precision <= 38 && scale <= precision) return { name: 'decimal', precision, scale };
  const target = CAST_TARGETS.get(name.toUpperCase());
  if (target === undefined) {
    const known = ['BOOLEAN', 'DATE', 'TIMESTAMP', 'INTEGER', 'LONG', 'FLOAT', 'DOUBLE', 'DECIMAL(p,s)'];
    throw new Obstacle('fail', `ColumnDataType has no type ${quoted(name)}.`, `Use ${listed(known, 'or')}.`);
  }
  if (target.name !== 'date' || format === undefined) return target;
  try {
    parseExpression(formattedDate('text', format));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    throw new Obstacle('fail', `${quoted(format)} is not a date format.`, 'Write it like "dd/MM/yyyy".');
  }
  return { name: 'date', format };
}

/** Spark SQL that reads a column in a format. A day without a year is read in a leap year. */
export function formattedDate(column: string, format: string): string {
  const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  if (format.includes('y')) return `to_date(${column}, ${literal(format)})`;
  return `to_date(concat(${column}, ' 2000'), ${literal(`${format} yyyy`)})`;
}
