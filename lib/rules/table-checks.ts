import { counted, formatCount } from '../common/words';
import { inUtc } from '../spec/literals';
import { identifier } from '../sql/quote';
import { boundsInWords, exceeds, limitsOf } from './bounds';
import type { TableKind } from './kind';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

export const rowCount: TableKind<'rowCount'> = {
  expectation: ({ bounds }) => `the number of rows must be ${boundsInWords(bounds)}`,
  measure: () => 'count(*)',
  judge({ bounds }, measured) {
    const rows = Number(measured);
    const passes = limitsOf(bounds).every(({ holds, limit }) => holds(rows, limit));
    const message = `${counted(rows, 'row')}, ${passes ? 'which is' : 'but there must be'} ${boundsInWords(bounds)}.`;
    return { outcome: passes ? 'pass' : 'fail', measure: rows, message };
  },
  dqdl: ({ bounds }, context) =>
    limitsOf(bounds).map(({ operator, limit }) => `RowCount ${operator} ${limit}${context.where()}`),
};

export const fresh: TableKind<'fresh'> = {
  expectation: ({ column, within }) => `the newest ${column.name} must be no older than ${within}`,
  measure: ({ column }) => `max(${identifier(column.name)})`,
  judge({ column, within, milliseconds }, newest, { now, timeZone }) {
    if (newest === null) return { outcome: 'fail', message: `No row has a ${column.name}, so nothing is fresh.` };
    // A date counts from the start of its day in the spec's zone.
    const instant = column.type === 'date' ? (inUtc(newest, timeZone) ?? newest) : newest;
    const age = Date.parse(now) - Date.parse(`${instant.replace(' ', 'T')}Z`);
    const passes = age <= milliseconds;
    const message = `The newest ${column.name} is ${newest}, ${ageInWords(age)}; the limit is ${within}.`;
    return { outcome: passes ? 'pass' : 'fail', measure: age / HOUR, message };
  },
  dqdl: () => ({ reason: "It is about the newest row at the time of the run, and Glue's DataFreshness is about all." }),
};

function ageInWords(age: number): string {
  if (age < 0) return 'in the future';
  const [unit, name] = age < 2 * HOUR ? [MINUTE, 'minute'] : age < 3 * DAY ? [HOUR, 'hour'] : [DAY, 'day'];
  return `${counted(Math.floor(age / unit), name)} old`;
}

export const failedRows: TableKind<'failedRows'> = {
  expectation: ({ limit }) => `at most ${limit.text} of the rows may be quarantined or dropped by rules`,
  measure: () => undefined,
  judge({ limit }, _measured, { judgedRows, removedRows }) {
    if (judgedRows === 0 && !('rows' in limit)) return { outcome: 'skipped', message: 'There are no rows.' };
    const found = `${formatCount(removedRows)} of ${counted(judgedRows, 'row')} were quarantined or dropped`;
    return exceeds(limit, removedRows, judgedRows)
      ? { outcome: 'fail', measure: removedRows, message: `${found}, which is above the haltAbove of ${limit.text}.` }
      : { outcome: 'pass', measure: removedRows, message: `${found}; the limit is ${limit.text}.` };
  },
  dqdl: () => [],
};
