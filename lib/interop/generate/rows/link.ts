import type { Dataset } from '../../../spec/model';
import type { Reference } from '../goals/demands';
import { placeOf } from '../setting';
import type { Drawer } from '../values/drawer';
import type { Random } from '../values/random';
import type { Pool } from './parents';
import type { Row } from './row';

const ATTEMPTS = 100;

/** The referring side of a link. */
interface Child {
  readonly dataset: Dataset;
  readonly places: readonly number[];
  readonly drawers: readonly Drawer[];
  /** Those of the places that another link fills too. */
  readonly shared: readonly number[];
  /** Each row needs a parent of its own. */
  readonly isOneToOne: boolean;
  readonly random: Random;
}

/** Columns that take their values from a parent's row together. */
export class Link {
  readonly places: readonly number[];
  /** By the drawer that narrows the choice, if any: the parents that suit, of the first `count` in `of`. */
  private readonly sifted = new Map<Drawer | undefined, { of: Pool['tuples']; count: number; found: Pool['tuples'] }>();

  constructor(
    readonly reference: Reference,
    readonly pool: Pool,
    private readonly child: Child,
  ) {
    this.places = child.places;
  }

  /**
   * Gives the row a parent whose values pass its own checks. The first rows take one each, so that none is left without.
   *
   * @param narrowed stands in for the drawer of its column
   */
  pick(row: Row, attempt: number, narrowed?: Drawer): void {
    const { places, shared, random, isOneToOne, dataset } = this.child;
    const { tuples } = this.pool;
    const drawers = narrowed
      ? this.child.drawers.map((own) => (own.column === narrowed.column ? narrowed : own))
      : this.child.drawers;
    const takesTurns = attempt === 0 && (this.pool.dataset !== dataset || isOneToOne) && row.index < tuples.length;
    if (shared.length > 0) row.isSound = false;
    for (let tries = 0; tries < ATTEMPTS && tuples.length > 0; tries++) {
      const tuple = (takesTurns && tries === 0 ? tuples[row.index] : undefined) ?? random.pick(tuples);
      // A column that another link has filled keeps its value, if a parent can be found for that.
      const suits = (value: string, n: number): boolean => {
        const place = places[n] ?? 0;
        const isKept = tries < ATTEMPTS / 2 && shared.includes(place) && row.values[place] !== null;
        return (!isKept || row.values[place] === value) && drawers[n]?.fits(value) === true;
      };
      if (!tuple.every(suits)) continue;
      for (let n = 0; n < places.length; n++) row.values[places[n] ?? 0] = tuple[n] ?? null;
      return;
    }
    row.isSound = false;
    const suitable = this.suitable(drawers, narrowed);
    const rare = suitable.length > 0 ? random.pick(suitable) : undefined;
    drawers.forEach((drawer, n) => {
      const [place = 0, own] = [places[n], this.reference.parentColumns[n]];
      if (rare) row.values[place] = rare[n] ?? null;
      else if (!drawer.checks.some(({ kind }) => kind === 'required')) row.values[place] = null;
      else if (this.pool.dataset === dataset && own) row.values[place] = row.values[placeOf(own, dataset)] ?? null;
      else row.values[place] = drawer.draw(random, row.index, attempt);
    });
  }

  /** Chance does not find a few parents among many. */
  private suitable(drawers: readonly Drawer[], narrowed?: Drawer): Pool['tuples'] {
    const { tuples } = this.pool;
    let known = this.sifted.get(narrowed);
    if (known?.of !== tuples || known.count > tuples.length) known = { of: tuples, count: 0, found: [] };
    for (const tuple of tuples.slice(known.count))
      if (tuple.every((value, n) => drawers[n]?.fits(value))) known.found.push(tuple);
    this.sifted.set(narrowed, { ...known, count: tuples.length });
    return known.found;
  }
}
