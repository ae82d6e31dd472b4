import { TestLake, counts } from '../support/lake';

const money = (sql: string | object, type = 'decimal(10,2)') => ({ type, sql });

test('half a cent rounds away from zero in a derived column and in gold', async () => {
  const lake = TestLake.of(
    { columns: { amount: 'decimal(10,2)', half: money('amount / 2'), share: money('amount / 100 * 50') } },
    {
      gold: {
        mean: {
          sql: 'SELECT avg(amount) AS mean FROM silver.items WHERE amount BETWEEN 0 AND 50',
          columns: { mean: 'decimal(10,2)' },
        },
      },
    },
  );
  await lake.load('amount\n35.17\n35.18\n76.07\n-76.07\n');
  expect(await lake.values('SELECT half, share FROM silver.items ORDER BY amount')).toEqual(
    ['-38.04', '17.59', '17.59', '38.04'].map((half) => [half, half]),
  );
  expect(await lake.column('SELECT mean FROM gold.mean')).toEqual(['35.18']);
});

test('a double is rounded as it prints, and does not fit if it is then too large', async () => {
  const lake = TestLake.of({ columns: { x: 'double', cents: money('x', 'decimal(4,2)') } });
  const batch = await lake.load(`x\n1.005\n9e-9\n99.994\n99.995\n1e300\n${'1.005\n'.repeat(95)}`);
  expect(batch?.rows).toEqual(counts({ read: 100, published: 98, quarantined: 2 }));
  expect(await lake.column('SELECT DISTINCT cents FROM silver.items ORDER BY 1')).toEqual(['0.00', '1.01', '99.99']);
});

test('a wide decimal and a bigint keep every digit', async () => {
  const type = 'decimal(38,2)';
  const lake = TestLake.of({
    columns: { wide: 'decimal(38,3)', big: 'bigint', a: money('wide', type), b: money('big', type) },
  });
  await lake.load('wide,big\n123456789012345678901234567890.125,9007199254740993\n');
  expect(await lake.values('SELECT a, b FROM silver.items')).toEqual([
    ['123456789012345678901234567890.13', '9007199254740993.00'],
  ]);
});
