/** Draws numbers, dates and times. */
import type { RowCheck } from '../../../spec/checks';
import { isTemporal } from '../../../spec/column-type';
import { dayIn, inUtc } from '../../../spec/literals';
import type { Column } from '../../../spec/model';
import type { Bounds } from '../../../spec/rule-types';
import type { Setting } from '../setting';
import type { Candidates, Traits } from './drawer';
import { type Grid, type Span, greatest, gridOf, least, overlap } from './grid';
import { plausibleAges, plausibleNumbers } from './plausible';
import type { Random } from './random';
import { spellingOf } from './spelling';
import { boundsOf } from './tests';

/** After this many attempts, plausible values give way to any that the limits allow. */
const PLAUSIBLE_ATTEMPTS = 4;
const FEW_VALUES = 100_000;

function within(random: Random, { low, high }: Span): bigint {
  return low + BigInt(random.below(Math.min(Number(high - low) + 1, Number.MAX_SAFE_INTEGER)));
}

export class OrderedValues {
  readonly grid: Grid;
  /** What the type and the checks allow. */
  readonly allowed: Span;
  private readonly usual: Span;

  constructor(
    private readonly column: Column,
    checks: readonly RowCheck[],
    private readonly traits: Traits,
    private readonly setting: Setting,
  ) {
    const limitsIn = (some: readonly RowCheck[]): Bounds<string>[] =>
      some.flatMap((check) => boundsOf(check, setting) ?? []);
    const [limits, wishes] = [limitsIn(checks), limitsIn(traits.wishes)];
    const literals = [...limits, ...wishes].flatMap((bounds) => Object.values(bounds) as string[]);
    this.grid = gridOf(column, Math.max(2, ...literals.map((literal) => (literal.split('.')[1]?.length ?? 0) + 1)));
    const narrowed = (span: Span, bounds: Bounds<string>): Span => overlap(span, this.spanOf(bounds)) ?? span;
    this.allowed = limits.reduce(narrowed, this.grid);
    const [plausible, wished] = [this.plausible(), wishes.reduce(narrowed, this.allowed)];
    // However late the earliest time is, what follows it need not lie in the future.
    const isLate = isTemporal(column.type) && wished.low > plausible.low;
    this.usual = (isLate ? overlap(plausible, wished) : undefined) ?? fitted(plausible, wished);
  }

  get candidates(): Candidates {
    const { grid, usual, traits } = this;
    const nth = traits.sequence && this.sequence();
    const count = Number(usual.high - usual.low) + 1;
    // To spell a value takes longer than to look it up.
    const spelt =
      count <= FEW_VALUES && this.setting.rows > count
        ? Array.from({ length: count }, (_, n) => grid.text(usual.low + BigInt(n)))
        : undefined;
    return (random, index, attempt) => {
      if (nth && attempt === 0) return grid.text(nth(index));
      if (spelt && attempt < PLAUSIBLE_ATTEMPTS) return random.pick(spelt);
      return grid.text(attempt < PLAUSIBLE_ATTEMPTS ? within(random, usual) : this.anywhere(random));
    };
  }

  /** A value within the limits that other values of its row set, and not far from them. */
  beside(random: Random, limits: readonly Bounds<string>[]): string {
    const { grid, usual, allowed } = this;
    const side = limits.reduce<Span>((span, bounds) => overlap(span, this.spanOf(bounds)) ?? span, grid);
    const reach = isTemporal(this.column.type) ? 7n * grid.one : usual.high - usual.low;
    const near =
      side.low > grid.low
        ? { low: side.low, high: least(side.high, side.low + reach) }
        : { low: side.high - reach, high: side.high };
    const span = overlap(near, usual) ?? overlap(near, allowed) ?? overlap(side, allowed) ?? usual;
    return grid.text(within(random, span));
  }

