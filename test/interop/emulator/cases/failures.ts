import { DeleteObjectCommand } from '@aws-sdk/client-s3';
import { jsonReply } from '../../../../lib/emulator/calls';
import { type Shop, functionError, halts, onInvocation, orders, total } from './shop';

/** Functions that time out, crash or are throttled. */
export function failures(shop: Shop): void {
  test('when the answer of every step is lost once, the retries lose and repeat nothing', async () => {
    const { user } = shop;
    const counts = async (): Promise<number[]> => [
      await total(shop, 'FilesPublished'),
      await total(shop, 'GoldHalted'),
    ];
    const before = await counts();
    const lost = new Set<string>();
    user.stack.cloud.proxy.interference = onInvocation(async (name, invoke, { body }) => {
      const reply = await invoke();
      const attempt = `${name} ${JSON.parse(body).about}`;
      if (lost.has(attempt)) return reply;
      lost.add(attempt);
      return functionError('Error', 'The connection was reset.');
    });
    const { status } = await user.send('orders_huge.csv', orders('300,1,999999.00', '301,1,1.00'));
    expect([status, lost.size >= 7]).toEqual(['SUCCEEDED', true]);
    expect(await halts(shop)).toMatchObject([{ attributes: { table: 'gold.totals' } }]);
    expect(await counts()).toEqual(before.map((count) => count + 1));
  });

  test('a throttled step waits its turn', async () => {
    const { user } = shop;
    let refusals = 2;
    const throttled = jsonReply({ message: 'Rate Exceeded.' }, 429, { 'x-amzn-errortype': 'TooManyRequestsException' });
    user.stack.cloud.proxy.interference = onInvocation(async (_name, invoke) =>
      refusals-- > 0 ? throttled : invoke(),
    );
    const { status, history } = await user.send('orders_corrected.csv', orders('300,1,9.00'));
    expect([status, ...history.flatMap((event) => event.taskFailedEventDetails?.error ?? [])]).toEqual([
      'SUCCEEDED',
      'Lambda.TooManyRequestsException',
      'Lambda.TooManyRequestsException',
    ]);
    await shop.takeAlerts();
  });

  test('a crash alerts with an input that finishes the file', async () => {
    const { user } = shop;
    const { proxy } = user.stack.cloud;
    // It dies again as it prepares for Spark.
    proxy.interference = onInvocation(async (name, invoke) =>
      name.includes('Silver') ? functionError('Runtime.OutOfMemory', 'Killed.') : invoke(),
    );
    expect(await user.send('orders_crash.csv', orders('400,1,4.00'))).toMatchObject({ status: 'FAILED' });
    const alerts = await shop.takeAlerts();
    expect(alerts).toMatchObject([
      {
        subject: expect.stringContaining('orders_crash.csv'),
        message: expect.stringContaining('Runtime.OutOfMemory: Killed.'),
      },
    ]);

    proxy.interference = undefined;
    const input = JSON.parse(/\{"detail".*\}/.exec(alerts[0]?.message ?? '')?.[0] ?? '');
    expect(await user.deliver(input)).toMatchObject({ status: 'SUCCEEDED' });
    expect(await user.query('SELECT amount FROM silver.orders WHERE id = 400')).toEqual([{ amount: '4.00' }]);
    await shop.takeAlerts();
  });

  test('an object version that is gone fails with no retry, and alerts', async () => {
    const { user } = shop;
    const event = await user.putQuietly('orders_gone.csv', orders('500,1,1.00'));
    const { bucket, object } = event.detail;
    await user.stack.cloud.s3.send(
      new DeleteObjectCommand({ Bucket: bucket.name, Key: object.key, VersionId: object['version-id'] }),
    );
    const { status, history } = await user.deliver(event);
    expect([status, ...history.flatMap((entry) => entry.taskFailedEventDetails?.error ?? [])]).toEqual([
      'FAILED',
      'Assay.PermanentError',
    ]);
    expect(await shop.takeAlerts()).toMatchObject([
      { message: expect.stringContaining('deleted before it could be read') },
    ]);
  });
}
