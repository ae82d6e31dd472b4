import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { importOdcs } from '../../lib/interop/odcs';
import { contractAsYaml, exportOdcs } from '../../lib/interop/odcs/export';
import { validateSpec } from '../../lib/spec/validate';
import { assay, temporaryFolder } from '../support/lake';
import { KNOWN_SPECS, contractOf, randomSpec, roundTrip } from './support';

const SHOP = `
name: shop
timeZone: Europe/Berlin
datasets:
  customers:
    columns: { id: bigint }
  orders:
    columns:
      id: bigint
      customer_id: { type: bigint, required: true, onMissing: drop }
      status: string
      email: { type: string, sensitive: true }
      amount: decimal(10,2)
      at: { type: timestamp, formats: [dd.MM.yyyy HH:mm] }
      gross: { type: 'decimal(10,2)', sql: amount * 1.19 }
    key: [id]
    expected: { every: 6h }
    rules:
      sane: { column: amount, atLeast: 0, below: 900, haltAbove: 5% }
      known: { column: customer_id, references: customers.id, action: drop }
      listed: { column: status, oneOf: [open, 'NO'], action: mark }
      paid: { column: amount, above: 1, where: status = 'open', action: halt }
      usual: { column: amount, mean: { atLeast: 10, atMost: 77 } }
      fresh: { column: at, freshWithin: 24h }
      live: { rowCount: { above: 5 }, environments: [prod] }
      steady: { column: id, ordered: increasing }
`;
const shop = validateSpec(parse(SHOP));

describe('a spec comes back from its contract as the same model', () => {
  test.each(KNOWN_SPECS)('%s', async (_name, spec) => {
    const { before, after, warnings } = await roundTrip(spec());
    expect(warnings).toEqual([]);
    expect(after).toEqual(before);
  });

  test('random specs', async () => {
    const property = fc.asyncProperty(randomSpec, fc.constantFrom(undefined, 'prod'), async (spec, environment) => {
      const { before, after, warnings } = await roundTrip(spec, environment);
      expect(warnings).toEqual([]);
      expect(after).toEqual(before);
    });
    const numRuns = Number(process.env.ASSAY_RANDOM_SPECS ?? 12);
    await fc.assert(property, { numRuns, seed: numRuns, endOnFailure: true });
  });
});

