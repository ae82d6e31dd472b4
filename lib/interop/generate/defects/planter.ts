import { keepsOneRowPerKey } from '../../../spec/model';
import type { Forecast } from '../rows/forecast';
import type { RowMaker } from '../rows/maker';
import { type Row, tupleKey } from '../rows/row';
import { FreeRows } from './free-rows';
import { DEFECT_KINDS, type DefectRequest } from './request';
import { type Spoiler, spoilersOf } from './spoilers';

/** A request, and how it has fared in one dataset. */
export interface Order {
  readonly request: DefectRequest;
  /** For each kind, its spoilers. They take turns. */
  readonly choices: readonly (readonly Spoiler[])[];
  wanted: number;
  planted: number;
  uncaught: number;
}

export interface Planting {
  readonly spoiler: Spoiler;
  readonly row: Row;
  /** The row that a duplicate copies. */
  readonly original?: Row;
}

interface Attempt extends Planting {
  readonly before: Pick<Row, 'values' | 'claims' | 'fails' | 'answers' | 'isSound'>;
}

/** One defect that is still to be planted. */
interface Slot {
  readonly order: Order;
  spoiler: Spoiler;
  attempts: Attempt[];
}

const ROUNDS = 12;
/** A rule with a `where` catches a defect in some rows only, so a slot then tries this many at once. */
const MOST_ROWS_A_ROUND = 16;
const ROUNDS_A_SPOILER = 4;

/** Plants defects in good rows, one to a row, where a rule catches them if any does. */
export class Planter {
  readonly orders: readonly Order[];
  private readonly catching = new Set<Spoiler>();
  /** Those that have planted a defect which was not caught. */
  private readonly chancy = new Set<Spoiler>();
  private turn = 0;

  constructor(
    private readonly maker: RowMaker,
    private readonly forecast: Forecast,
    requests: readonly DefectRequest[],
  ) {
    const spoilers = requests.length > 0 ? spoilersOf(maker) : [];
    this.orders = requests.map((request) => {
      const { column } = request;
      const choices = (request.kind === 'all' ? DEFECT_KINDS : [request.kind]).map((kind) => {
        const able = spoilers.filter(
          (each) => each.kind === kind && (column === undefined || each.columns.some(({ name }) => name === column)),
        );
        const aimed = able.filter(({ isAimed }) => isAimed);
        return aimed.length > 0 || request.kind === 'all' ? aimed : able;
      });
      return { request, choices: choices.filter(({ length }) => length > 0), wanted: 0, planted: 0, uncaught: 0 };
    });
  }

  /** Plants what the orders are short of, and leaves the changed rows judged. */
  async plant(rows: readonly Row[], shortOf: (order: Order) => number): Promise<Planting[]> {
    let slots = this.orders.flatMap((order) =>
      Array.from({ length: order.choices.length > 0 ? shortOf(order) : 0 }, (_, n): Slot => {
        return { order, spoiler: nthSpoiler(order, order.planted + n), attempts: [] };
      }),
    );
    if (slots.length === 0) return [];
    const planted: Attempt[] = [];
    for (let round = 0; round < ROUNDS && slots.length > 0; round++) {
      const taken = new Set(planted.flatMap(rowsOf));
      const free = new FreeRows(rows, taken, this.maker.random);
      for (const slot of slots) {
        slot.attempts = [];
        if (round > 0 && round % ROUNDS_A_SPOILER === 0) slot.spoiler = this.another(slot.order);
      }
      // A duplicate needs two rows in a row, so it chooses first.
      const inTurn = slots.toSorted(
        (a, b) => Number(b.spoiler.kind === 'duplicates') - Number(a.spoiler.kind === 'duplicates'),
      );
      const breadthOf = ({ spoiler }: Slot): number => (this.chancy.has(spoiler) ? MOST_ROWS_A_ROUND : 1);
      for (let pass = 0; pass < MOST_ROWS_A_ROUND; pass++)
        for (const slot of inTurn) if (pass < breadthOf(slot)) slot.attempts.push(...this.attempt(slot.spoiler, free));
      await this.judge(
        rows,
        slots.flatMap(({ attempts }) => attempts),
      );
      slots = slots.filter(({ order, spoiler, attempts }) => {
        const usable = attempts.filter(({ row }) => !row.raises);
        const caught = usable.find((attempt) => this.isCaught(attempt));
        const isLastResort = round === ROUNDS - 1 && order.request.kind !== 'all' && order.planted === order.uncaught;
        const kept = caught ?? (!spoiler.isAimed || isLastResort ? usable[0] : undefined);
        for (const attempt of attempts) if (attempt !== kept) undo(attempt);
        if (!kept && attempts.length > 0) this.chancy.add(spoiler);
        if (!kept) return true;
        if (caught) this.catching.add(spoiler);
        else order.uncaught++;
        order.planted++;
        planted.push(kept);
        return false;
      });
    }
    if (this.forecast.needsWholeFile) await this.judge(rows, planted);
    return planted;
  }

  private judge(rows: readonly Row[], attempts: readonly Attempt[]): Promise<void> {
    return this.forecast.judge(this.forecast.needsWholeFile ? rows : attempts.flatMap(rowsOf), { mayRepeat: true });
  }

  private another(order: Order): Spoiler {
    const proven = order.choices.flat().filter((spoiler) => this.catching.has(spoiler));
    return proven[this.turn++ % proven.length] ?? nthSpoiler(order, this.turn);
  }

  private attempt(spoiler: Spoiler, free: FreeRows): Attempt[] {
    const { uniques, demands } = this.maker;
    const { dataset } = demands.setting;
    for (let tries = 0; tries < 8; tries++) {
      const [row, original] = free.take(spoiler.kind === 'duplicates');
      if (!row) break;
      const { values, claims, fails, answers, isSound } = row;
      const attempt = { spoiler, row, original, before: { values, claims, fails, answers, isSound } };
      Object.assign(row, { values: [...values], claims: [...claims], isSound: false });
      const isCopied = (set: readonly number[]): boolean =>
        original !== undefined &&
        tupleKey(row.values, set, dataset) === tupleKey(original.values, set, dataset) &&
        (set.length === spoiler.columns.length || row.values.every((value, n) => value === original.values[n]));
      if (spoiler.spoil(row, original ?? row) && uniques.claim(row, isCopied, true) === undefined) return [attempt];
      undo(attempt);
      free.giveBack(rowsOf(attempt));
    }
    return [];
  }

  private isCaught({ row, original, before }: Attempt): boolean {
    if (row.isFiltered || row.fails.some((rule) => !before.fails.includes(rule))) return true;
    const { forecast, maker } = this;
    return (
      !!original && keepsOneRowPerKey(maker.demands.setting.dataset) && forecast.keyOf(row) === forecast.keyOf(original)
    );
  }
}

export const rowsOf = ({ row, original }: Planting): Row[] => (original ? [original, row] : [row]);

function nthSpoiler({ choices }: Order, n: number): Spoiler {
  const ofKind = choices[n % choices.length] ?? [];
  return ofKind[Math.floor(n / choices.length) % ofKind.length] as Spoiler;
}

function undo({ row, original, before }: Attempt): void {
  Object.assign(row, before, { odd: undefined, shares: undefined, isFiltered: false, raises: false });
  if (original?.shares ?? original?.fails.length) Object.assign(original, { shares: undefined, fails: before.fails });
}
