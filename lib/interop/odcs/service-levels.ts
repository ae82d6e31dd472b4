/** The two service levels that a spec can keep watch on: how old the newest row is, and how often files come. */
import type { Duration } from '../../spec/checks';
import type { Origin } from '../import/ledger';
import { NotCarried } from '../import/not-carried';
import type { Part } from './part';
import { type KnownColumn, type KnownTable, called, referredTo } from './tables';

export interface ServiceLevel {
  readonly origin: Origin;
  readonly table: KnownTable;
  /** Present for freshness, and absent for a frequency. */
  readonly column?: KnownColumn;
  readonly duration: string;
  readonly description?: string;
}

const SECONDS = { w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 };
const UNITS: readonly (readonly [RegExp, number, string])[] = [
  [/^(s|secs?|seconds?)$/, 1, 's'],
  [/^(m|mins?|minutes?)$/, 1, 'm'],
  [/^(h|hrs?|hours?|hourly)$/, 1, 'h'],
  [/^(d|days?|daily)$/, 1, 'd'],
  [/^(w|wks?|weeks?|weekly)$/, 1, 'w'],
  // The longest month and year, so that nothing which keeps the promise is late.
  [/^(mo|months?|monthly)$/, 31, 'd'],
  [/^(y|yrs?|years?|yearly)$/, 366, 'd'],
];
const ISO_DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/i;
const ISO_SECONDS = [366 * SECONDS.d, 31 * SECONDS.d, ...Object.values(SECONDS)];
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^timeofavailability$/, 'For a daily deadline, set "expected.by" on the dataset, in the time zone of the spec.'],
  [/^(retention|re)$/, 'Assay deletes no rows by their age.'],
];

export function readServiceLevels(contract: Part, tables: readonly KnownTable[]): ServiceLevel[] {
  const usual = contract.text('slaDefaultElement');
  return contract.children('slaProperties').flatMap((part) => {
    part.skip('id', 'unit');
    const property = part.text('property')?.toLowerCase() ?? '';
    const elements = (part.text('element') ?? usual)?.split(',').map((element) => element.trim());
    const read = (): ServiceLevel[] => {
      const isFreshness = /^(freshness|latency|ly)$/.test(property);
      if (!isFreshness && !/^(frequency|fy)$/.test(property)) {
        const advice = ADVICE.find(([pattern]) => pattern.test(property))?.[1] ?? 'Keep the contract for it.';
        throw new NotCarried(`Only freshness, latency and frequency are carried over. ${advice}`);
      }
      const common = { origin: part.origin(), duration: durationOf(part) };
      if (!isFreshness) {
        const owners = elements?.map((element) => called(tables, element) ?? columnAt(element, tables)[0]);
        return (owners ?? tables.filter(({ layer }) => layer === 'silver')).map((table) => ({ ...common, table }));
      }
      const description = part.text('description');
      if (!elements) throw new NotCarried('It names no time to judge. Add an "element" such as orders.ordered_at.');
      return elements
        .map((element) => columnAt(element, tables))
        .map(([table, column]) => ({ ...common, table, column, description }));
    };
    const levels = part.losses.attempt(part.origin(), read);
    if (!levels) part.skip();
    return levels ?? [];
  });
}

/** With a single object, an element may leave out its name. */
function columnAt(element: string, tables: readonly KnownTable[]): [KnownTable, KnownColumn] {
  const [only] = tables;
  const column = tables.length === 1 && only ? called(only.columns, element) : undefined;
  return only && column ? [only, column] : referredTo(element, tables);
}

function durationOf(part: Part): string {
  const value = part.text('value')?.trim() ?? '';
  const [, ...counts] = ISO_DURATION.exec(value) ?? [];
  const seconds = counts.reduce(
    (sum, count: string | undefined, n) => sum + Number(count ?? 0) * (ISO_SECONDS[n] ?? 0),
    0,
  );
  const [unit, size] = Object.entries(SECONDS).find(([, each]) => seconds % each === 0) ?? ['s', 1];
  if (seconds > 0) return `${seconds / size}${unit}`;
  const [, amount = '1', word = ''] = /^(\d+(?:\.\d+)?)? *([a-z]*)$/.exec(value.toLowerCase()) ?? [];
  const known = UNITS.find(([pattern]) => pattern.test(word || (part.text('unit')?.toLowerCase() ?? '')));
  if (known && /^[\d. a-z]+$/i.test(value)) return `${Number(amount) * known[1]}${known[2]}`;
  throw new NotCarried('This is not a length of time. Give a number and a "unit" such as h or d, or write PT6H.');
}

/** The fields of a service level for a length of time. Some tools know neither weeks nor seconds. */
export function serviceLevelValue({ text }: Pick<Duration, 'text'>): { value: number; unit: string } | undefined {
  const [, value, unit] = /^([1-9]\d*|\d+\.\d*[1-9])([smhdw])$/.exec(text) ?? [];
  return unit === undefined ? undefined : { value: Number(value), unit };
}
