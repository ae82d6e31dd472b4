import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { dataPath } from '../support/data';
import type { SharedSpark } from '../support/spark';
import { onBothEngines } from './compare';

const specOf = (name: string) => readFileSync(join(__dirname, '../specs', name), 'utf8');

export function publicDataCases(spark: SharedSpark) {
  test('Online Retail', async () => {
    // A batch costs Spark some seconds whatever its size, so the 20 days come as one file.
    const folder = dataPath('retail/online-retail');
    const days = readdirSync(folder)
      .filter((name) => name.endsWith('.csv'))
      .sort()
      .map((name) => readFileSync(join(folder, name), 'utf8'));
    const month = days.map((day, n) => (n === 0 ? day : day.slice(day.indexOf('\n') + 1))).join('');
    const { lake, result } = await onBothEngines(spark, specOf('online-retail.yaml'), (own) =>
      own.load(month, '2010-12.csv'),
    );
    expect(result.rows).toMatchObject({ read: 42_481, published: 26_157, quarantined: 16_324 });
    expect(await lake.values('SELECT sum(lines), sum(revenue) FROM gold.daily_revenue')).toEqual([
      ['26157', '572713.89'],
    ]);
  }, 900_000);

  test('Northwind', async () => {
    const { lake, result } = await onBothEngines(spark, specOf('northwind.yaml'), (own) =>
      own.run(dataPath('retail/northwind')),
    );
    expect(result.batches.map(({ rows }) => [rows.read, rows.published])).toEqual(
      [91, 830, 77, 2155].map((rows) => [rows, rows]),
    );
    expect(await lake.column('SELECT revenue FROM gold.revenue')).toEqual(['1265793.0395']);
  }, 900_000);
}
