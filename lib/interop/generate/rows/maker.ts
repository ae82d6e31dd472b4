import { isWholeNumber } from '../../../spec/column-type';
import type { Column } from '../../../spec/model';
import { type Demands, checksOn } from '../goals/demands';
import { type Hint, type Value, placeOf } from '../setting';
import { Drawer, type Traits } from '../values/drawer';
import type { Random } from '../values/random';
import { Link } from './link';
import type { Parents } from './parents';
import { Row } from './row';
import { UniqueSets } from './unique-sets';

const UNIQUE_ATTEMPTS = 3000;
/** How many draws of a clashing value count as one attempt, after a few of which it need not be plausible. */
const PLAUSIBLE_TRIES = 8;
/** A row tries this many numbers under one parent, as an order's lines are numbered, before it takes another. */
const NUMBERS_PER_PARENT = 8;

/** Draws the rows of a dataset, with all that can be had by construction. */
export class RowMaker {
  /** By place. A derived column has none. */
  readonly drawers: readonly (Drawer | undefined)[];
  readonly links: readonly Link[];
  readonly uniques: UniqueSets;
  private readonly fills: readonly ((row: Row) => void)[];
  /** For each set of unique columns, the one that numbers the rows which share the others. */
  private readonly counters: readonly (Drawer | undefined)[];

  /** @param drawn how many rows came before the first */
  constructor(
    readonly demands: Demands,
    parents: Parents,
    readonly random: Random,
    private drawn = 0,
  ) {
    const { setting } = demands;
    const { dataset, hints = {} } = setting;
    const placesOf = (columns: readonly Column[]): number[] => columns.map((column) => placeOf(column, dataset));
    this.uniques = new UniqueSets(demands.uniques.map(placesOf), dataset);
    this.drawers = dataset.columns.map((column) =>
      column.sql === undefined
        ? new Drawer(column, checksOn(column, demands.certain), traitsOf(column, demands), setting)
        : undefined,
    );
    this.links = demands.references
      .map((reference) => {
        const places = placesOf(reference.columns);
        const isOneToOne = this.uniques.sets.some((set) => set.every((place) => places.includes(place)));
        const isShared = (place: number): boolean =>
          demands.references.some((other) => other !== reference && placesOf(other.columns).includes(place));
        const drawers = places.flatMap((place) => this.drawers[place] ?? []);
        return new Link(reference, parents.poolOf(reference), {
          dataset,
          places,
          drawers,
          isOneToOne,
          shared: places.filter(isShared),
          random,
        });
      })
      .filter(({ places }) => places.every((place) => this.drawers[place]));
    const isFree = (place: number): boolean =>
      !this.linkAt(place) && !this.uniques.sets.some((set) => set.length === 1 && set[0] === place);
    this.counters = this.uniques.sets.map((set) => {
      const last = set.at(-1) ?? 0;
      const drawer = this.drawers[last];
      if (!drawer || !isWholeNumber(drawer.column.type) || !isFree(last)) return undefined;
      return new Drawer(drawer.column, drawer.checks, { sequence: 'up', wishes: [] }, { ...setting, rows: 1 });
    });
    const isHinted = (place: number): boolean => Object.hasOwn(hints, dataset.columns[place]?.name ?? '');
    const picked = this.links.filter(({ places }) => !places.some(isHinted));
    const picks = (isOwn: boolean): ((row: Row) => void)[] =>
      picked
        .filter(({ pool }) => (pool.dataset === dataset) === isOwn)
        .map((link) => (row) => {
          link.pick(row, 0);
        });
    const draws = this.drawers.flatMap((drawer, place) => {
      if (!drawer || picked.some(({ places, pool }) => pool.dataset !== dataset && places.includes(place))) return [];
      return this.fillOf(drawer, place, isHinted(place) ? hints[drawer.column.name] : undefined);
    });
    this.fills = [...picks(false), ...draws, ...picks(true)];
  }

