import { AwaitingSpark, GlueFolder } from '../../lambda/support/glue-host';
import { takeTurn } from '../../lambda/support/gold-rounds';
import { FolderStore } from '../../lib/lake/folder-store';
import { contentsOf, temporaryFolder } from '../support/lake';

let folder: string;
let store: FolderStore;
let built: string[];

beforeEach(() => {
  folder = temporaryFolder();
  store = new FolderStore(folder);
  built = [];
});
afterEach(() => jest.restoreAllMocks());

const turn = (owner: string, after?: number) => takeTurn(store, owner, after, async () => built.push(owner));

/** A build that has begun, and ends when it is told to. */
async function building(owner: string): Promise<{ end: (error?: Error) => Promise<unknown> }> {
  return new Promise((begun) => {
    const done = takeTurn(store, owner, undefined, () => {
      return new Promise((resolve, reject) => begun({ end: (error) => (error ? reject(error) : resolve(0), done) }));
    });
  });
}

test('all who arrive during a build are served by one more, and not by the one that began without their rows', async () => {
  const first = await building('first');
  const owners = Array.from({ length: 20 }, (_, number) => `file ${number}`);
  let turns = await Promise.all(owners.map((owner) => turn(owner)));
  expect(turns.filter(({ served }) => served)).toEqual([]);
  await first.end();

  while (turns.some(({ served }) => !served)) {
    turns = await Promise.all(turns.map((last, at) => (last.served ? last : turn(owners[at], last.after))));
  }
  expect(built).toHaveLength(1);
  expect(Object.keys(contentsOf(folder))).toHaveLength(2);
});

test('a build that fails serves nobody, and frees the turn at once', async () => {
  const first = await building('first');
  const { after } = await turn('waiter');
  await first.end();
  await expect((await building('second')).end(new Error('Out of disk.'))).rejects.toThrow('Out of disk.');
  expect(await turn('waiter', after)).toMatchObject({ served: true });
  expect(built).toEqual(['waiter']);
});

test("a dead builder's turn goes to its own retry at once, and to another when no Lambda could still be running", async () => {
  await building('dead');
  await building('dead');
  const { after } = await turn('waiter');
  const minutesLater = (minutes: number) =>
    jest.spyOn(Date, 'now').mockReturnValue(new Date().getTime() + minutes * 60_000);
  minutesLater(15);
  expect(await turn('waiter', after)).toMatchObject({ served: false });
  minutesLater(17);
  expect(await turn('waiter', after)).toMatchObject({ served: true });
  expect(built).toEqual(['waiter']);
});

test('a build on Spark keeps its turn for as long as it is called, and serves nobody who came after its first call', async () => {
  const spark = new GlueFolder(new FolderStore(temporaryFolder()), 'control/trip', 0);
  const call = (build: () => Promise<unknown>) => takeTurn(store, 'large', undefined, build, spark);
  const waiting = () => expect(call(() => Promise.reject(new AwaitingSpark('request')))).rejects.toThrow(AwaitingSpark);
  await waiting();
  const { after } = await turn('waiter');
  for (const minutes of [10, 20, 30]) {
    jest.spyOn(Date, 'now').mockReturnValue(new Date().getTime() + minutes * 60_000);
    expect(await turn('waiter', after)).toMatchObject({ served: false });
    await waiting();
  }
  expect(await call(async () => built.push('large'))).toMatchObject({ served: true });
  expect(await turn('waiter', after)).toMatchObject({ served: true });
  expect(built).toEqual(['large', 'waiter']);
  expect(Object.keys(contentsOf(folder))).toHaveLength(2);
});
