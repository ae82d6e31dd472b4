// Each request to S3 costs time and money, so none is added unnoticed. docs/cost.md has the means over many files.
import { runFiles } from '../../bench/handlers';

/** The most gets, and the most other requests, for the example's second file of orders with warm functions. */
const BUDGETS: Record<string, [number, number]> = {
  Raw: [5, 3],
  Bronze: [4, 5],
  Silver: [14, 8],
  Record: [18, 16],
  'Report batch': [9, 5],
  Release: [6, 4],
  Gold: [26, 39],
  'Report gold': [16, 9],
  'Mark gold as reported': [0, 2],
};

test('the built handlers keep to their budgets of requests, and fetch no file twice in a step', async () => {
  const { cold, warm } = await runFiles(1, 1);
  const counts = warm[0].map(({ step, requests }) => {
    const gets = requests.filter(({ kind }) => kind === 'get').length;
    return { step, gets, others: requests.length - gets };
  });
  expect(counts.map(({ step }) => step)).toEqual(Object.keys(BUDGETS));
  expect(counts.filter(({ step, gets, others }) => gets > BUDGETS[step][0] || others > BUDGETS[step][1])).toEqual([]);

  for (const { requests } of [...cold[0], ...warm[0]]) {
    const fetched = requests.filter(({ kind, status, bytesDown }) => kind === 'get' && status < 300 && bytesDown > 0);
    expect(fetched.map(({ path }) => path).filter((path, n, paths) => paths.indexOf(path) !== n)).toEqual([]);
  }
});