  /** A value that the type holds, past one of the limits. */
  outside(random: Random, bounds: Bounds<string>): string | undefined {
    const { grid, usual } = this;
    const { low, high } = this.spanOf(bounds);
    const reachFrom = (end: bigint): bigint =>
      isTemporal(this.column.type) ? 365n * grid.one : greatest(usual.high - usual.low, end < 0n ? -end : end) + 1n;
    const sides = [
      overlap({ low: low - reachFrom(low), high: low - 1n }, grid),
      overlap({ low: high + 1n, high: high + reachFrom(high) }, grid),
    ].flatMap((side) => side ?? []);
    return sides.length > 0 ? grid.text(within(random, random.pick(sides))) : undefined;
  }

  /** Of any magnitude, small ones as likely as large. */
  anywhere(random: Random): bigint {
    const { usual, allowed, grid } = this;
    const reach = 10n ** BigInt(random.below(String(grid.one).length + (isTemporal(this.column.type) ? 5 : 9)));
    const centre = random.pick([usual.low, usual.high, within(random, usual)]);
    const keepsSign = usual.low >= 0n && !random.oneIn(8);
    const low = keepsSign ? greatest(0n, centre - reach) : centre - reach;
    return within(random, overlap({ low, high: centre + reach }, allowed) ?? usual);
  }

  private spanOf({ above, atLeast, below, atMost }: Bounds<string>): Span {
    const { grid } = this;
    let { low, high } = grid;
    if (above !== undefined) low = greatest(low, grid.around(above).low + 1n);
    if (atLeast !== undefined) low = greatest(low, grid.around(atLeast).high);
    if (below !== undefined) high = least(high, grid.around(below).high - 1n);
    if (atMost !== undefined) high = least(high, grid.around(atMost).low);
    return { low, high };
  }

  private plausible(): Span {
    const { column, grid, setting } = this;
    if (!isTemporal(column.type)) {
      const [low, high] = plausibleNumbers(column, setting.now);
      return { low: BigInt(low) * grid.one, high: BigInt(high) * grid.one };
    }
    const today = dayIn(Date.parse(setting.now), setting.dataset.timeZone);
    const now = grid.around(column.type === 'date' ? today : (inUtc(setting.now, 'UTC') ?? today)).low;
    const [oldest, newest] = plausibleAges(column);
    return { low: now - BigInt(oldest) * grid.one, high: now - BigInt(newest) * grid.one };
  }

  /** Numbers count up from the lowest plausible one, and times lead up to the latest. */
  private sequence(): (index: number) => bigint {
    const { grid, usual, allowed, column, traits } = this;
    const steps = BigInt(Math.max(1, this.setting.rows - 1));
    const room = allowed.high - allowed.low;
    const isTime = isTemporal(column.type);
    const spread = greatest(1n, (usual.high - usual.low) / steps);
    const minutes = spread > 60n ? spread - (spread % 60n) : spread;
    const shown = BigInt(spellingOf(column, this.setting.dataset).grainSeconds ?? 1);
    const wanted = column.type === 'date' ? 1n : isTime ? greatest(minutes, shown) : grid.one;
    const step = wanted * steps <= room ? wanted : 1n;
    const length = step * steps;
    const first = greatest(allowed.low, isTime ? usual.high - length : least(usual.low, allowed.high - length));
    return (index) => {
      const distance = traits.sequence === 'down' ? length - BigInt(index) * step : BigInt(index) * step;
      return first + (length > room ? (distance * room) / length : distance);
    };
  }
}

/** The plausible span within the limits, or where they leave too little of it, as long a one at their nearer end. */
function fitted(plausible: Span, limits: Span): Span {
  const length = plausible.high - plausible.low;
  const shared = overlap(plausible, limits);
  if (shared && (shared.high - shared.low) * 4n >= least(length, limits.high - limits.low)) return shared;
  return limits.low > plausible.low
    ? { low: limits.low, high: least(limits.high, limits.low + length) }
    : { low: greatest(limits.low, limits.high - length), high: limits.high };
}
