/** Whether one version of a rule fails more than another. What cannot be proved either way is `other`. */
import { printRule } from '../../dqdl/print-tree';
import type { DqdlRule } from '../../dqdl/tree';
import { COMPARISONS } from '../../rules/bounds';
import type { Duration, Quantity, RowCheck, TableCheck } from '../../spec/checks';
import { compareLiterals, plainDigits } from '../../spec/literals';
import type { Column, Rule } from '../../spec/model';
import type { Bounds } from '../../spec/rule-types';
import { type Pair, both, matchByName } from './change';
import { codeDiffers, differs } from './meaning';

export type Shift = 'tighter' | 'looser' | 'other';

type Check = RowCheck | TableCheck;
type Limit = Quantity | Duration | number | string;
type Comparer = (values: Pair<never>, checks: Pair<Check>) => Shift[];

const REVERSED = { tighter: 'looser', looser: 'tighter', other: 'other' } as const;

/** A `where` changes what these compare a row with, so a narrower one may fail more. */
const ABOUT_OTHER_ROWS: readonly Check['kind'][] = ['unique', 'ordered', 'noOutlier', 'followsTrend', 'dqdlRows'];

/** Negative when the first is less. A share and a count have no order. */
function orderOf({ before, after }: Pair<Limit>, column?: Column): number | undefined {
  if (typeof before === 'string' && typeof after === 'string')
    return compareLiterals(before, after, column?.type ?? 'double');
  if (typeof before === 'number' && typeof after === 'number') return before - after;
  if (typeof before !== 'object' || typeof after !== 'object') return undefined;
  if ('milliseconds' in before && 'milliseconds' in after) return before.milliseconds - after.milliseconds;
  if (!('digits' in before && 'digits' in after) || before.isShare !== after.isShare) return undefined;
  return compareLiterals(before.digits, after.digits, 'double');
}

/** For a limit that lets more through as it grows. `absent` says what it is to have none. */
export function allowanceShift({ before, after }: Pair<Limit | undefined>, absent?: 'all' | 'none'): Shift[] {
  if (before === undefined && after === undefined) return [];
  if (before === undefined || after === undefined) {
    if (absent === undefined) return ['other'];
    return [(before === undefined) === (absent === 'all') ? 'tighter' : 'looser'];
  }
  const order = orderOf({ before, after });
  return order === undefined ? ['other'] : order === 0 ? [] : [order < 0 ? 'looser' : 'tighter'];
}

function boundsShift(bounds: Pair<Bounds<Limit>>, checks?: Pair<Check>): Shift[] {
  const columns = checks && both(checks, (check) => ('column' in check ? check.column : undefined));
  const column = checks?.after.kind === 'length' ? undefined : columns?.after;
  if (column && kindOfValue(column) !== kindOfValue(columns?.before)) return ['other'];
  return (
    [
      ['above', 'atLeast', 1],
      ['below', 'atMost', -1],
    ] as const
  ).flatMap(([open, closed, sign]): Shift[] => {
    const { before, after } = both(bounds, (side) => side[open] ?? side[closed]);
    if (before === undefined || after === undefined) return allowanceShift({ before, after }, 'all');
    const order = orderOf({ before, after }, column);
    if (order === undefined) return ['other'];
    const opens = Number(bounds.before[open] !== undefined) - Number(bounds.after[open] !== undefined);
    const slack = order * sign || opens;
    return slack === 0 ? [] : [slack > 0 ? 'looser' : 'tighter'];
  });
}

/** A measure is compared with 5% as it is with 0.05. */
function asDigits(bounds: Bounds<Quantity>): Bounds<string> {
  return Object.fromEntries(
    (Object.keys(COMPARISONS) as (keyof Bounds<never>)[]).map((name) => [name, bounds[name]?.digits]),
  );
}

function kindOfValue(column: Column | undefined): string {
  return column?.type === 'date' || column?.type === 'timestamp' ? column.type : 'number';
}

/** For a list of what is allowed. */
function choicesShift({ before, after }: Pair<unknown>): Shift[] {
  if (!Array.isArray(before) || !Array.isArray(after)) return ['other'];
  const lacks = (list: unknown[], items: unknown[]): boolean => items.some((item) => !list.includes(item));
  return [...(lacks(after, before) ? ['tighter' as const] : []), ...(lacks(before, after) ? ['looser' as const] : [])];
}

const demandsShift = (lists: Pair<unknown>): Shift[] => choicesShift(lists).map((shift) => REVERSED[shift]);
const demandShift = ({ after }: Pair<unknown>): Shift[] => [after ? 'tighter' : 'looser'];
const allowing = (limits: Pair<Limit | undefined>): Shift[] => allowanceShift(limits);
const allowingNone = (limits: Pair<Limit | undefined>): Shift[] => allowanceShift(limits, 'none');

