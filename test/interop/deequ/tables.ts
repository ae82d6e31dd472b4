/** Seeded tables with NULLs, blanks and values on the bounds that the rules use. */

export class Dice {
  constructor(private state: number) {}

  /** A whole number from 0 up to, and without, `limit`. */
  below(limit: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<Item>(...items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}

export interface TestTable {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly rows: readonly (readonly (string | null)[])[];
}

/** Deequ reads the wall clock, so the ages of rows are half an hour away from any bound. */
export const NOW = Date.now();
const hoursAgo = (hours: number): string =>
  new Date(NOW - hours * 3_600_000).toISOString().slice(0, 19).replace('T', ' ');

export const VALUES = {
  n: ['-1', '0', '1', '2', '5', '10'],
  x: ['-0.5', '0', '0.25', '1', '2.5', '10'],
  m: ['-1.00', '0.00', '0.10', '0.20', '2.50', '10.00'],
  s: ['a', 'b', 'A', 'ab', 'abc', 'a b', '12', 'é', '😀', '', ' ', '  ', '\t', "it's"],
  t: [
    '1',
    '-7',
    '1.5',
    '1e3',
    ' 4 ',
    '3000000000',
    'true',
    'no',
    '2024-02-29',
    '2023-02-29',
    '2024-1-5',
    '2024-01-05 10:30:00',
    '05/01/2024',
    'x',
    '',
  ],
  d: ['2023-12-31', '2024-01-01', '2024-01-02', '2024-02-29', '2024-03-01'],
  ts: [-2.5, 0.5, 2.5, 23.5, 24.5, 71.5, 200.5].map(hoursAgo),
  ok: ['true', 'false'],
};
const TYPES = {
  n: 'int',
  x: 'double',
  m: 'decimal(8,2)',
  s: 'string',
  t: 'string',
  d: 'date',
  ts: 'timestamp',
  ok: 'boolean',
};

/** `id` numbers the rows. Each column draws on a few of its values, so that rules pass as well as fail. */
export function randomTable(dice: Dice, length: number): TestTable {
  const pools = Object.values(VALUES).map((values) => {
    const some = Array.from({ length: dice.pick(1, 2, 3, 8) }, () => dice.pick<string | null>(...values));
    return dice.pick(
      some,
      some,
      some,
      [...some, null],
      [...some, null],
      [...some, ...some, null],
      [null, null, some[0]],
    );
  });
  return {
    columns: [{ name: 'id', type: 'int' }, ...Object.entries(TYPES).map(([name, type]) => ({ name, type }))],
    rows: Array.from({ length }, (_, row) => [String(row + 1), ...pools.map((pool) => dice.pick(...pool))]),
  };
}

/** Most of the table's rows, some of them changed, and at times with one column of another type. */
export function nearCopy(dice: Dice, { columns, rows }: TestTable): TestTable {
  const others = randomTable(dice, rows.length).rows;
  const isRetyped = dice.below(2) === 0;
  return {
    columns: columns.map((column) => (isRetyped && column.name === 'ok' ? { ...column, type: 'string' } : column)),
    rows: rows
      .map((row, place) => (dice.below(5) === 0 ? others[place] : row))
      .slice(0, rows.length - dice.pick(0, 0, 1)),
  };
}
