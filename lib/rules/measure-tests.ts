/** What is demanded of a measure: in words, in SQL, and as a verdict on its value. */
import { Fraction } from '../common/fraction';
import { listed } from '../common/words';
import type { MeasureCheck } from '../spec/checks';
import { qualifiedName } from '../spec/user-sql';
import { boundsInWords, exact, exactOf, isNear, isWithin, numberInWords, withinSql } from './bounds';
import { type Finding, anomalyFinding, changeFinding } from './history-tests';
import type { BatchFacts } from './kind';
import { type MeasureSql, isShare } from './measures';

export function limitsInWords({ bounds, equals, tolerance }: MeasureCheck): string {
  const equality = equals && `${tolerance ? `within ${tolerance.text} of` : 'exactly'} ${equals.text}`;
  return listed([boundsInWords(bounds), equality ?? ''].filter((words) => words !== ''));
}

/** The limits as SQL. They are multiplied by the divisor, so that nothing is rounded. */
export function limitsSql({ bounds, equals, tolerance }: MeasureCheck, { value, per }: MeasureSql): string {
  const scaled = (digits: string): string => (per === undefined ? digits : `${digits} * ${per}`);
  const reach =
    equals && tolerance
      ? exactOf(tolerance)
          .mul(tolerance.isShare ? exactOf(equals).abs() : 1)
          .toString(80)
      : '0';
  const conditions = [
    withinSql(value, bounds, ({ digits }) => scaled(digits)),
    equals ? `abs(${value} - (${scaled(equals.digits)})) <= ${scaled(reach)}` : '',
  ];
  return conditions.filter((condition) => condition !== '').join(' AND ');
}

export function quotient(value: string | null | undefined, per: string | null | undefined): Fraction | undefined {
  const divisor = exact(per);
  return divisor && !divisor.equals(0) ? exact(value)?.div(divisor) : undefined;
}

/** The worst of the findings on a value. Its `words` continue `The mean of amount `. */
export function judgeValue(
  check: MeasureCheck,
  value: Fraction,
  other: Fraction | undefined,
  facts: BatchFacts,
): Finding {
  const show = (number: Fraction): string => numberInWords(number, isShare(check.measure));
  const findings = [
    ...(check.against ? [againstFinding(check, value, other, show)] : limitsFinding(check, value)),
    ...(check.changeWithin ? [changeFinding(value, check.changeWithin, facts, show)] : []),
    ...(check.anomaly ? [anomalyFinding(value, check.anomaly, check.tolerance, facts, show)] : []),
  ];
  const outcome =
    (['fail', 'skipped'] as const).find((worst) => findings.some((each) => each.outcome === worst)) ?? 'pass';
  const words = findings.filter((each) => each.outcome === outcome).map((each) => each.words);
  return { outcome, words: `is ${show(value)}, ${words.join(', and ')}` };
}

function meetsLimits({ bounds, equals, tolerance }: MeasureCheck, value: Fraction): boolean {
  return isWithin(value, bounds) && (!equals || isNear(value, exactOf(equals), tolerance));
}

function finding(passes: boolean, demand: string): Finding {
  return passes
    ? { outcome: 'pass', words: `which is ${demand}` }
    : { outcome: 'fail', words: `but it must be ${demand}` };
}

function limitsFinding(check: MeasureCheck, value: Fraction): Finding[] {
  return limitsInWords(check) === '' ? [] : [finding(meetsLimits(check, value), limitsInWords(check))];
}

function againstFinding(
  check: MeasureCheck,
  value: Fraction,
  other: Fraction | undefined,
  show: (value: Fraction) => string,
): Finding {
  const table = check.against ? qualifiedName(check.against.table) : '';
  if (!other) return { outcome: 'fail', words: `but ${table} has no value to compare with` };
  const [limits, theirs] = [limitsInWords(check), `the ${show(other)} of ${table}`];
  if (limits === '') {
    return finding(
      isNear(value, other, check.tolerance),
      `${check.tolerance ? `within ${check.tolerance.text} of` : 'equal to'} ${theirs}`,
    );
  }
  // Nothing against nothing counts as the same.
  const ratio = other.equals(0) ? (value.equals(0) ? new Fraction(1) : undefined) : value.div(other);
  return finding(ratio !== undefined && meetsLimits(check, ratio), `${limits} times ${theirs}`);
}
