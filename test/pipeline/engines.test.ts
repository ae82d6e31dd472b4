import { OutOfRoom, type Session } from '../../lib/engines/engine';
import type { EngineChoice } from '../../lib/spec';
import { withTableSession } from '../../lib/pipeline/choose-engine';
import { TestLake } from '../support/lake';
import { SharedLake, delivery, wholeRun } from '../support/shared-lake';

/** A worker whose "Spark" is DuckDB with no limits, and that notes what is written there. */
function withStandIn(lake: SharedLake, limits: { rawBytes?: number; tableBytes?: number }) {
  const context = lake.worker();
  const written = new Set<string>();
  const noting = (session: Session): Session =>
    Object.assign(Object.create(session), {
      write(...args: Parameters<Session['write']>) {
        written.add(args[1].some(({ name }) => name === '_repair') ? 'bronze' : args[1].length > 1 ? 'silver' : 'gold');
        return session.write(...args);
      },
    });
  const spark = {
    engine: {
      withSession: <Result>(work: (session: Session) => Promise<Result>) =>
        context.engine.withSession((session) => work(noting(session))),
    },
    limits: { rawBytes: Infinity, tableBytes: Infinity, ...limits },
  };
  return { context: { ...context, spark }, written };
}

test.each<[EngineChoice, object, string[]]>([
  ['auto', {}, []],
  ['auto', { rawBytes: 9 }, []],
  ['auto', { rawBytes: 8 }, ['bronze']],
  ['auto', { tableBytes: 100 }, ['silver', 'gold']],
  ['spark', {}, ['bronze', 'silver']],
  ['duckdb', { rawBytes: 1, tableBytes: 1 }, ['gold']],
])('a dataset with engine %s and the limits %j leaves to Spark %j', async (engine, limits, onSpark) => {
  const lake = await SharedLake.create({ engine });
  const { context, written } = withStandIn(lake, limits);
  await wholeRun(context, delivery('a.csv', ['1,5']));
  expect([[...written], await lake.rows('FROM gold.total')]).toEqual([onSpark, ['5']]);
});

test.each([
  ['auto', new OutOfRoom('memory'), 'again'],
  ['auto', new Error('download', { cause: Object.assign(new Error(), { code: 'ENOSPC' }) }), 'again'],
  ['auto', Object.assign(new Error('quota'), { code: 'EDQUOT' }), 'again'],
  ['auto', new Error('other'), 'other'],
  ['duckdb', new OutOfRoom('memory'), 'memory'],
])('under %s, %s ends as "%s"', async (engine, error, end) => {
  const { context } = withStandIn(await SharedLake.create({ engine }), {});
  const work = jest.fn().mockRejectedValueOnce(error).mockResolvedValue('again');
  expect(await withTableSession(context, context.model.datasets[0], work).catch(({ message }) => message)).toBe(end);
});

test('--engine spark says what to install, and writes nothing', async () => {
  const lake = TestLake.of({ columns: { id: 'int' } });
  const replaced = jest.replaceProperty(process, 'env', { ...process.env, PYSPARK_PYTHON: lake.folder + '/no-python' });
  const { exitCode, stderr } = await lake.command('run', lake.file('items.csv', 'id\n1\n'), '--engine', 'spark');
  replaced.restore();
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/no-python cannot be run.*pip install pyspark/)]);
  expect((await lake.command('query', 'SELECT 1')).stderr).toContain('There is no lake');
});
