import { isTemporal } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { type Sample, type Suggestion, allPresent, share, sqlName, subject } from './sample';
import { naming } from './vocabulary';

const isPlanned = naming(`due required expected estimated planned scheduled expiry expiration expires end until next
  deadline effective start promised limit renewal termination`);
const isEvent = naming(`created updated modified ordered order invoice purchase purchased paid payment shipped delivered
  received reported posted registered signup signed transaction sold sale birth dob generation approved logged`);

/** The steps of a thing's life. A date is compared with the latest step before its own. */
const STEPS = [
  naming('birth birthday birthdate dob'),
  naming(`start begin from effective created opened order ordered purchase purchased placed issued invoice hire hired
    reported pickup checkin admission departure`),
  naming(`end until to expiry expiration expires due required updated modified closed resolved ship shipped delivered
    delivery approved completed finished termination payment dropoff checkout discharge`),
];

const ENOUGH_PAIRS = 20;
const MOST_FAILING = 0.01;

export async function timeRules(sample: Sample, now: Date): Promise<Suggestion[]> {
  const times = sample.columns.filter((column) => isTemporal(column.type) && column.distinct > 0);
  const suggestions: (Suggestion | undefined)[] = [];
  for (const column of times) suggestions.push(pastRule(sample, column, now), await orderRule(sample, column, times));
  return suggestions.filter((suggestion) => suggestion !== undefined);
}

function pastRule(sample: Sample, column: ColumnProfile, now: Date): Suggestion | undefined {
  const { name, maximum: max = '' } = column;
  if (!isEvent(name) || isPlanned(name) || max.slice(0, 10) > now.toISOString().slice(0, 10)) return undefined;
  const values = sample.valuesIn(column);
  return {
    name: `${subject(column)}_not_in_future`,
    // The files' time zone is not known.
    rule: { column: name, notInFuture: '1d', action: 'mark' },
    evidence: `It is named as something that has happened, and this held for ${share(values, values, 'value')}.`,
  };
}

async function orderRule(
  sample: Sample,
  later: ColumnProfile,
  times: readonly ColumnProfile[],
): Promise<Suggestion | undefined> {
  const stepOf = ({ name }: ColumnProfile): number => STEPS.findLastIndex((isStep) => isStep(name));
  const before = times.filter(
    (column) => column.type === later.type && stepOf(column) >= 0 && stepOf(column) < stepOf(later),
  );
  for (const earlier of before.toSorted((a, b) => stepOf(b) - stepOf(a)).slice(0, 3)) {
    const [pairs = 0, inOrder = 0] = await sample.measure([
      `count(*) FILTER (${allPresent([earlier, later])})`,
      `count(*) FILTER (${sqlName(later)} >= ${sqlName(earlier)})`,
    ]);
    if (pairs < ENOUGH_PAIRS || pairs - inOrder > MOST_FAILING * pairs) continue;
    return {
      name: `${subject(later)}_after_${subject(earlier)}`,
      rule: { column: later.name, atLeast: { column: earlier.name }, action: 'mark' },
      evidence: `The names suggest this order, and it held in ${share(inOrder, pairs, 'row')} with both.`,
    };
  }
  return undefined;
}