describe('the contract', () => {
  type Entry = Record<string, unknown>;
  const ordersOf = (environment?: string) =>
    (exportOdcs(shop, { environment }).schema as { properties: Entry[]; quality: Entry[] }[])[1];

  test('uses standard fields wherever they can say it', () => {
    expect(ordersOf().properties).toMatchObject([
      { name: 'id', logicalType: 'integer', physicalType: 'bigint', primaryKey: true, required: true },
      { required: true, relationships: [{ to: 'customers.id' }] },
      {
        quality: [
          { metric: 'invalidValues', arguments: { validValues: ['open', 'NO'] }, mustBe: 0, severity: 'warning' },
        ],
      },
      { classification: 'confidential' },
      {
        logicalTypeOptions: { minimum: 0, exclusiveMaximum: 900 },
        quality: [
          { query: "SELECT COUNT(*) FROM {object} WHERE (status = 'open') AND NOT ({property} > 1)", mustBe: 0 },
          { query: 'SELECT AVG({property}) FROM {object}', mustBeGreaterOrEqualTo: 10 },
          { query: 'SELECT AVG({property}) FROM {object}', mustBeLessOrEqualTo: 77 },
        ],
      },
      { logicalTypeOptions: { format: 'dd.MM.yyyy HH:mm', defaultTimezone: 'Europe/Berlin' } },
      { transformLogic: 'amount * 1.19' },
    ]);
    expect(exportOdcs(shop).slaProperties).toEqual([
      { property: 'freshness', value: 24, unit: 'h', element: 'orders.at' },
      { property: 'frequency', value: 6, unit: 'h', element: 'orders' },
    ]);
  });

  test('states a rule for other tools only in an environment in which it runs', () => {
    expect(ordersOf().quality).toMatchObject([
      { name: 'live', engine: 'assay' },
      { name: 'steady', engine: 'assay' },
    ]);
    expect(ordersOf('prod').quality).toMatchObject([{ metric: 'rowCount', mustBeGreaterThan: 5 }, { engine: 'assay' }]);
  });

  test('promises a value only where no NULL is published', async () => {
    const column = { type: 'int', required: true };
    const columns = { a: column, b: { ...column, onMissing: 'warn' }, c: { ...column, onInvalid: 'mark' } };
    const lenient = validateSpec({ name: 'shop', datasets: { items: { columns } } });
    const [{ properties }] = exportOdcs(lenient).schema as { properties: { required?: boolean }[] }[];
    expect(properties.map(({ required }) => required)).toEqual([true, undefined, undefined]);
    const { before, after } = await roundTrip(lenient);
    expect(after).toEqual(before);
  });

  test('reads the same under YAML 1.1', () => {
    expect(parse(contractAsYaml(exportOdcs(shop)), { version: '1.1' })).toEqual(exportOdcs(shop));
  });

  test('keeps what a contract of another origin said', async () => {
    const properties = [
      { name: 'id', logicalType: 'integer', physicalType: 'int', primaryKey: true, required: true, unique: true },
      {
        name: 'code',
        description: 'Where it goes.',
        logicalType: 'string',
        logicalTypeOptions: { minLength: 2, pattern: '^(?:[A-Z]+|x)$', format: 'email' },
        partitioned: true,
        quality: [
          {
            name: 'few',
            metric: 'nullValues',
            unit: 'percent',
            mustBeLessThan: 2.5,
            severity: 'warning',
            dimension: 'consistency',
          },
        ],
      },
      { name: 'at', logicalType: 'timestamp', logicalTypeOptions: { exclusiveMinimum: '2020-01-01T00:00:00Z' } },
    ];
    const rest = {
      description: { purpose: 'Parcels.' },
      slaProperties: [{ property: 'freshness', value: 2, unit: 'd', element: 'parcels.at' }],
    };
    const { spec } = await importOdcs(contractOf([{ name: 'parcels', properties }], rest));
    expect(exportOdcs(spec)).toMatchObject({ id: 'test', schema: [{ name: 'parcels', properties }], ...rest });
  });
});

