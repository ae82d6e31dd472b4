// assay init on public data. Keys and references are those of each set's published schema; counts are from its expected.json.
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Lakehouse, loadSpec } from '../../lib';
import { writeDraft } from '../../lib/interop/draft';
import type { BatchReport } from '../../lib/quality/judgement';
import { resolveSpec } from '../../lib/spec/resolve';
import { folderOf, init, keysOf, referencesOf, run } from '../init/support';
import { compileErrors } from '../support/compile';
import { failuresOf, temporaryFolder } from '../support/lake';
import { dataPath } from './support/data';

const published = (batches: BatchReport[]) =>
  Object.fromEntries(batches.map(({ file, rows }) => [file, rows.published]));
const unpublished = (batches: BatchReport[]) =>
  batches.filter(({ status, rows }) => status !== 'published' || rows.published < rows.read).map(({ file }) => file);

function expectToSynthesize(path: string) {
  const [stack, spec] = [new Stack(new App(), 'Shop'), loadSpec(path)];
  new Lakehouse(stack, 'Lakehouse', { spec });
  for (const name of Object.keys(spec.datasets))
    Template.fromStack(stack).hasResourceProperties('AWS::Glue::Table', { TableInput: { Name: name } });
}

test('Northwind gives its keys and references, and runs and synthesizes', async () => {
  const folder = dataPath('retail/northwind');
  const { out, spec, notes } = await init([folder], join(temporaryFolder(), 'northwind.yaml'));
  expect(keysOf(loadSpec(out))).toEqual({
    categories: 'categoryID',
    customers: 'customerID',
    order_details: 'orderID+productID',
    orders: 'orderID',
    products: 'productID',
    shippers: 'shipperID',
    suppliers: 'supplierID',
  });
  // The set lacks the employees, to whom orders also refer.
  expect(referencesOf(loadSpec(out))).toEqual([
    'order_details.orderID -> orders.orderID',
    'order_details.productID -> products.productID',
    'orders.customerID -> customers.customerID',
    'orders.shipVia -> shippers.shipperID mark',
    'products.categoryID -> categories.categoryID',
    'products.supplierID -> suppliers.supplierID',
  ]);
  const batches = await run(out, folder);
  expect(published(batches)).toEqual({
    'categories.csv': 8,
    'customers.csv': 91,
    'order_details.csv': 2155,
    'orders.csv': 830,
    'products.csv': 77,
    'shippers.csv': 3,
    'suppliers.csv': 29,
  });
  expect(batches.flatMap((batch) => Object.keys(failuresOf(batch)))).toEqual([]);
  expectToSynthesize(out);

  const typed = writeDraft({ spec, notes }, 'ts');
  expect(compileErrors(typed)).toEqual(new Map());
  const meaning = (path: string) => ({ ...resolveSpec(loadSpec(path)), spec: undefined });
  expect(meaning(join(folderOf({ 'northwind.ts': typed }), 'northwind.ts'))).toEqual(meaning(out));
});

test('Olist has a reference in spite of its 13 orphans', async () => {
  const folder = dataPath('retail/olist-products');
  const { spec, out } = await init([folder]);
  expect(Object.values(keysOf(spec))).toEqual(['product_id', 'product_category_name']);
  const batches = await run(out, folder);
  expect(batches.map((batch) => [batch.rows.published, failuresOf(batch)])).toEqual([
    [71, {}],
    [32_951, { known_product_category_name: 13 }],
  ]);
});

test("Online Retail has no key, and its first ten days' spec publishes every row of all twenty", async () => {
  const folder = dataPath('retail/online-retail');
  const days = readdirSync(folder)
    .filter((name) => name.endsWith('.csv'))
    .sort();
  const { spec, out } = await init(days.slice(0, 10).map((day) => join(folder, day)));
  expect(Object.values(keysOf(spec))).toEqual([undefined]);
  expect(Object.values(published(await run(out, folder))).reduce((sum, rows) => sum + rows)).toBe(42_481);
});

test("InsuranceLake's samples are all published, and claims refer to their policies", async () => {
  const folder = dataPath('insurancelake/data');
  const { spec, out } = await init([folder]);
  expect(referencesOf(spec)).toEqual([
    'syntheticgeneral_claims_for_nested_policy_data.PolicyNumber -> syntheticgeneral_nested_policies.PolicyNumber',
    'syntheticlife_claim_data.policyid -> syntheticlife_policy_data.policyid',
  ]);
  expect(Object.values(published(await run(out, folder))).sort((a, b) => a - b)).toEqual([
    885, 1000, 1500, 2812, 4574, 10_138,
  ]);
});

test('the spec of the first half of each file publishes every row of the second', async () => {
  const paths = [
    'retail/northwind/orders.csv',
    'retail/northwind/order_details.csv',
    'insurancelake/data/syntheticlife-claim-data.csv',
    'insurancelake/data/syntheticgeneral-writtenpolicies.csv',
  ];
  const failures: Record<string, object> = {};
  for (const path of paths) {
    const [header, ...rows] = readFileSync(dataPath(path), 'utf8').trimEnd().split('\n');
    const middle = Math.floor(rows.length / 2);
    const [first, second] = [rows.slice(0, middle), rows.slice(middle)].map((half) =>
      folderOf({ [basename(path)]: [header, ...half, ''].join('\n') }),
    );
    const batches = await run((await init([first, '--no-app'])).out, second);
    expect(unpublished(batches)).toEqual([]);
    if (Object.keys(failuresOf(batches[0])).length > 0) failures[basename(path)] = failuresOf(batches[0]);
  }
  expect(failures).toEqual({});
});
