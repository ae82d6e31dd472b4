// The calls that the workflow makes of a step on Spark, with a runner that answers when it is told to.
import { join } from 'node:path';
import { type SparkState, type SparkTrip, withSpark } from '../../lambda/support/spark-step';
import type { StepWork } from '../../lambda/support/step';
import { causeInWords } from '../../lib/aws/failure';
import type { SparkCall } from '../../lib/constructs/handler-contract';
import { OutOfRoom, type Session } from '../../lib/engines/engine';
import { SparkSession } from '../../lib/engines/spark/session';
import { FolderStore } from '../../lib/lake/folder-store';
import { withTableSession } from '../../lib/pipeline/choose-engine';
import type { EngineChoice } from '../../lib/spec/types';
import { temporaryFolder } from '../support/lake';
import { smallLake } from './support';

// No call of these tests waits for an answer by the real clock.
jest.mock('node:timers/promises', () => ({
  setTimeout: async (ms: number) => jest.spyOn(Date, 'now').mockReturnValue(Date.now() + ms * 20),
}));

type State = SparkState & { file: string; answers?: unknown[] };

const TRIP: SparkTrip = { step: 'Silver', because: 'Sandbox.Timedout', since: '2026-03-01T10:00:00.000Z' };
const execution = { id: 'arn:execution', name: 'execution' };

let lake: Awaited<ReturnType<typeof smallLake>>;
let scratch: FolderStore;
let onDuckDb: number;

beforeAll(async () => {
  lake = await smallLake();
});
beforeEach(() => {
  scratch = new FolderStore(temporaryFolder());
  onDuckDb = 0;
});
afterEach(() => jest.restoreAllMocks());

/** A step with two queries, each with the clock in it. DuckDB fails at them with `fault`. */
function stepOf(engine: EngineChoice, fault?: Error): StepWork<State, State> {
  const work = async (session: Session, now: string): Promise<unknown[]> => {
    if (!(session instanceof SparkSession) && ++onDuckDb && fault) throw fault;
    return [...(await session.query(`SELECT 'a ${now}' AS v`)), ...(await session.query(`SELECT 'b ${now}' AS v`))];
  };
  return async (pipeline, { file }) => {
    const table = { ...pipeline.model.datasets[0], engine };
    return { file, answers: await withTableSession(pipeline, table, (session) => work(session, pipeline.now)) };
  };
}

function call(work: StepWork<State, State>, state: State, onSpark?: SparkCall): Promise<State> {
  const limits = { rawBytes: 10, tableBytes: 10 };
  return withSpark(lake.execution('execution'), { limits, scratch }, { state, execution, onSpark }, work);
}

/** Answers each request in the mailbox that the job would be given with its own SQL, and says what was there. */
async function run(mailbox = ''): Promise<string[]> {
  const folder = join('control', mailbox.slice(scratch.locate('control').length));
  const seen: string[] = [];
  for (const key of await scratch.list(`${folder}/requests/`)) {
    if (key.endsWith('/end')) return ['end'];
    const [text = ''] = /[ab] 2[\w:.-]+/.exec(JSON.parse((await scratch.get(key)) ?? '').sql) ?? [];
    const answer = { columns: [{ name: 'v', type: 'string' }], rows: [[text]] };
    await scratch.putIfAbsent(key.replace('/requests/', '/answers/'), JSON.stringify(answer));
    await scratch.delete(key);
    seen.push(text);
  }
  return seen;
}

test.each<[string, EngineChoice, Error | undefined]>([
  ["the table's engine is Spark", 'spark', undefined],
  ['DuckDB runs out of room', 'auto', new OutOfRoom('Out of memory.')],
  ['a download fills the disk', 'auto', Object.assign(new Error('No space left.'), { code: 'ENOSPC' })],
])('a step asks for Spark when %s', async (_when, engine, fault) => {
  await expect(call(stepOf(engine, fault), { file: 'f' })).rejects.toMatchObject({ name: 'Assay.NeedsSpark' });
});

test('a step that DuckDB can do asks for nothing, and passes on which steps Spark ran before it', async () => {
  const next = await call(stepOf('auto'), { file: 'f', spark: TRIP, ranOnSpark: ['Bronze'] });
  expect(next).toEqual({ file: 'f', answers: [expect.anything(), expect.anything()], ranOnSpark: ['Bronze'] });
});

test('a step on Spark asks each thing once by a clock that stands still, ends the job, and never tries DuckDB', async () => {
  const log = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  const work = stepOf('auto', new OutOfRoom('Out of memory.'));
  const first = await call(work, { file: 'f', spark: TRIP }, 'first');
  const { mailbox } = first.spark?.wait ?? {};
  const slow = await call(work, first, 'again');
  expect(await run(mailbox)).toEqual([`a ${TRIP.since}`]);
  const second = await call(work, slow, 'again');
  expect([first, slow, second].map(({ spark }) => spark?.wait?.seconds)).toEqual([5, 6, 5]);
  expect(await run(mailbox)).toEqual([`b ${TRIP.since}`]);

  const answers = [{ v: `a ${TRIP.since}` }, { v: `b ${TRIP.since}` }];
  const done = { file: 'f', answers, spark: TRIP, ranOnSpark: ['Silver'] };
  expect(await call(work, second, 'again')).toEqual(done);
  expect([await run(mailbox), onDuckDb]).toEqual([['end'], 0]);
  expect(JSON.parse(String(log.mock.calls[0]?.[0]))).toMatchObject({ event: 'ranOnSpark', step: 'Silver' });

  // If that answer is lost, the repeat has no job to ask.
  expect(await call(() => Promise.reject(new Error('The work was done again.')), second, 'again')).toEqual(done);
});

test('a table that keeps to DuckDB starts no job, even after its function died', async () => {
  const next = await call(stepOf('duckdb'), { file: 'f', spark: TRIP }, 'first');
  expect([next.spark, next.ranOnSpark, onDuckDb]).toEqual([TRIP, undefined, 1]);
});

test('what a step remembers lasts for its stay on Spark, and not for its next', async () => {
  let version = 0;
  const seen: unknown[] = [];
  const work: StepWork<State, State> = async (pipeline, state, request) => {
    seen.push(await pipeline.spark?.remember?.('inputs', ++version));
    return stepOf('spark')(pipeline, state, request);
  };
  await call(work, await call(work, { file: 'f', spark: TRIP }, 'first'), 'again');
  await call(work, { file: 'f', spark: { ...TRIP, since: '2026-03-01T11:00:00.000Z' } }, 'first');
  expect(seen).toEqual([1, 1, 3]);
});

test("a failed run is told by Glue's words, without its settings", () => {
  const cause = { Id: 'jr_1', JobName: 'shop-spark', JobRunState: 'TIMEOUT', Arguments: { '--mailbox': 's3://a/b' } };
  expect(causeInWords(JSON.stringify(cause))).toBe('The run jr_1 of the Glue job shop-spark ended as TIMEOUT.');
});
