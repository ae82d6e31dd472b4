// Random histories of loads, repeats, replays, maintenance and crashes, through Assay and through `LakeModel`.
import fc from 'fast-check';
import type { Delivery, PipelineContext } from '../../lib/pipeline';
import { type Hook, isWrite } from '../support/hooked-store';
import { FUZZ, daysLater, emptyLake, file, maintain, replay, run, workersOf } from './commands';
import { type Arrival, LakeModel, type Mode, type Sent } from './lake-model';
import { lines, openRows, readTables } from './reader';

const sent: fc.Arbitrary<Sent> = fc.record({
  id: fc.integer({ min: 1, max: 4 }),
  n: fc.constantFrom(null, 1, 2, 3),
  fate: fc.oneof(
    { arbitrary: fc.constantFrom('good', 'good', 'good', 'bad', 'doubtful', 'doubtful', 'drop'), weight: 14 },
    fc.constant('halt'),
  ),
});

/** The command dies at its write with this number, if it gets that far. */
const crash = fc.option(fc.record({ write: fc.integer({ min: 0, max: 24 }), lands: fc.boolean() }), { freq: 2 });

const histories = fc
  .array(fc.array(sent, { minLength: 1, maxLength: 5 }), { minLength: 5, maxLength: 5 })
  .chain((all) =>
    fc.array(
      fc.record({
        action: fc.constantFrom('load', 'load', 'load', 'load', 'load', 'repeat', 'replay', 'replay', 'maintain'),
        name: fc.constantFrom('a.csv', 'b.csv', 'c.csv'),
        rows: fc.constantFrom(...all),
        pick: fc.nat(),
        crash,
        /** Other commands may come between a load's crash and its rerun. */
        lingers: fc.boolean(),
      }),
      { minLength: 12, maxLength: 12 },
    ),
  );

type History = typeof histories extends fc.Arbitrary<infer Value> ? Value : never;
type Crash = History[number]['crash'];

function specOf({ load, keyed, byN }: Mode) {
  const rule = (fate: string, more = {}) => ({ [fate]: { sql: `fate <> '${fate}'`, ...more } });
  const items = {
    columns: { id: 'int', n: 'int', fate: 'string' },
    ...{ load, haltAbove: '100%', ...(keyed && { key: ['id'] }), ...(byN && { latestBy: 'n' }) },
    rules: {
      ...rule('bad'),
      ...rule('doubtful', { environments: ['strict'] }),
      ...rule('drop', { action: 'drop' }),
      ...rule('halt', { action: 'halt' }),
    },
  };
  const total = { sql: 'SELECT count(*) AS c, sum(n) AS n FROM silver.items', columns: { c: 'bigint', n: 'bigint' } };
  return { name: 'model', datasets: { items }, gold: { total } };
}

function dying(at: Crash): Hook {
  let writes = 0;
  return async (operation, _key, perform) => {
    const number = isWrite(operation) ? writes++ : writes - 1;
    if (!at || number < at.write) return perform();
    if (isWrite(operation) && number === at.write && at.lands) await perform();
    throw new Error('crash');
  };
}

async function follow(mode: Mode, history: History) {
  const [strict, lenient] = [workersOf(specOf(mode), 'strict'), workersOf(specOf(mode))];
  const [lake, model] = [emptyLake(), new LakeModel(mode)];
  const deliveries = new Map<Arrival, Delivery>();
  /** Loads that crashed and have not been run again. */
  const lingering = new Set<Arrival>();
  await run(strict(lake));

  const survives = (worker: typeof strict, at: Crash, command: (context: PipelineContext) => Promise<unknown>) =>
    command(worker(lake, dying(at))).then(
      () => true,
      (error: Error) => (error.message === 'crash' ? false : Promise.reject(error)),
    );
  const load = async (arrival: Arrival) => {
    lingering.delete(arrival);
    const [{ status, rows }] = await run(strict(lake), deliveries.get(arrival)!);
    expect({ status, rows }).toEqual(model.load(arrival));
  };
  const compare = async () => {
    const tables = await readTables(lake);
    const place = ['_source_file', '_source_row', 'id', 'n'];
    const files = tables['quality/batches'].filter(({ kind }) => kind === 'file');
    expect({
      silver: lines(tables['silver/items'], ...place),
      open: lines(openRows(tables['quarantine/items']), ...place),
      gold: lines(tables['gold/total'], 'c', 'n'),
      batches: lines(files, 'file', 'status', 'rows_published', 'rows_quarantined'),
      ...(lingering.size === 0 && { bronze: tables['bronze/items'].length }),
    }).toEqual({ ...model.tables(), ...(lingering.size > 0 && { bronze: undefined }) });
  };

  for (const [order, { action, name, rows, pick, crash, lingers }] of history.entries()) {
    if (action === 'maintain') {
      const upkeep = (context: PipelineContext) => daysLater(8, () => maintain(context));
      await survives(strict, crash, upkeep);
    } else if (action === 'replay') {
      if (!(await survives(lenient, crash, replay))) await replay(lenient(lake));
      model.replay();
    } else if (action === 'repeat') {
      if (deliveries.size > 0) await load([...deliveries.keys()][pick % deliveries.size]);
    } else {
      // A claim makes the same bytes wait for an unfinished batch.
      for (const earlier of lingering) if (JSON.stringify(earlier.rows) === JSON.stringify(rows)) await load(earlier);
      const arrival = { name, rows, order };
      const text = rows.map(({ id, n, fate }) => `${id},${n ?? ''},${fate}\n`).join('');
      const delivery = file('items', name, `id,n,fate\n${text}`, order);
      deliveries.set(arrival, delivery);
      if (crash) await survives(strict, crash, (context) => run(context, delivery));
      if (crash && lingers) {
        // Any later run finishes the batch if it was decided. Otherwise it must have left no trace but in bronze.
        await run(strict(lake));
        const batches = (await readTables(lake))['quality/batches'];
        if (batches.some(({ object_version: version }) => version === delivery.objectVersion)) model.load(arrival);
        else lingering.add(arrival);
      } else await load(arrival);
    }
    await compare();
  }
  for (const arrival of lingering) await load(arrival);
  await compare();
  expect(await lake.walk('control/pending/holds/')).toEqual([]);
}

const MODES: Mode[] = [
  { load: 'merge', keyed: true, byN: false },
  { load: 'merge', keyed: true, byN: true },
  { load: 'append', keyed: false, byN: false },
  { load: 'append', keyed: true, byN: true },
  { load: 'replaceFile', keyed: false, byN: false },
  { load: 'replaceFile', keyed: true, byN: true },
  { load: 'snapshot', keyed: true, byN: true },
];

test.each(MODES)('$load, with a key: $keyed, with latestBy: $byN', (mode) =>
  fc.assert(
    fc.asyncProperty(histories, (history) => follow(mode, history)),
    { seed: 2026 + MODES.indexOf(mode), numRuns: 2 * FUZZ, endOnFailure: true, unbiased: true },
  ),
);
