import type { Column, Dataset } from '../../../spec/model';
import type { Reference } from '../goals/demands';
import { placeOf } from '../setting';
import { type Row, tupleKey } from './row';
import { EXACT_KEYS, Seen } from './seen';

/** The published values of some columns of a dataset, which other rows can refer to. */
export class Pool {
  tuples: (readonly string[])[] = [];
  seen = new Seen();
  private readonly places: readonly number[];

  constructor(
    readonly dataset: Dataset,
    readonly columns: readonly Column[],
  ) {
    this.places = columns.map((column) => placeOf(column, dataset));
  }

  keyOf({ values }: Row): string | undefined {
    return tupleKey(values, this.places, this.dataset);
  }

  add(row: Row): void {
    const key = this.keyOf(row);
    if (key === undefined || this.seen.has(key) === true) return;
    this.seen.add(key);
    if (this.tuples.length < EXACT_KEYS) this.tuples.push(this.places.map((place) => row.values[place] ?? ''));
  }

  /** Begins a file, and returns what undoes it should the file be halted. */
  beginFile(): () => void {
    const { tuples, seen, dataset, columns } = this;
    const { length } = tuples;
    if (dataset.load === 'snapshot') [this.tuples, this.seen] = [[], new Seen()];
    return () => {
      [this.tuples, this.seen] = [tuples, seen];
      const places = columns.map((_column, n) => n);
      for (const tuple of tuples.splice(length).reverse())
        seen.delete(tupleKey(tuple, places, { ...dataset, columns }) ?? '');
    };
  }
}

/** A pool for each set of columns that is referred to. All must be asked for before the first row is drawn. */
export class Parents {
  private readonly pools = new Map<string, Pool>();

  constructor(private readonly datasets: readonly Dataset[]) {}

  poolOf({ parent, parentColumns }: Reference): Pool {
    const name = [parent.name, ...parentColumns.map((column) => column.name)].join();
    const dataset = this.datasets.find((each) => each.name === parent.name) as Dataset;
    const pool = this.pools.get(name) ?? new Pool(dataset, parentColumns);
    this.pools.set(name, pool);
    return pool;
  }

  /** The pools that the dataset's rows fill. */
  fedBy({ name }: Dataset): Pool[] {
    return [...this.pools.values()].filter(({ dataset }) => dataset.name === name);
  }
}
