import type { Shop } from './shop';

export function maintenance(shop: Shop): void {
  test('the scheduled maintenance compacts and checkpoints the tables, and changes no row', async () => {
    const { user } = shop;
    const { calls } = user.stack.cloud.proxy;
    for (const id of [901, 902]) await user.send(`customers_${id}.csv`, `id,name\n${id},Late\n`);
    const rows = () =>
      user.query(
        'SELECT id, name, (SELECT count(*) FROM quality.results) AS results FROM silver.customers ORDER BY id',
      );
    const [before, earlier] = [await rows(), calls.length];
    await user.stack.fire(/^ShopMaintenanceSchedule/);
    const written = calls.slice(earlier).flatMap(({ method, url }) => (method === 'PUT' ? url : []));
    for (const name of [/silver\/customers\/part-/, /silver\/customers\/_delta_log\/_last_checkpoint/])
      expect(written).toContainEqual(expect.stringMatching(name));
    expect(await rows()).toEqual(before);
  });
}
