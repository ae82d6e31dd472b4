import { SqlError } from '../error';
import { type Cursor, keyOf } from './cursor';
import { expression, valueExpression } from './expression';
import type { CallNode, Expression, FrameBound, Ordering, Window } from './tree';

type Invocation = Pick<CallNode, 'name' | 'args' | 'distinct' | 'ignoreNulls'>;

const TRIMS = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' };
const TAKES_UNIT = new Set(['timestampadd', 'timestampdiff', 'dateadd', 'date_add', 'datediff', 'date_diff']);

/** A function call with the clauses that may follow it. */
export function call(cursor: Cursor): Expression {
  const { text, at } = cursor.next();
  const invocation = cursor.bracketed(() => callArguments(cursor, text.toLowerCase()));
  let filter: Expression | undefined;
  if (cursor.accept('FILTER ( WHERE')) {
    filter = expression(cursor);
    cursor.expect(')');
  }
  const ignoreNulls = cursor.acceptAny('IGNORE NULLS', 'RESPECT NULLS') === 'IGNORE NULLS' || invocation.ignoreNulls;
  let over: CallNode['over'];
  if (cursor.accept('OVER')) over = cursor.sees('(') ? window(cursor) : cursor.name();
  return { node: 'call', ...invocation, ignoreNulls, filter, over, at };
}

function callArguments(cursor: Cursor, name: string): Invocation {
  if (cursor.sees(')')) return { name, args: [] };
  if (name === 'extract') {
    const { at } = cursor.peek();
    const field: Expression = { node: 'string', text: cursor.name(), at };
    cursor.expect('FROM');
    return { name, args: [field, valueExpression(cursor)] };
  }
  if (name === 'trim') return trimArguments(cursor);
  const distinct = cursor.accept('DISTINCT');
  const first = name === 'position' ? valueExpression(cursor) : expression(cursor);
  const args = [first];
  if (name === 'position' && cursor.accept('IN')) args.push(valueExpression(cursor));
  if ((name === 'substring' || name === 'substr') && cursor.accept('FROM')) {
    args.push(valueExpression(cursor));
    if (cursor.accept('FOR')) args.push(valueExpression(cursor));
  }
  while (cursor.accept(',')) args.push(expression(cursor));
  if (TAKES_UNIT.has(name) && args.length === 3 && first.node === 'column') {
    args[0] = { node: 'string', text: first.parts.join('.'), at: first.at };
  } else if (TAKES_UNIT.has(name) && args.length === 3) {
    throw new SqlError(`${name} needs a unit with no quotes`, first.at, `Write ${name}(DAY, ...).`);
  }
  if (cursor.sees('ORDER BY')) {
    throw cursor.unexpected(
      '")"',
      'Spark has no ORDER BY in a call. Write sort_array(collect_list(x)) or min_by(x, y).',
    );
  }
  return { name, args, distinct, ignoreNulls: cursor.accept('IGNORE NULLS') };
}

function trimArguments(cursor: Cursor): Invocation {
  const side = keyOf(cursor.peek(1)) === ')' ? undefined : cursor.acceptAny('BOTH', 'LEADING', 'TRAILING');
  const name = TRIMS[side ?? 'BOTH'];
  if (cursor.accept('FROM')) return { name, args: [valueExpression(cursor)] };
  const first = expression(cursor);
  if (cursor.sees(',')) throw cursor.unexpected('FROM', "Write trim(BOTH 'xy' FROM value) or btrim(value, 'xy').");
  return { name, args: cursor.accept('FROM') ? [first, valueExpression(cursor)] : [first] };
}

/** An ORDER BY clause, if one comes next. */
export function orderBy(cursor: Cursor): Ordering[] {
  if (!cursor.accept('ORDER BY')) return [];
  return cursor.list(() => {
    const by = expression(cursor);
    const descending = cursor.acceptAny('ASC', 'DESC') === 'DESC';
    const nulls = cursor.acceptAny('NULLS FIRST', 'NULLS LAST');
    return { by, descending, nullsFirst: nulls === undefined ? !descending : nulls === 'NULLS FIRST' };
  });
}

export function window(cursor: Cursor): Window {
  return cursor.bracketed(() => {
    const partitionBy = cursor.accept('PARTITION BY') ? cursor.list(() => expression(cursor)) : [];
    return { partitionBy, orderBy: orderBy(cursor), frame: frame(cursor) };
  });
}

function frame(cursor: Cursor): Window['frame'] {
  const unit = cursor.acceptAny('ROWS', 'RANGE');
  if (unit === undefined) return undefined;
  if (!cursor.accept('BETWEEN')) return { unit, from: frameBound(cursor), to: { side: 'CURRENT ROW' } };
  const from = frameBound(cursor);
  cursor.expect('AND');
  return { unit, from, to: frameBound(cursor) };
}

function frameBound(cursor: Cursor): FrameBound {
  const fixed = cursor.acceptAny('UNBOUNDED PRECEDING', 'UNBOUNDED FOLLOWING', 'CURRENT ROW');
  if (fixed !== undefined) return { side: fixed };
  const distance = valueExpression(cursor);
  const side = cursor.acceptAny('PRECEDING', 'FOLLOWING');
  if (side === undefined) throw cursor.unexpected('PRECEDING or FOLLOWING');
  return { side, distance };
}
