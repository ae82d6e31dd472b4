import { allExecutions } from '../executions';
import { metered } from '../usage';
import type { ObjectCreated } from '../user';
import { type Shop, orders, total } from './shop';

/** Files whose events come out of order, twice, or all at once. */
export function burst(shop: Shop): void {
  test('the last version of a key wins, in whatever order the events come', async () => {
    const { user } = shop;
    const first = await user.putQuietly('orders_v.csv', orders('200,1,1.00'));
    const second = await user.putQuietly('orders_v.csv', orders('200,1,2.00'));
    await metered('before the burst', user.stack, () => user.deliver(second));
    await user.deliver(first);
    expect(await user.query('SELECT amount FROM silver.orders WHERE id = 200')).toEqual([{ amount: '2.00' }]);
  });

  test('30 files at once under awkward keys, some of whose events come twice, each count once', async () => {
    const { user } = shop;
    const shapes = [
      'in/Q# orders+tax.csv',
      'day=#/orders 100%.csv',
      'órders é/orders[#].csv',
      'orders%20#.csv',
      'orders #.csv',
    ];
    const keys = [1, 2, 3, 4, 5, 6].flatMap((number) => shapes.map((shape) => shape.replace('#', String(number))));
    const rowsOf = (file: number): string[] => [0, 1, 2].map((row) => `${1000 + 3 * file + row},1,1.00`);
    const [before] = await user.query('SELECT orders, revenue FROM gold.totals');
    const published = await total(shop, 'FilesPublished');
    const earlier = (await allExecutions(user.stack.cloud)).length;

    // AWS does not say whether an event's key is URL-encoded. The rule's are not, so the repeats are.
    const encode = (key: string): string => encodeURIComponent(key).replaceAll('%20', '+').replaceAll('%2F', '/');
    const repeat = ({ detail }: ObjectCreated): unknown =>
      user.deliver({ detail: { ...detail, object: { ...detail.object, key: encode(detail.object.key) } } });
    await Promise.all(
      keys.map(async (key, file) => {
        const event = await user.put(key, orders(...rowsOf(file)));
        if (file < 7) await repeat(event);
      }),
    );
    const executions = (await allExecutions(user.stack.cloud)).slice(earlier);
    expect(executions.map(({ status }) => status)).toEqual(Array(30 + 7).fill('SUCCEEDED'));

    expect(
      await user.query(`SELECT CAST(orders - ${before?.orders} AS int) AS orders, CAST(revenue - ${before?.revenue} AS double) AS revenue,
        (SELECT list(_source_file ORDER BY id) FROM silver.orders WHERE id >= 1000) AS files,
        (SELECT count(*) FROM bronze.orders WHERE length(id) = 4) AS bronze,
        (SELECT list(status) FROM quality.batches WHERE NOT starts_with(file, 'orders_') AND dataset = 'orders') AS batches
        FROM gold.totals`),
    ).toEqual([
      {
        orders: 90,
        revenue: 90,
        files: keys.flatMap((key) => [key, key, key]),
        bronze: '90',
        batches: Array(30).fill('published'),
      },
    ]);
    expect((await total(shop, 'FilesPublished')) - published).toBe(30);
    if (process.env.ASSAY_SHOW_USAGE)
      await metered('after it', user.stack, () => user.send('orders_w.csv', orders('201,1,1.00')));
  });
}