describe('an edit of a standard field takes effect', () => {
  async function edited(from: string | RegExp, to: string) {
    const text = contractAsYaml(exportOdcs(shop));
    expect(text).toMatch(from);
    const imported = await importOdcs(parse(text.replace(from, to)));
    return { ...imported, orders: imported.spec.datasets.orders };
  }

  test.each<[string | RegExp, string, string, unknown]>([
    ['minimum: 0', 'minimum: 3', 'rules.sane', { column: 'amount', atLeast: 3, below: 900, haltAbove: '5%' }],
    [/ +minimum: 0\n/, '', 'rules.sane', { column: 'amount', below: 900, haltAbove: '5%' }],
    [/ +minimum: 0\n.*\n/, '', 'rules.sane', undefined],
    [
      'minimum: 0',
      'minimum: 0\n          multipleOf: 5',
      'rules.amount_multiple',
      { column: 'amount', sql: 'amount % 5 = 0' },
    ],
    ['[open, "NO"]', '[open]', 'rules.listed', { column: 'status', oneOf: ['open'], action: 'mark' }],
    ['severity: warning', 'severity: error', 'rules.listed', { column: 'status', oneOf: ['open', 'NO'] }],
    [/(name: paid\n.*\n.*)error/, '$1warning', 'rules.paid.action', 'warn'],
    [/(name: listed\n.*)conformity/, '$1completeness', 'rules.listed.countsTowards', 'completeness'],
    ['{property} > 1', '{property} > 2', 'rules.paid', { sql: 'amount > 2', where: "status = 'open'", action: 'halt' }],
    ['OrEqualTo: 77', 'OrEqualTo: 78', 'rules.usual', { column: 'amount', mean: { atLeast: 10, atMost: 78 } }],
    [
      'to: customers.id',
      'to: orders.id',
      'rules.known',
      { column: 'customer_id', references: 'orders.id', action: 'drop' },
    ],
    ['value: 24', 'value: 12', 'rules.fresh', { column: 'at', freshWithin: '12h' }],
    ['value: 6', 'value: 8', 'expected', { every: '8h' }],
    ['classification: confidential', 'classification: public', 'columns.email', 'string'],
    ['physicalType: decimal(10,2)', 'physicalType: decimal(12,3)', 'columns.amount', 'decimal(12,3)'],
    [/(name: email\n.*)string/, '$1date', 'columns.email.type', 'date'],
    ['amount * 1.19', 'amount * 1.07', 'columns.gross.sql', 'amount * 1.07'],
    ['format: dd.MM.yyyy HH:mm', 'format: yyyyMMddHH', 'columns.at.formats', ['yyyyMMddHH']],
    [/(name: customer_id\n.*\n.*\n.*)true/, '$1false', 'columns.customer_id', { type: 'bigint' }],
    ['primaryKey: true', 'primaryKey: false', 'key', undefined],
  ])('%s to %j', async (from, to, path, expected) => {
    const { orders } = await edited(from, to);
    expect(path.split('.').reduce<unknown>((value, key) => Reflect.get(value as object, key), orders)).toEqual(
      expected,
    );
  });

  test('and says so when that costs the rule an option', async () => {
    const { orders, changed } = await edited(/(validValues.*\n.*)mustBe: 0/, '$1mustBeLessThan: 5');
    expect(orders.rules?.listed).toMatchObject({ query: { below: 5 }, action: 'warn' });
    expect(changed.map(({ why }) => why)).toEqual([expect.stringContaining('cannot have the action')]);
  });
});

describe('assay export odcs', () => {
  const folder = temporaryFolder();
  const specPath = join(folder, 'shop.yaml');
  writeFileSync(specPath, SHOP);

  test('prints YAML or JSON', async () => {
    const yaml = await assay('export', 'odcs', specPath, '--contract-version', '2.0');
    const json = await assay('export', 'odcs', specPath, '--contract-version', '2.0', '--json');
    expect(parse(yaml.stdout)).toMatchObject({ apiVersion: 'v3.1.0', id: 'shop', version: '2.0' });
    expect(JSON.parse(json.stdout)).toEqual(parse(yaml.stdout));
  });

  test('replaces a file only with --force, and never the spec', async () => {
    const out = join(folder, 'contract.json');
    writeFileSync(out, 'mine');
    for (const [flags, cause] of [
      [[out], '--force'],
      [[specPath, '--force'], 'is the spec'],
      [[join(folder, 'a.txt')], '.yaml or .json'],
    ] as const) {
      const { exitCode, stderr } = await assay('export', 'odcs', specPath, '--out', ...flags);
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining(cause)]);
    }
    expect([readFileSync(out, 'utf8'), readFileSync(specPath, 'utf8')]).toEqual(['mine', SHOP]);
    expect((await assay('export', 'odcs', specPath, '--out', out, '--force')).exitCode).toBe(0);
    expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject({ kind: 'DataContract' });
  });

  test('names a custom check by its path from the contract, and the import does not run it', async () => {
    const [path, out] = [join(folder, 'custom.yaml'), join(folder, 'contracts', 'custom.yaml')];
    writeFileSync(join(folder, 'check.js'), 'throw new Error("loaded");');
    writeFileSync(path, `${SHOP}      own: { custom: { module: check.js, sql: SELECT 1 AS one } }\n`);
    await assay('export', 'odcs', path, '--out', out);
    const contract: unknown = parse(readFileSync(out, 'utf8'));
    expect(JSON.stringify(contract)).toContain('"module":"../check.js"');
    const { spec } = await importOdcs(contract, { relocate: (module) => join(folder, 'contracts', module) });
    expect(spec.datasets.orders.rules?.own.custom?.module).toBe(join(folder, 'check.js'));
  });
});
