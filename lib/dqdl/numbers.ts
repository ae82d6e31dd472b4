import { closestWord, listed, quoted } from '../common/words';
import { Obstacle } from './obstacle';
import { printOperand } from './print-tree';
import type { DqdlNumber, DqdlOperator } from './tree';

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: readonly number[]): number => sum(values) / values.length;

const AGGREGATES: Readonly<Record<string, (values: readonly number[]) => number>> = {
  avg: mean,
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  median: (values) => mean(values.toSorted((a, b) => a - b).slice((values.length - 1) >> 1, (values.length >> 1) + 1)),
  std(values) {
    const centre = mean(values);
    return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  },
  sum,
};
const FUNCTIONS = ['last', 'index', 'abs', ...Object.keys(AGGREGATES)];

const ARITHMETIC = {
  '+': (left: number, right: number) => left + right,
  '-': (left: number, right: number) => left - right,
  '*': (left: number, right: number) => left * right,
  '/': (left: number, right: number) => left / right,
};

/** The earlier values of a measure, newest first, at most `count` of them. */
export type EarlierValues = (count: number) => readonly number[];

/** The value of an operand. With no history, `last(k)` is 0, as in Glue. */
export function numberOf(operand: DqdlNumber, earlier: EarlierValues): number {
  const [value, ...more] = valuesOf(operand, earlier);
  if (value !== undefined && more.length === 0) return value;
  const text = printOperand(operand);
  throw new Obstacle('fail', `${text} is several numbers, where one is needed.`, `Write avg(${text}) or the like.`);
}

/** How many earlier values the operands read. It throws if no history could make sense of them. */
export function historyDepth(operands: readonly DqdlNumber[]): number {
  let depth = 0;
  for (const operand of operands) {
    numberOf(operand, (count) => {
      depth = Math.max(depth, count);
      return new Array<number>(count).fill(1);
    });
  }
  return depth;
}

/** Glue keeps this many statistics for an account. */
const MOST_EARLIER_VALUES = 100_000;

function valuesOf(operand: DqdlNumber, earlier: EarlierValues): readonly number[] {
  if (operand.kind === 'number') return [Number(operand.digits)];
  if (operand.kind === 'null') throw new Obstacle('fail', 'NULL is not a number.', 'Compare with a number.');
  if (operand.kind === 'arithmetic') {
    return [ARITHMETIC[operand.operator](numberOf(operand.left, earlier), numberOf(operand.right, earlier))];
  }
  const { name, operands } = operand;
  const [first, second] = operands;
  if (!FUNCTIONS.includes(name)) {
    const closest = closestWord(name, FUNCTIONS);
    const fix = closest === undefined ? `It knows ${listed(FUNCTIONS)}.` : `Did you mean ${closest}?`;
    // A slip must not switch a rule off. Any other name may be one that Glue knows.
    throw new Obstacle(
      closest === undefined ? 'skipped' : 'error',
      `Assay does not know the function ${quoted(name)}.`,
      fix,
    );
  }
  if (name === 'last' && !second) {
    const count = first ? numberOf(first, earlier) : 1;
    if (Number.isInteger(count) && count > 0 && count <= MOST_EARLIER_VALUES) {
      const values = earlier(count);
      return values.length > 0 ? values : [0];
    }
  }
  if (name === 'abs' && first && !second) return valuesOf(first, earlier).map(Math.abs);
  if (name === 'index' && first && second && operands.length === 2) {
    const value = valuesOf(first, earlier)[numberOf(second, earlier)];
    if (value !== undefined) return [value];
    throw new Obstacle('fail', `${printOperand(operand)} asks for a run that there is no measure of.`);
  }
  const aggregate = AGGREGATES[name];
  if (aggregate && first) return [aggregate(operands.flatMap((each) => valuesOf(each, earlier)))];
  const fix = 'Write it like avg(last(5)), abs(last()) or index(last(5), 0).';
  throw new Obstacle('fail', `${printOperand(operand)} has the wrong arguments.`, fix);
}

/** Whether a value meets a condition. `between` leaves out both ends, and equality has no tolerance. */
export function holds(value: number, operator: DqdlOperator, operands: readonly number[]): boolean {
  const [first = NaN, second = NaN] = operands;
  switch (operator) {
    case '>':
      return value > first;
    case '>=':
      return value >= first;
    case '<':
      return value < first;
    case '<=':
      return value <= first;
    case 'between':
      return value > first && value < second;
    case 'not between':
      return value <= first || value >= second;
    default:
      return operands.includes(value) !== isNegation(operator);
  }
}

/** Whether the operator says "none of these". */
export function isNegation(operator: DqdlOperator): boolean {
  return operator === '!=' || operator === 'not in';
}
