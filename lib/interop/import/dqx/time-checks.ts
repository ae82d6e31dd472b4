/** DQX's checks of a date or time against the clock or another column. */
import type { RuleSpec } from '../../../spec/rule-types';
import { type Call, type CheckFunction, subject } from './call';
import { valueOf } from './operands';
import { negated } from './value-checks';

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

function clock({ args, scope }: Call, key: string): string {
  return args.has(key) ? valueOf(args.value(key), scope).sql('time') : 'now()';
}

function offsetOf({ args, differs }: Call): number {
  const [, amount, unit = ''] = /^(\d+) ?([smhd])$/.exec(String(args.optional('offset'))) ?? [];
  if (amount === undefined) return args.number('offset', 0);
  const seconds = Number(amount) * (SECONDS[unit] ?? 1);
  differs(`DQX wants "offset" as a number of seconds. It is taken for ${seconds}.`);
  return seconds;
}

function shifted(time: string, amount: number, unit: string): string {
  return amount === 0 ? time : `${time} ${amount < 0 ? '-' : '+'} INTERVAL ${Math.abs(amount)} ${unit}`;
}

function olderThan({ args }: Call, earlier: string, later: string): RuleSpec {
  return negated({ sql: `datediff(${later}, ${earlier}) >= ${args.number('days', 0)}` }, args.flag('negate'));
}

export const TIME_CHECKS: Readonly<Record<string, CheckFunction>> = {
  is_not_in_future: (call) => ({
    sql: `${subject(call).sql('time')} <= ${shifted(clock(call, 'curr_timestamp'), offsetOf(call), 'SECONDS')}`,
  }),
  is_not_in_near_future(call) {
    const [time, now] = [subject(call).sql('time'), clock(call, 'curr_timestamp')];
    return { sql: `${time} <= ${now} OR ${time} >= ${shifted(now, offsetOf(call), 'SECONDS')}` };
  },
  is_older_than_n_days: (call) => olderThan(call, subject(call).sql('time'), clock(call, 'curr_date')),
  is_older_than_col2_for_n_days: (call) =>
    olderThan(call, subject(call, 'column1').sql('time'), subject(call, 'column2').sql('time')),
  is_data_fresh: (call) => ({
    sql: `${subject(call).sql('time')} >= ${shifted(clock(call, 'base_timestamp'), -call.args.number('max_age_minutes'), 'MINUTES')}`,
  }),
};
