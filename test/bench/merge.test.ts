import { merge } from '../../bench/cases/merge';
import { assayRun, load, queryNumber } from '../../bench/harness/assay';
import { race } from '../../bench/harness/race';

jest.mock('../../bench/harness/assay');
jest.mock('../../bench/harness/race');

test('a merge is refused unless silver has the rows of its batch', async () => {
  jest.mocked(load).mockResolvedValue({ rows: { published: 20_000 } } as never);
  jest.mocked(race).mockResolvedValue([{ seconds: 1 }, { seconds: 1 }] as never);
  await merge({ rows: 1, scratch: '', orders: { emptyLake: jest.fn(), write: jest.fn() } } as never);
  const [[, , { verify }]] = jest.mocked(assayRun).mock.calls;
  const verifyWith = async (updated: number) => {
    jest.mocked(queryNumber).mockImplementation(async (_lake, sql) => (sql.includes("'new'") ? updated : 20_000));
    await verify?.({ batchId: 'new', rows: { published: 9 } } as never, { spec: '', folder: '' });
  };
  await verifyWith(9);
  await expect(verifyWith(0)).rejects.toThrow('published 9 rows, and the table has 0');
});