/** For a rule that compares a metric with fixed numbers. */
function dqdlShift(rules: Pair<DqdlRule>): Shift[] {
  const parts = both(rules, (rule) => {
    if (rule.kind !== 'simple' || rule.condition?.on !== 'number' || rule.threshold) return undefined;
    const { operator, operands } = rule.condition;
    const digits = operands.flatMap((operand) => (operand.kind === 'number' && plainDigits(operand.digits)) || []);
    const name = Object.entries(COMPARISONS).find(([, comparison]) => comparison.operator === operator)?.[0];
    const names = operator === 'between' ? ['above', 'below'] : name === undefined ? [] : [name];
    if (names.length === 0 || digits.length !== names.length) return undefined;
    const bounds: Bounds<string> = Object.fromEntries(names.map((bound, n) => [bound, digits[n]]));
    return { subject: printRule({ ...rule, condition: undefined }), bounds };
  });
  if (!parts.before || parts.before.subject !== parts.after?.subject) return ['other'];
  return boundsShift({ before: parts.before.bounds, after: parts.after.bounds });
}

/** The fields of each kind of check whose changes have a direction. */
const COMPARERS: Readonly<Partial<Record<Check['kind'], Readonly<Record<string, Comparer>>>>> = {
  range: { bounds: boundsShift },
  length: { bounds: boundsShift },
  extreme: { bounds: boundsShift },
  measure: {
    // Limits turn `against` from a match into a ratio.
    bounds: (bounds, { after }) =>
      'against' in after && after.against ? ['other'] : boundsShift(both(bounds, asDigits)),
    tolerance: allowing,
    changeWithin: (limits) => allowanceShift(limits, 'all'),
  },
  compare: { tolerance: allowingNone },
  oneOf: { values: choicesShift },
  mostCommon: { values: choicesShift },
  notBlank: { placeholders: demandsShift },
  covers: { expected: demandsShift },
  notInFuture: { allowance: allowingNone },
  noOutlier: { deviations: allowing },
  followsTrend: { within: allowing },
  fresh: { within: allowing },
  drift: { atMost: allowing },
  reconcile: { tolerance: allowing },
  failedRows: { limit: allowing },
  hasColumns: { exactly: demandShift, inOrder: demandShift },
  dqdl: { rule: dqdlShift },
  dqdlRows: { rule: dqdlShift },
};

function checkShifts(checks: Pair<Check>): Shift[] {
  if (checks.before.kind !== checks.after.kind) return ['other'];
  const fields = both(checks, (check) => new Map<string, unknown>(Object.entries(check)));
  return [...new Set([...fields.before.keys(), ...fields.after.keys()])].flatMap((key): Shift[] => {
    const values = both(fields, (own) => own.get(key));
    if (key === 'module' && codeDiffers(values as Pair<string>)) return ['other'];
    if (!differs(values, key)) return [];
    return COMPARERS[checks.after.kind]?.[key]?.(values as Pair<never>, checks) ?? ['other'];
  });
}

/** How what a rule demands has shifted, whatever happens when it fails. Empty if it has not. */
export function demandShifts(rules: Pair<Rule>): Shift[] {
  const { before, after } = rules;
  const wheres = both(rules, ({ where }) => where);
  const movesLayer: Shift[] = before.layer === after.layer || after.implicit ? [] : ['other'];
  if (before.level === 'table' || after.level === 'table') {
    if (before.level !== 'table' || after.level !== 'table') return ['other'];
    const picksOthers = differs(wheres, 'where') || before.scope !== after.scope;
    return [
      ...movesLayer,
      ...(picksOthers ? ['other' as const] : []),
      ...checkShifts({ before: before.check, after: after.check }),
    ];
  }
  if (Boolean(before.negate) !== Boolean(after.negate)) return ['other'];
  const rows = { before, after };
  const { kept, removed, added } = matchByName(
    both(rows, ({ checks }) =>
      checks.map((check) => ({ check, name: check.kind + ('comparison' in check ? check.comparison : '') })),
    ),
  );
  const own: Shift[] = [
    ...kept.flatMap((pair) => checkShifts(both(pair, ({ check }) => check))),
    ...removed.map(() => 'looser' as const),
    ...added.map(() => 'tighter' as const),
  ];
  const presence = (values: Pair<unknown>, key: string, ifAdded: Shift): Shift[] => {
    if (!differs(values, key)) return [];
    return [values.before && values.after ? 'other' : values.after ? ifAdded : REVERSED[ifAdded]];
  };
  const isOfOwnValues = after.checks.every(({ kind }) => !ABOUT_OTHER_ROWS.includes(kind));
  return [
    ...movesLayer,
    ...(after.negate ? own.map((shift) => REVERSED[shift]) : own),
    ...presence(wheres, 'where', isOfOwnValues ? 'looser' : 'other'),
    ...presence(
      both(rows, ({ nullFails }) => nullFails),
      '',
      'tighter',
    ),
    ...presence(
      both(rows, ({ failsGroup }) => failsGroup),
      'failsGroup',
      'tighter',
    ),
  ];
}
