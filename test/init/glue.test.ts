import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { assay, contentsOf, failuresOf, temporaryFolder } from '../support/lake';
import { csv, folderOf, init, run } from './support';

const TABLE = {
  Description: 'What was bought.',
  StorageDescriptor: {
    Columns: [
      { Name: 'order id', Type: 'bigint' },
      { Name: 'status', Type: 'varchar(10)', Comment: 'Where it is.' },
      { Name: 'amount', Type: 'decimal(8, 2)' },
      { Name: 'email', Type: 'string' },
      { Name: 'tags', Type: 'array<string>' },
    ],
  },
  PartitionKeys: [{ Name: 'day', Type: 'date' }],
};
const RULESET = `Rules = [
  RowCount between 2 and 8,
  IsComplete "order id",
  ColumnValues "status" in ["open", "sent"],
  ColumnValues "email" in ["a@example.com", "b@example.com"],
  IsComplete "tags"
]`;
const SOURCE = { GlueTable: { DatabaseName: 'sales', TableName: 'orders' } };
const FLAGS = ['--glue-table', 'sales.orders', '--glue-role', 'Reader'];

let requests: { operation: string; input: Record<string, unknown> }[];
let ending: object;

const server = createServer(async (request, response) => {
  const operation = String(request.headers['x-amz-target']).replace('AWSGlue.', '');
  const input = JSON.parse(await text(request));
  const isFirst = !requests.some((earlier) => earlier.operation === operation);
  requests.push({ operation, input });
  const answers: Record<string, object | false> = {
    GetTable: input.Name === 'orders' && { Table: TABLE },
    StartDataQualityRuleRecommendationRun: { RunId: 'dqrun-1' },
    GetDataQualityRuleRecommendationRun: { DataSource: SOURCE, ...(isFirst ? { Status: 'RUNNING' } : ending) },
  };
  response.writeHead(answers[operation] ? 200 : 400, { 'content-type': 'application/x-amz-json-1.1' });
  response.end(JSON.stringify(answers[operation] || { __type: 'EntityNotFoundException', Message: 'Not found' }));
});

beforeAll(async () => {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  process.env.AWS_ENDPOINT_URL_GLUE = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(() => new Promise((resolve) => server.close(resolve)));
beforeEach(() => {
  requests = [];
  ending = { Status: 'SUCCEEDED', RecommendedRuleset: RULESET };
});

const started = () => requests.filter(({ operation }) => operation.startsWith('Start')).map(({ input }) => input);
const orders = (status: string) =>
  folderOf({ 'orders.csv': csv('Order ID,Status,Amount,Email', 3, (n) => [n, status, '1.50', 'a@example.com']) });

test('a table alone gives its columns, and rules that warn', async () => {
  const { spec, out } = await init([...FLAGS, '--no-app']);
  expect(started()).toMatchObject([{ DataSource: SOURCE, Role: 'Reader', Timeout: 60 }]);
  expect(spec.datasets.orders.columns).toEqual({
    order_id: { type: 'bigint', from: 'order id' },
    status: { type: 'string', description: 'Where it is.' },
    amount: 'decimal(8,2)',
    email: { type: 'string', sensitive: true },
    day: { type: 'date', mayBeAbsent: true },
  });
  expect(Object.values(spec.datasets.orders.rules!).map(({ action }) => action)).toEqual(['warn', 'warn', 'warn']);
  const written = readFileSync(out, 'utf8');
  expect(written).toMatch(
    /Left out: "tags" has the type[^]*Left out: IsComplete "tags"[^]*Left out: ColumnValues "email"/,
  );
  expect(written).not.toContain('example.com');
  const [batch] = await run(out, orders('lost'));
  expect([batch.rows.published, Object.values(failuresOf(batch))]).toEqual([3, [3]]);
});

test("with files, an earlier run's rules join those of the dataset that fits", async () => {
  const others = folderOf({ 'cities.csv': 'name,people\nLeeds,5\n' });
  const { spec } = await init([others, orders('open'), '--glue-run', 'dqrun-1', '--no-app']);
  expect(started()).toEqual([]);
  const texts = Object.values(spec.datasets.orders.rules!).flatMap(({ dqdl }) => dqdl ?? []);
  expect(texts).toEqual(['RowCount between 2 and 8', 'IsComplete "order_id"', expect.stringMatching(/"status" in/)]);
  expect(spec.datasets.orders.key).toEqual(['order_id']);
});

test.each([
  ['a table that does not exist', ['--glue-table', 'sales.ordres', '--glue-role', 'Reader'], 'no table "sales.ordres"'],
  ['files of another table', [folderOf({ 'cities.csv': 'name,people\nLeeds,5\n' }), ...FLAGS], 'half the columns'],
])('no run is paid for with %s', async (_name, args, cause) => {
  const { exitCode, stderr } = await assay('init', ...args);
  expect([exitCode, stderr, started()]).toEqual([2, expect.stringContaining(cause), []]);
});

test("a run that fails gives Glue's reason, and nothing is written", async () => {
  ending = { Status: 'FAILED', ErrorString: 'Access denied on the bucket' };
  const folder = temporaryFolder();
  const { exitCode, stderr } = await assay('init', ...FLAGS, '--out', join(folder, 'sales.yaml'));
  expect([exitCode, contentsOf(folder)]).toEqual([3, {}]);
  expect(stderr).toMatch(/--glue-run dqrun-1\n.*ended as FAILED: Access denied on the bucket\./);
});
