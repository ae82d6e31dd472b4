import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { invokedFunction, jsonReply } from '../../../../lib/emulator/calls';
import { FolderStore } from '../../../../lib/lake/folder-store';
import { everyRowSelect } from '../every-row';
import type { Execution } from '../executions';
import { LocalGlueJob } from '../glue-jobs';
import { needsOfFunctions } from '../needs';
import { refused } from '../permissions';
import { type Call } from '../proxy';
import { type ObjectCreated, assay, queryStore } from '../user';
import { LAMBDA_LIMIT, SPEC, type Shop, functionError, onInvocation, orders } from './shop';

const ROWS = 30_000;

/** A function reads this much of a raw file, to find its format and its header. */
const HEAD_BYTES = 2 * 2 ** 20;

/** It replaces the small file's row. Of each thousand rows, one has no customer and one has no number for an amount. */
const LARGE_FILE = orders(
  ...Array.from({ length: ROWS }, (_, row) => {
    const amount = row % 1000 === 2 ? 'né' : `1.${(row * 37) % 100}`;
    return `${100 + row},${row % 1000 === 1 ? 99 : 7},${amount.padStart(70, '0')}`;
  }),
);

/** Files past the second lakehouse's limits. Its raw bucket keeps versions, and its own buckets have a KMS key. */
export function spark(shop: Shop): void {
  describe('on Spark', () => {
    let glue: LocalGlueJob;
    let large: ObjectCreated;
    let loaded: { execution: Execution; calls: Call[] };

    beforeAll(() => {
      const { cloud } = shop.nightly.stack;
      const { scripted } = cloud.proxy;
      glue = new LocalGlueJob(cloud);
      cloud.proxy.scripted = (call, forward) => glue.answer(call, () => scripted(call, forward));
    });

    afterAll(() => glue.stop());

    test('small files do not start the job, nor does a step that timed out when its work was done', async () => {
      const { nightly } = shop;
      await nightly.deliver(await nightly.put('customers_7.csv', 'id,name\n7,Gus\n'));
      nightly.stack.cloud.proxy.interference = onInvocation(async (name, invoke, { body }) => {
        const reply = await invoke();
        return name.includes('Silver') && !JSON.parse(body).onSpark ? functionError('Sandbox.Timedout', '') : reply;
      });
      const { output, states } = await nightly.deliver(await nightly.put('orders_7.csv', orders('100,7,9.00')));
      expect(states.filter((state) => state.includes('Spark'))).toEqual([
        'Silver on Spark',
        'Prepare for Spark',
        'Back from Spark',
      ]);
      expect(output).toMatchObject({ verdict: 'published', goldVerdict: 'published' });
      expect(output).not.toHaveProperty('ranOnSpark');
      expect(glue.runs).toEqual([]);
    });

    test("a job that keeps failing is run three times, and the alert has Glue's error", async () => {
      const { nightly } = shop;
      // These calls would only wait for an answer.
      nightly.stack.cloud.proxy.interference = onInvocation(async (_name, invoke, { body }) =>
        JSON.parse(body).onSpark === 'again' ? jsonReply(JSON.parse(body).state) : invoke(),
      );
      glue.failure = 'No space left on device';
      large = await nightly.put('orders_large.csv', LARGE_FILE);
      expect(await nightly.deliver(large)).toMatchObject({ status: 'FAILED' });
      glue.failure = undefined;
      expect(glue.runs.splice(0)).toHaveLength(3);
      expect(await shop.takeAlerts()).toMatchObject([
        {
          subject: expect.stringContaining('orders_large.csv'),
          message: expect.stringMatching(/Glue job test_nightly_prod-spark ended as FAILED. No space left on device/),
        },
      ]);
    });

    test('a large file takes the Glue branch, and is published once whatever befalls its runs', async () => {
      const { nightly } = shop;
      const { proxy } = nightly.stack.cloud;
      const before = proxy.calls.length;
      const mishaps = new Set(['refused', 'doubled', 'outrun', 'run', 'answer']);
      let [hasStartedBronze, hasWrittenSilver] = [false, false];
      proxy.interference = async (call, forward) => {
        const isJob = call.caller.endsWith('-spark') && call.method === 'PUT';
        hasStartedBronze ||= invokedFunction(call)?.includes('Bronze') ?? false;
        hasWrittenSilver ||= isJob && /silver\/orders\/spark-/.test(call.url);
        if (call.action === 'StartJobRun' && mishaps.delete('refused'))
          return jsonReply({ __type: 'ConcurrentRunsExceededException', Message: 'Too many.' }, 400);
        // The run has written silver's files and cannot say so. The next writes them again.
        if (isJob && hasWrittenSilver && call.url.includes('/answers/') && mishaps.delete('run'))
          return { status: 403, headers: {}, body: '' };
        // Another run has the same mailbox, or has answered first.
        if (call.action === 'StartJobRun' && hasStartedBronze && mishaps.delete('doubled')) await forward();
        if (isJob && call.url.includes('/answers/') && mishaps.delete('outrun')) await forward();
        const reply = await forward();
        const hasPublished = invokedFunction(call)?.includes('Silver') && String(reply.body).includes('"published"');
        return hasPublished && mishaps.delete('answer') ? functionError('Sandbox.Timedout', '') : reply;
      };
      loaded = { execution: await nightly.deliver(large), calls: proxy.calls.slice(before) };

      const { history } = loaded.execution;
      expect(
        history
          .flatMap((event) => event.taskFailedEventDetails?.error ?? [])
          .filter((error) => error !== 'Assay.NeedsSpark'),
      ).toEqual(['Glue.ConcurrentRunsExceededException', 'States.TaskFailed', 'Sandbox.Timedout']);
      expect(glue.runs.flatMap(({ ErrorMessage }) => ErrorMessage ?? [])).toEqual([expect.stringContaining('403')]);
      expect(mishaps).toEqual(new Set());
      expect(loaded.execution.output).toMatchObject({
        ranOnSpark: ['Raw', 'Bronze', 'Silver', 'Record', 'Gold'],
        outcome: { status: 'published', rows: { read: ROWS, published: ROWS - 60, quarantined: 60 } },
        goldVerdict: 'published',
      });
      await shop.takeAlerts();
    });

    test('its rows are those of a local run on DuckDB', async () => {
      const { nightly } = shop;
      const { cloud } = nightly.stack;
      const { bucket: Bucket, prefix: Prefix } = nightly.lakehouse.raw;
      const folder = mkdtempSync(join(cloud.folder, 'files-'));
      const { Contents = [] } = await cloud.s3.send(new ListObjectsV2Command({ Bucket, Prefix }));
      for (const { Key = '' } of Contents) {
        const { Body } = await cloud.s3.send(new GetObjectCommand({ Bucket, Key }));
        writeFileSync(join(folder, Key.slice(Prefix.length)), (await Body?.transformToString()) ?? '');
      }
      const lake = `${folder}-lake`;
      writeFileSync(`${folder}.json`, JSON.stringify(SPEC));
      const run = await assay(cloud, ['run', `${folder}.json`, folder, '--lake', lake, '--environment', 'prod']);
      expect(run).toMatchObject({ code: 0 });

      // Other cases have loaded and repaired files in this lakehouse, so only the rows of this one's are compared.
      const ownRows = ([tables = {}]: readonly Record<string, unknown>[]) =>
        Object.values(tables).map((rows) =>
          (rows as string[])
            .filter((row) => /"orders_(7|large)\.csv"/.test(row))
            .map((row) => row.replace(/,"silver_version":\d+/, '')),
        );
      const select = everyRowSelect(SPEC, /^(bronze|silver|quarantine)\.orders$|^quality\.batches/);
      const local = ownRows(await queryStore(SPEC, new FolderStore(lake), select, lake));
      expect(local.map((rows) => rows.length)).toEqual([ROWS + 1, ROWS - 60, 60, 2]);
      expect(ownRows(await nightly.query(select))).toEqual(local);
      const totals = await nightly.query('SELECT count(*) AS orders, sum(amount) AS revenue FROM silver.orders');
      expect(await nightly.query('SELECT orders, revenue FROM gold.totals')).toEqual(totals);
    });

    test('no function downloaded more than the head of the file, or a large file of a table', () => {
      const { stack, lakehouse } = shop.nightly;
      const functions = new Set(stack.template.all('AWS::Lambda::Function').map(({ id }) => id));
      const largest = (byFunction: boolean, ofRaw: boolean): number => {
        const calls = loaded.calls.filter(
          ({ caller, url }) =>
            functions.has(caller) === byFunction && url.startsWith(`/${lakehouse.raw.bucket}/`) === ofRaw,
        );
        return Math.max(...calls.map(({ bytes = 0 }) => bytes));
      };
      expect(LARGE_FILE.length).toBeGreaterThan(HEAD_BYTES);
      expect(largest(true, true)).toBe(HEAD_BYTES);
      expect(largest(false, false)).toBeGreaterThan(LAMBDA_LIMIT.toBytes());
      expect(largest(true, false)).toBeLessThan(LAMBDA_LIMIT.toBytes());
    });

    test("the job's role may write its data files, and no log entry, control record or other file", async () => {
      const { template } = shop.nightly.stack;
      const calls = loaded.calls.filter(({ caller }) => caller.endsWith('-spark'));
      const write = needsOfFunctions(template, calls).find(
        ({ action, resource }) => action === 's3:PutObject' && resource.includes('/silver/orders/spark-'),
      );
      if (!write) throw new Error('The job wrote nothing to silver.');
      const { silver, control } = shop.nightly.lakehouse.locations;
      const others = [
        `${silver.bucket}/silver/orders/_delta_log/00000000000000000099.json`,
        `${silver.bucket}/silver/orders/_delta_log/spark-1/00000000000000000099.json`,
        `${silver.bucket}/silver/orders/part-1.snappy.parquet`,
        `${control.bucket}/control/batches/spark-1/done.json`,
      ].map((key) => ({ ...write, resource: `arn:aws:s3:::${key}`, context: { 's3:if-none-match': '*' } }));
      expect((await refused(template, [write, ...others])).map((line) => line.split(':')[0])).toEqual([
        ...['ExplicitlyDenied', 'ExplicitlyDenied'],
        ...['ImplicitlyDenied', 'ImplicitlyDenied'],
      ]);
    });
  });
}
