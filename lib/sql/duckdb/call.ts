import { counted, listed } from '../../common/words';
import { type Position, SqlError, unsupported } from '../error';
import { functionNamed } from '../functions';
import { Call, type Form } from '../functions/define';
import type { CallNode, FrameBound, Ordering, Window } from '../syntax/tree';
import { translate } from './expression';
import type { Scope } from './scope';
import { sqlList, type Value } from './value';

type Located = CallNode & { readonly at: Position };

/** DuckDB puts NULLs last whatever the direction, so their place is always spelt out. */
export function direction({ descending, nullsFirst }: Ordering): string {
  return `${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

function windowText({ partitionBy, orderBy, frame }: Window, scope: Scope): string {
  const bound = ({ side, distance }: FrameBound): string =>
    distance ? `${translate(distance, scope).sql} ${side}` : side;
  const order = orderBy.map((item) => `${translate(item.by, scope).sql} ${direction(item)}`);
  const clauses = [
    partitionBy.length > 0 && `PARTITION BY ${sqlList(partitionBy.map((key) => translate(key, scope)))}`,
    order.length > 0 && `ORDER BY ${order.join(', ')}`,
    frame && `${frame.unit} BETWEEN ${bound(frame.from)} AND ${bound(frame.to)}`,
  ];
  return clauses.filter(Boolean).join(' ');
}

function windowOf({ over, at }: Located, scope: Scope): Window | undefined {
  if (typeof over !== 'string') return over;
  const window = scope.windows?.get(over);
  if (!window) throw new SqlError(`There is no window ${over}`, at, `Define it: WINDOW ${over} AS (...).`);
  return window;
}

function formFor({ name, args, at }: Located): Form {
  const forms = functionNamed(name, at);
  const form = forms.find(({ min, max }) => args.length >= min && args.length <= max);
  if (form) return form;
  const counts = forms.map(({ min, max }) => (max === Infinity ? `${min} or more` : String(min)));
  const takes = `${listed(counts, 'or')} argument${counts.join() === '1' ? '' : 's'}`;
  throw unsupported(`${name} with ${counted(args.length, 'argument')}`, at, `Give it ${takes}.`);
}

/** Refuses what Spark refuses, even where DuckDB would run it. */
function checkClauses(node: Located, form: Form, window: Window | undefined): void {
  const refuse = (cause: string, fix: string): never => {
    throw new SqlError(`${node.name} ${cause}`, node.at, fix);
  };
  const filtered = node.distinct === true || node.filter !== undefined;
  if (form.role === 'scalar' && window) refuse('cannot have OVER', 'Put OVER after an aggregate or window function.');
  if (filtered && form.role !== 'aggregate') refuse('cannot have DISTINCT or FILTER', 'Remove it.');
  if (filtered && window) refuse('cannot have DISTINCT or FILTER with OVER', 'Use CASE WHEN, or a subquery.');
  if (node.ignoreNulls === true && form.skipsNulls !== true) refuse('cannot have IGNORE NULLS', 'Remove it.');
  if (form.role === 'window' && !window?.orderBy.length) {
    refuse('needs an order', 'Add OVER (ORDER BY ...). In a group, use min_by, max_by or any_value.');
  }
}

export function translateCall(node: Located, scope: Scope): Value {
  const form = formFor(node);
  const window = windowOf(node, scope);
  checkClauses(node, form, window);
  const { findings } = scope;
  if (!scope.inSubquery && window) findings.hasWindow = true;
  if (!scope.inSubquery && !window && form.role === 'aggregate') findings.hasAggregate = true;
  const inner =
    form.role === 'aggregate' ? { ...scope, outputs: undefined, groupKeys: window && scope.groupKeys } : scope;
  const [first] = node.args;
  const countsRows = node.name === 'count' && node.args.length === 1 && first?.node === 'star' && !first.parts.length;
  if (countsRows && node.distinct === true) throw unsupported('count(DISTINCT *)', node.at, 'List the columns.');
  const args = countsRows ? [{ sql: '*', kind: 'unknown' } as const] : node.args.map((arg) => translate(arg, inner));
  const filter = node.filter && translate(node.filter, inner).sql;
  return form.translate(new Call(node, args, scope, { filter, over: window && windowText(window, scope) }));
}
