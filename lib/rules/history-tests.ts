/** Tests of a measure against those of earlier batches. */
import type { Fraction } from '../common/fraction';
import { counted } from '../common/words';
import type { AnomalyTest, Quantity } from '../spec/checks';
import { inZone } from '../spec/literals';
import { exact, isNear, toNumber } from './bounds';
import type { BatchFacts } from './kind';

/** `words` continues `The mean of amount is 12,`. */
export interface Finding {
  readonly outcome: 'pass' | 'fail' | 'skipped';
  readonly words: string;
}

type Show = (value: Fraction) => string;

export function changeFinding(value: Fraction, limit: Quantity, { history }: BatchFacts, show: Show): Finding {
  const previous = exact(history.find(({ published, measure }) => published && measure !== undefined)?.measure);
  if (!previous) return { outcome: 'skipped', words: 'and no earlier batch has been published to compare with' };
  // History keeps doubles, so the two are compared as such.
  return isNear(exact(toNumber(value)) ?? value, previous, limit)
    ? { outcome: 'pass', words: `which is within ${limit.text} of the previous ${show(previous)}` }
    : { outcome: 'fail', words: `but it must be within ${limit.text} of the previous ${show(previous)}` };
}

export function anomalyFinding(
  value: Fraction,
  test: AnomalyTest,
  tolerance: Quantity | undefined,
  facts: BatchFacts,
  show: Show,
): Finding {
  const weekdayOf = (instant: string): number => inZone(Date.parse(instant), facts.table.timeZone).getUTCDay();
  const baseline = facts.history
    .filter(({ published, outcome }) => published && (outcome === 'pass' || outcome === 'skipped'))
    .filter(({ at }) => !test.isWeekly || weekdayOf(at) === weekdayOf(facts.now))
    .flatMap(({ measure }) => exact(measure) ?? [])
    .slice(0, test.window);
  const batches = `${counted(baseline.length, 'earlier batch', 'earlier batches')}${test.isWeekly ? ' of this weekday' : ''}`;
  if (baseline.length < test.minHistory) {
    return { outcome: 'skipped', words: `and its baseline has ${batches}, of the ${test.minHistory} that it needs` };
  }
  const mean = baseline.reduce((sum, past) => sum.add(past)).div(baseline.length);
  const squares = baseline.map((past) => past.sub(mean).mul(past.sub(mean)));
  const deviation = Math.sqrt(toNumber(squares.reduce((sum, square) => sum.add(square)).div(baseline.length - 1)));
  const reach = exact(test.deviations * deviation) ?? mean.abs();
  const rounded = exact(toNumber(value)) ?? value;
  const usual = `the ${show(mean.sub(reach))} to ${show(mean.add(reach))} that ${batches} suggest`;
  return rounded.sub(mean).abs().lte(reach) || isNear(rounded, mean, tolerance)
    ? { outcome: 'pass', words: `which is in line with ${usual}` }
    : { outcome: 'fail', words: `which is outside ${usual}` };
}