  /** Nothing once the unique columns have no values left. */
  draw(): Row | undefined {
    const row = new Row(this.drawn++, Array<Value>(this.drawers.length).fill(null));
    for (const fill of this.fills) fill(row);
    return this.makeUnique(row) ? row : undefined;
  }

  linkAt(place: number): Link | undefined {
    return this.links.find(({ places }) => places.includes(place));
  }

  /** Gives a column of the file another value, by default from its own drawer. */
  redraw(row: Row, place: number, attempt: number, drawer = this.drawers[place]): void {
    const link = this.linkAt(place);
    if (link) link.pick(row, attempt, drawer);
    else if (drawer) row.values[place] = drawer.draw(this.random, row.index, attempt);
    if (drawer?.hasMissed) row.isSound = false;
  }

  makeUnique(row: Row): boolean {
    for (let attempt = 1; attempt <= UNIQUE_ATTEMPTS; attempt++) {
      const clash = this.uniques.claim(row);
      if (clash === undefined) return true;
      const [set = [], counter] = [this.uniques.sets[clash], this.counters[clash]];
      // Only the engine can say what a derived value becomes.
      if (!set.every((place) => this.drawers[place])) return true;
      const number = attempt > 3 * NUMBERS_PER_PARENT ? row.index : attempt % NUMBERS_PER_PARENT;
      if (!counter || attempt % NUMBERS_PER_PARENT === 0)
        for (const place of set) this.redraw(row, place, Math.ceil(attempt / PLAUSIBLE_TRIES));
      if (counter) row.values[set.at(-1) ?? 0] = counter.draw(this.random, number);
    }
    return false;
  }

  private fillOf(drawer: Drawer, place: number, hint: Hint | undefined): (row: Row) => void {
    const { random, demands } = this;
    const isRequired = drawer.checks.some(({ kind }) => kind === 'required');
    if (Array.isArray(hint)) {
      const isSound = !this.linkAt(place) && hint.every((value: string) => drawer.fits(value));
      return (row) => {
        row.values[place] = random.pick<string>(hint);
        row.isSound &&= isSound;
      };
    }
    if (typeof hint === 'function') {
      const places = new Map(demands.setting.dataset.columns.map(({ name }, n) => [name, n]));
      const isLinked = this.linkAt(place) !== undefined;
      return (row) => {
        const value = hint(random, { index: row.index, get: (name) => row.values[places.get(name) ?? -1] ?? '' });
        row.values[place] = value;
        if (isLinked || (value === null ? isRequired : !drawer.fits(value))) row.isSound = false;
      };
    }
    const counter = this.counters.find((each) => each?.column === drawer.column);
    const picked = drawer.checks.some(({ kind }) => kind === 'oneOf') ? [] : demands.picked(drawer.column);
    const usable = picked.filter((value) => drawer.fits(value));
    const awaited = demands.awaited(drawer.column).filter((value) => drawer.fits(value));
    return (row) => {
      if (row.index < awaited.length) row.values[place] = awaited[row.index] ?? null;
      else if (usable.length > 0 && random.oneIn(3)) row.values[place] = random.pick(usable);
      else row.values[place] = counter ? counter.draw(random, 0) : drawer.draw(random, row.index);
      if (drawer.hasMissed) row.isSound = false;
    };
  }
}

function traitsOf(column: Column, demands: Demands): Traits {
  const wishes = checksOn(column, demands.wishes);
  for (const part of demands.parts) {
    if (part.kind !== 'ordered') continue;
    if (part.column.name === column.name)
      return { wishes, sequence: /increasing/i.test(part.direction) ? 'up' : 'down' };
    if (part.orderBy?.name === column.name) return { wishes, sequence: 'up' };
  }
  const isUnique = demands.uniques.some((set) => set.length === 1 && set[0]?.name === column.name);
  return { wishes, sequence: isUnique ? 'up' : undefined };
}
