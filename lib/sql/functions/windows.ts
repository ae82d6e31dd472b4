import { commonKind, sqlList, type Value } from '../duckdb/value';
import { type Call, contextual, custom, type Family, type Form, type Result } from './define';

const MAX_INT = 2 ** 31 - 1;

function ranking(name: string, result: Result): Form {
  return { ...contextual([], result, (call) => call.applied(name, '')), role: 'window' };
}

/** A form that gives the value of another row. */
function picking(count: number, translate: (call: Call) => Value): Form {
  return { ...custom(count, count, translate), role: 'window', skipsNulls: true };
}

function pick(call: Call, name: string, args: readonly Value[], ignoreNulls = call.node.ignoreNulls): Value {
  return {
    sql: call.applied(name, sqlList(args) + (ignoreNulls === true ? ' IGNORE NULLS' : '')),
    kind: call.arg(0).kind,
  };
}

function neighbour(name: string): Form[] {
  return [1, 2, 3].map((count) =>
    picking(count, (call) => {
      if (count > 1) call.integer(1, 0, MAX_INT);
      return { ...pick(call, name, call.args), kind: commonKind(call.args.filter((_, index) => index !== 1)) };
    }),
  );
}

function edge(name: string): Form[] {
  return [
    picking(1, (call) => pick(call, name, call.args)),
    picking(2, (call) => pick(call, name, [call.arg(0)], call.flag(1))),
  ];
}

export const WINDOWS: Family = {
  row_number: ranking('row_number', 'int'),
  rank: ranking('rank', 'int'),
  dense_rank: ranking('dense_rank', 'int'),
  percent_rank: ranking('percent_rank', 'double'),
  cume_dist: ranking('cume_dist', 'double'),
  ntile: {
    ...contextual(['any'], 'int', (call) => call.applied('ntile', String(call.integer(0, 1, MAX_INT)))),
    role: 'window',
  },
  lag: neighbour('lag'),
  lead: neighbour('lead'),
  'first_value first': edge('first_value'),
  'last_value last': edge('last_value'),
  nth_value: picking(2, (call) => {
    call.integer(1, 1, MAX_INT);
    return pick(call, 'nth_value', call.args);
  }),
};
