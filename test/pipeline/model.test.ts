// Random files go through Assay and through the rules of the manual written out over arrays.
import fc from 'fast-check';
import { TestLake, counts } from '../support/lake';

interface Row {
  id: number;
  n: number | null;
  fate: 'good' | 'bad' | 'drop' | 'halt';
}
type Placed = Row & { file: string; order: number; place: string; halted?: boolean };

function expectedOf(load: string, keyed: boolean, byN: boolean, files: { name: string; rows: Row[] }[]) {
  let [silver, open]: Placed[][] = [[], []];
  const published = new Set<string>();
  const current = new Map<string, string>();
  const haltedBytes = new Map<number, string>();
  const rank = (row: Placed) => (byN ? (row.n ?? -1) : 0) * 1e6 + row.order;
  const batches = files.map(({ name, rows }, index) => {
    const bytes = JSON.stringify(rows);
    const scope = load === 'snapshot' ? '' : name;
    const replaces = load === 'snapshot' || load === 'replaceFile';
    const isRepeat = !replaces
      ? published.has(bytes)
      : current.has(scope)
        ? current.get(scope) === bytes
        : [...current.values()].includes(bytes);
    if (isRepeat) return { status: 'duplicate', rows: counts({}) };

    const halted = rows.some(({ fate }) => fate === 'halt');
    const placed = rows.map((row, n) => ({
      ...row,
      file: name,
      order: index * 100 + n,
      place: `${name}:${n + 1}`,
      halted,
    }));
    const [bad, dropped] = ['bad', 'drop'].map((fate) => placed.filter((row) => row.fate === fate));
    const passing = placed.filter((row) => !bad.includes(row) && !dropped.includes(row));
    open = open.filter(
      (row) => !(row.halted && (row.file === name || haltedBytes.get(Math.floor(row.order / 100)) === bytes)),
    );
    if (halted) haltedBytes.set(index, bytes);
    else {
      published.add(bytes);
      current.set(scope, bytes);
      const stays = (row: Placed) => !replaces || (load === 'replaceFile' && row.file !== name);
      const all = [...silver.filter(stays), ...passing];
      silver =
        keyed && load !== 'append'
          ? all.filter((row) => !all.some((other) => other.id === row.id && rank(other) > rank(row)))
          : all;
      open = open.filter(stays);
    }
    const outranks = (winner: Placed, row: Placed) =>
      winner.id === row.id && (row.n === null ? winner.order > row.order : rank(winner) > rank(row));
    open = [...open, ...bad].filter((row) => !keyed || !silver.some((winner) => outranks(winner, row)));
    const won = passing.filter((row) => silver.includes(row)).length;
    const rest = halted ? { held: passing.length } : { published: won, superseded: passing.length - won };
    return {
      status: halted ? 'halted' : 'published',
      rows: counts({ read: rows.length, quarantined: bad.length, dropped: dropped.length, ...rest }),
    };
  });
  const lines = (rows: Placed[]) => rows.map(({ place, id, n }) => `${place} ${id} ${n ?? ''}`).sort();
  return { batches, silver: lines(silver), open: lines(open) };
}

const row = fc.record({
  id: fc.integer({ min: 1, max: 4 }),
  n: fc.constantFrom(null, 1, 2, 3),
  fate: fc.oneof(
    { arbitrary: fc.constantFrom('good', 'good', 'good', 'bad', 'bad', 'drop'), weight: 14 },
    fc.constant('halt'),
  ),
}) as fc.Arbitrary<Row>;

const history = fc
  .array(fc.array(row, { minLength: 1, maxLength: 5 }), { minLength: 5, maxLength: 5 })
  .chain((contents) =>
    fc.array(fc.record({ name: fc.constantFrom('a.csv', 'b.csv', 'c.csv'), rows: fc.constantFrom(...contents) }), {
      minLength: 7,
      maxLength: 7,
    }),
  );

test.each([
  ['merge', true, false],
  ['merge', true, true],
  ['append', false, false],
  ['append', true, true],
  ['replaceFile', false, false],
  ['replaceFile', true, true],
  ['snapshot', true, true],
])('%s, with a key: %s, with latestBy: %s', async (load, keyed, byN) => {
  const actions = { bad: 'quarantine', drop: 'drop', halt: 'halt' };
  const rules = Object.fromEntries(
    Object.entries(actions).map(([fate, action]) => [fate, { sql: `fate <> '${fate}'`, action }]),
  );
  const dataset = {
    columns: { id: 'int', n: 'int', fate: 'string' },
    load,
    haltAbove: '100%',
    rules,
    ...(keyed && { key: ['id'] }),
    ...(byN && { latestBy: 'n' }),
  };
  const property = fc.asyncProperty(history, async (files) => {
    const lake = TestLake.of(dataset);
    const paths = files.map(({ name, rows }) =>
      lake.file(name, `id,n,fate\n${rows.map(({ id, n, fate }) => `${id},${n ?? ''},${fate}\n`).join('')}`),
    );
    const { batches } = await lake.run(...paths);
    const lines = async (table: string) =>
      (await lake.column(`SELECT concat(_source_file, ':', _source_row, ' ', id, ' ', n) FROM ${table}`)).sort();
    expect({
      batches: batches.map(({ status, rows }) => ({ status, rows })),
      silver: await lines('silver.items'),
      open: await lines('quarantine.items'),
    }).toEqual(expectedOf(load, keyed, byN, files));
  });
  await fc.assert(property, { seed: 2026, numRuns: Number(process.env.ASSAY_FUZZ ?? 1) * 3, endOnFailure: true });
});
