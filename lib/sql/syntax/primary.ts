import { quoted } from '../../common/words';
import { SqlError, unsupported } from '../error';
import { call } from './call';
import { type Cursor, isName, keyOf } from './cursor';
import { expression } from './expression';
import { interval } from './interval';
import { query, seesQuery } from './query';
import type { Branch, DataType, Expression } from './tree';

/** Spark would take these as column names, but here they nearly always mean that a value is missing. */
const NEVER_COLUMNS = new Set([
  'SELECT',
  'FROM',
  'WHERE',
  'AND',
  'OR',
  'WHEN',
  'THEN',
  'ELSE',
  'AS',
  'HAVING',
  'UNION',
]);
const CALLS_WITHOUT_BRACKETS = new Set(['CURRENT_DATE', 'CURRENT_TIMESTAMP']);

const TYPES = new Map<string, DataType>([
  ['STRING', { kind: 'text' }],
  ['BOOLEAN', { kind: 'boolean' }],
  ['TINYINT', { kind: 'integer', name: 'TINYINT' }],
  ['BYTE', { kind: 'integer', name: 'TINYINT' }],
  ['SMALLINT', { kind: 'integer', name: 'SMALLINT' }],
  ['SHORT', { kind: 'integer', name: 'SMALLINT' }],
  ['INT', { kind: 'integer', name: 'INTEGER' }],
  ['INTEGER', { kind: 'integer', name: 'INTEGER' }],
  ['BIGINT', { kind: 'integer', name: 'BIGINT' }],
  ['LONG', { kind: 'integer', name: 'BIGINT' }],
  ['DOUBLE', { kind: 'double' }],
  ['DATE', { kind: 'date' }],
  ['TIMESTAMP', { kind: 'timestamp' }],
]);

/** A literal, a column, a call or anything else that needs no brackets to be an operand. */
export function primary(cursor: Cursor): Expression {
  const token = cursor.peek();
  const { at } = token;
  const key = keyOf(token);
  if (token.kind === 'number') return { node: 'number', text: cursor.next().text, at };
  if (token.kind === 'string') return { node: 'string', text: adjacentStrings(cursor), at };
  if (key === '(') return cursor.bracketed(() => inBrackets(cursor));
  if (cursor.accept('*')) return { node: 'star', parts: [], at };
  if (!isName(token) || NEVER_COLUMNS.has(key)) throw cursor.unexpected('a value');
  if (cursor.accept('NULL')) return { node: 'null', at };
  if (cursor.acceptAny('TRUE', 'FALSE')) return { node: 'boolean', value: key === 'TRUE', at };
  if (key === 'CASE' && startsValue(cursor)) return caseExpression(cursor);
  if (cursor.sees('CAST (') || cursor.sees('TRY_CAST (')) return cast(cursor);
  if (cursor.sees('EXISTS (') && cursor.accept('EXISTS')) {
    return { node: 'exists', query: cursor.bracketed(() => query(cursor)), at };
  }
  if ((key === 'DATE' || key === 'TIMESTAMP') && cursor.peek(1).kind === 'string') {
    cursor.next();
    return { node: 'typed', type: key === 'DATE' ? 'date' : 'timestamp', text: cursor.next().text, at };
  }
  const span = key === 'INTERVAL' ? interval(cursor) : undefined;
  if (span) return span;
  if (keyOf(cursor.peek(1)) === '(') return call(cursor);
  if (CALLS_WITHOUT_BRACKETS.has(key)) return { node: 'call', name: cursor.next().text.toLowerCase(), args: [], at };
  return column(cursor);
}

/** Tells the keyword CASE from a column of that name. */
function startsValue(cursor: Cursor): boolean {
  const following = cursor.peek(1);
  if (following.kind === 'symbol') return ['(', '-'].includes(following.text);
  return following.kind !== 'end' && !['FROM', 'AS', 'IS', 'IN', 'AND', 'OR'].includes(keyOf(following));
}

function adjacentStrings(cursor: Cursor): string {
  let text = '';
  while (cursor.peek().kind === 'string') text += cursor.next().text;
  return text;
}

function inBrackets(cursor: Cursor): Expression {
  const { at } = cursor.peek();
  if (seesQuery(cursor)) return { node: 'subquery', query: query(cursor), at };
  const first = expression(cursor);
  return cursor.accept(',') ? { node: 'row', items: [first, ...cursor.list(() => expression(cursor))], at } : first;
}

function column(cursor: Cursor): Expression {
  const { at } = cursor.peek();
  const parts = [cursor.name()];
  while (cursor.accept('.')) {
    if (cursor.accept('*')) return { node: 'star', parts, at };
    parts.push(cursor.name());
  }
  return { node: 'column', parts, at };
}

function caseExpression(cursor: Cursor): Expression {
  const { at } = cursor.next();
  const subject = cursor.sees('WHEN') ? undefined : expression(cursor);
  const branches: Branch[] = [];
  do {
    cursor.expect('WHEN');
    const test = expression(cursor);
    cursor.expect('THEN');
    const when: Expression = subject ? { node: 'compare', operator: '=', left: subject, right: test, at } : test;
    branches.push({ when, then: expression(cursor) });
  } while (cursor.sees('WHEN'));
  const otherwise = cursor.accept('ELSE') ? expression(cursor) : undefined;
  cursor.expect('END');
  return { node: 'case', branches, otherwise, at };
}

function cast(cursor: Cursor): Expression {
  const word = cursor.next();
  return cursor.bracketed(() => {
    const operand = expression(cursor);
    cursor.expect('AS');
    return { node: 'cast', operand, type: dataType(cursor), strict: keyOf(word) === 'TRY_CAST', at: word.at };
  });
}

function dataType(cursor: Cursor): DataType {
  const { at } = cursor.peek();
  const name = cursor.name().toUpperCase();
  const simple = TYPES.get(name);
  if (simple) return simple;
  const sizes = cursor.sees('(') ? cursor.bracketed(() => cursor.list(() => Number(cursor.next().text))) : [];
  // Spark ignores the length in a cast, but demands one.
  if ((name === 'VARCHAR' || name === 'CHAR') && sizes.length === 1) return { kind: 'text' };
  if (!['DECIMAL', 'DEC', 'NUMERIC'].includes(name)) {
    const types = 'STRING, BOOLEAN, INT, BIGINT, DOUBLE, DECIMAL(p,s), DATE or TIMESTAMP';
    throw unsupported(`The type ${quoted(name)}`, at, `Use ${types}.`);
  }
  const [precision = 10, scale = 0] = sizes;
  if (sizes.length > 2 || !sizes.every(Number.isInteger) || precision < 1 || precision > 38 || scale > precision) {
    throw new SqlError('This DECIMAL has no valid size', at, 'Write DECIMAL(p,s) with p from 1 to 38 and s at most p.');
  }
  return { kind: 'decimal', precision, scale };
}
