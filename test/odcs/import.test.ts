import fc from 'fast-check';
import { parse } from 'yaml';
import { UsageError } from '../../lib/common/errors';
import { importOdcs, isOdcs } from '../../lib/interop/odcs';
import { exportOdcs } from '../../lib/interop/odcs/export';
import { wholeValuePattern } from '../../lib/interop/odcs/patterns';
import { validateSpec } from '../../lib/spec/validate';
import { TestLake, failuresOf } from '../support/lake';
import { KNOWN_SPECS, contractOf } from './support';

const imported = (schema: string, rest = '{}', options = {}) =>
  importOdcs(contractOf(schema, parse(rest) as object), options);

/** Imports a contract, and loads one file. */
async function judged(schema: string, content: string, name = 'items.csv') {
  const { spec, leftBehind } = await imported(schema);
  const lake = new TestLake(spec);
  return { spec, leftBehind, lake, batch: await lake.load(content, name) };
}

describe('columns', () => {
  test('the logical type decides, and the physical type narrows it', async () => {
    const types = [
      ['integer', undefined, 'bigint'],
      ['integer', 'INTEGER', 'int'],
      ['integer', 'NUMBER', 'bigint'],
      ['integer', 'NUMBER(38,0)', 'decimal(38,0)'],
      ['number', 'numeric(10, 2)', 'decimal(10,2)'],
      ['number', 'float(3,2)', 'double'],
      ['date', 'timestamp_tz', 'timestamp'],
      ['date', 'varchar', 'date'],
      [undefined, 'BOOL', 'boolean'],
      [undefined, 'interval', 'string'],
      ['object', 'jsonb', 'string'],
    ];
    const properties = types.map(([logicalType, physicalType], n) => ({ name: `c${n}`, logicalType, physicalType }));
    const { spec, changed } = await importOdcs(contractOf([{ name: 'items', properties }]));
    expect(Object.values(spec.datasets.items.columns)).toEqual(types.map(([, , type]) => type));
    expect(changed.map(({ what }) => what)).toEqual(['varchar', 'interval']);
  });

  test('names, keys, partitions and classes', async () => {
    const { spec, leftBehind } = await imported(`
      - name: Order Lines
        properties:
          - { name: line, logicalType: integer, primaryKey: true, primaryKeyPosition: 2 }
          - { name: Order No., physicalName: ONO, primaryKey: true, primaryKeyPosition: 1, required: false }
          - { name: day, logicalType: date, partitioned: true, logicalTypeOptions: { format: DD/MM/YYYY } }
          - { name: card, classification: Level 4, encryptedName: card_enc }
          - { name: mail, classification: internal, tags: [PII] }
          - { name: LINE, classification: Public }
      - name: events
        properties: [{ name: at, logicalType: timestamp, partitioned: true }, { name: kind }]`);
    expect(spec.datasets.Order_Lines).toMatchObject({ key: ['Order_No', 'line'], partitionBy: ['day'] });
    expect(spec.datasets.Order_Lines.columns).toEqual({
      line: 'bigint',
      Order_No: { type: 'string', from: 'ONO' },
      day: { type: 'date', formats: ['dd/MM/yyyy'] },
      card: { type: 'string', sensitive: true },
      mail: { type: 'string', sensitive: true },
      LINE_2: { type: 'string', from: 'LINE' },
    });
    expect(leftBehind).toMatchObject([
      { what: 'card_enc', exposesData: true },
      { where: 'schema[events]', what: 'partitionBy: [ at ]' },
      { what: '[ PII ]' },
    ]);
  });

  test('names that come out alike each keep their own values', async () => {
    const { lake } = await judged(
      '[{ name: items, properties: [{ name: _id }, { name: id }] }]',
      'id,_id\nplain,marked\n',
    );
    expect(await lake.values('SELECT id, id_2 FROM silver.items')).toEqual([['marked', 'plain']]);
  });

  test('nested properties are columns, and required only where their object is there', async () => {
    const schema = `
      - name: items
        properties:
          - name: to
            logicalType: object
            logicalTypeOptions: { required: [zip] }
            properties:
              - { name: zip, physicalName: post.code, logicalType: string, logicalTypeOptions: { maxLength: 5 } }
              - { name: floor, logicalType: integer, classification: restricted }
          - name: tags
            logicalType: array
            logicalTypeOptions: { minItems: 1, maxItems: 2 }
            items: { logicalType: string, quality: [{ metric: nullValues, mustBe: 0 }] }`;
    const rows = [
      { to: { 'post.code': '12345' }, tags: ['a'] },
      { tags: [] },
      { to: {} },
      { to: { 'post.code': '123456' }, tags: [1, 2, 3] },
    ];
    const { spec, batch, leftBehind, lake } = await judged(
      schema,
      rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
      'a.jsonl',
    );
    expect(failuresOf(batch)).toEqual({ to_zip_present: 1, to_zip_length: 1, tags_min_items: 1, tags_max_items: 1 });
    expect(await lake.values('SELECT to_zip, tags FROM silver.items')).toEqual([['12345', '["a"]']]);
    expect(spec.datasets.items.columns).toMatchObject({ to: { sensitive: true }, to_floor: { sensitive: true } });
    expect(leftBehind.map(({ where }) => where.replace(/.*tags\]/, ''))).toEqual(['.items', '.items.quality[0]']);
  });
});

describe('rules mean what the contract says', () => {
  test('logicalTypeOptions', async () => {
    // For each property: its type and options, a value that passes at the edge, and one that fails.
    const cases: [string, object, string, string][] = [
      ['integer', { minimum: 1 }, '1', '0'],
      ['integer', { minimum: 1, exclusiveMinimum: true }, '2', '1'],
      ['integer', { maximum: 9, exclusiveMaximum: false }, '9', '10'],
      ['number', { exclusiveMaximum: 9 }, '8.99', '9'],
      ['number', { minimum: 0, exclusiveMinimum: 5 }, '5.1', '5'],
      ['integer', { multipleOf: 5 }, '-15', '16'],
      ['number', { multipleOf: 0.01 }, '1234567.07', '1234567.075'],
      ['integer', { format: 'u8' }, '255', '256'],
      ['date', { format: 'dd.MM.yyyy', exclusiveMinimum: '2020-01-31' }, '01.02.2020', '31.01.2020'],
      [
        'timestamp',
        { format: 'yyyy-MM-ddTHH:mm', defaultTimezone: 'Asia/Tokyo', maximum: '2020-01-01T00:00:00Z' },
        '2020-01-01T09:00',
        '2020-01-01T09:01',
      ],
      ['string', { minLength: 2, maxLength: 2 }, 'äö', 'abc'],
      ['string', { pattern: String.raw`\d{2}` }, 'a12b', 'a1b2'],
      ['string', { pattern: '^a|b$' }, 'ax', 'bxa'],
      ['string', { pattern: String.raw`^(?<first>\u00e9)[\u00e0-\u00e5[]$` }, 'é[', 'éa'],
      ['string', { format: 'email' }, 'a@example.com', 'a@'],
      ['string', { format: 'uri' }, 'urn:isbn:1', 'isbn'],
      ['string', { format: 'hostname' }, 'a-b.example', '-a'],
      ['time', {}, '23:59:59', '24:00:00'],
    ];
    const properties = cases.map(([logicalType, logicalTypeOptions], n) => ({
      name: `c${n}`,
      logicalType,
      logicalTypeOptions,
    }));
    const row = (bad: number) => cases.map(([, , good, wrong], n) => (n === bad ? wrong : good)).join(';');
    const lines = [properties.map(({ name }) => name).join(';'), row(-1), ...cases.map((_, n) => row(n))];
    const { batch, leftBehind } = await judged(
      JSON.stringify([{ name: 'items', properties }]),
      `${lines.join('\n')}\n`,
    );
    expect(leftBehind).toEqual([]);
    expect(batch.rows).toMatchObject({ published: 1, quarantined: cases.length });
    expect(Object.entries(failuresOf(batch)).map(([name, count]) => [name.split('_')[0], count])).toEqual(
      properties.map(({ name }) => [name, 1]),
    );
  });

  test("a pattern finds what JavaScript's own search finds", () => {
    const piece = fc.constantFrom('a', 'b', '.', '^', '$', '|', '(a|b)', '(?:^a|b)', '[ab|]', 'a*', '\\$', '\\|');
    const texts = ['', 'a', 'b', 'ab', 'ba', 'xaby', 'x\nab', '$', 'a|'];
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
        const [search, whole] = [
          new RegExp(pieces.join('')),
          new RegExp(`^(?:${wholeValuePattern(pieces.join(''))})$`),
        ];
        expect(texts.map((text) => whole.test(text))).toEqual(texts.map((text) => search.test(text)));
      }),
      { numRuns: 1000 },
    );
  });

  test('every metric, with every operator and unit', async () => {
    // Of 10 rows: 2 are NULL, 1 more is n/a, 3 are neither a nor b, and 4 repeat an earlier one.
    const content = 'code,n\na,1\na,1\na,2\nb,1\nb,2\nx,1\nx,1\nn/a,1\n,1\n,2\n';
    const metrics: [object, number][] = [
      [{ metric: 'nullValues' }, 2],
      [{ metric: 'nullValues', unit: 'percent' }, 20],
      [{ metric: 'missingValues', arguments: { missingValues: [null, 'n/a'] } }, 3],
      [{ metric: 'invalidValues', arguments: { validValues: ['a', 'b'] }, unit: 'percent' }, 30],
      [{ metric: 'invalidValues', arguments: { pattern: '[ab]' }, unit: 'rows' }, 2],
      [{ metric: 'duplicateValues' }, 4],
      [{ metric: 'duplicateValues', arguments: { properties: ['code', 'n'] }, unit: 'percent' }, 20],
      [{ metric: 'rowCount' }, 10],
      [{ type: 'sql', query: 'SELECT sum(n) + count({property}) FROM {object};' }, 21],
    ];
    const demands = (is: number): [object, boolean][] => [
      [{ mustBe: is }, true],
      [{ mustBe: is + 1 }, false],
      [{ mustNotBe: is }, false],
      [{ mustNotBe: 0 }, true],
      [{ mustBeGreaterThan: is }, false],
      [{ mustBeGreaterOrEqualTo: is }, true],
      [{ mustBeLessThan: is }, false],
      [{ mustBeLessOrEqualTo: is }, true],
      [{ mustBeBetween: [is - 1, is + 1] }, true],
      [{ mustBeBetween: [is, is + 2] }, false],
      [{ mustNotBeBetween: [is - 1, is + 1] }, false],
      [{ mustNotBeBetween: [is, is + 2] }, true],
    ];
    const entries = metrics.flatMap(([metric, is], m) =>
      demands(is).map(([demand, passes], d) => ({ entry: { name: `m${m}_d${d}`, ...metric, ...demand }, passes })),
    );
    const properties = [
      { name: 'code', quality: entries.map(({ entry }) => entry) },
      { name: 'n', logicalType: 'integer' },
    ];
    const { batch, leftBehind } = await judged(JSON.stringify([{ name: 'items', properties }]), content);
    expect(leftBehind).toEqual([]);
    expect(batch.rules.filter(({ name }) => /^m\d/.test(name)).map(({ name, outcome }) => [name, outcome])).toEqual(
      entries.map(({ entry, passes }) => [entry.name, passes ? 'pass' : 'fail']),
    );
  });

  test('a metric that allows no row blames the rows, as its severity says', async () => {
    const { batch, spec } = await judged(
      `
      - name: items
        properties:
          - name: code
            quality:
              - { id: listed, rule: validValues, validValues: [1, 2], severity: critical }
              - { id: there, metric: missingValues, arguments: { missingValues: [n/a] }, mustBeLessThan: 1, severity: info }
              - { id: once, rule: duplicateCount, mustBeLessOrEqualTo: 0, severity: warning, dimension: cs }`,
      'code,other\n1,a\n1,a\n3,a\nn/a,a\n,a\n',
    );
    expect(failuresOf(batch)).toMatchObject({ listed: 2, there: 2, once: 2 });
    expect(batch.rows).toMatchObject({ published: 3, quarantined: 2 });
    expect(spec.datasets.items.rules).toMatchObject({
      listed: { severity: 'critical' },
      once: { countsTowards: 'consistency' },
    });
  });

  test('SQL and relationships reach other objects, by any of their names', async () => {
    const { spec, leftBehind } = await imported(String.raw`
      - name: order
        id: o1
        properties:
          - { name: shop, id: p1, logicalType: integer }
          - { name: number, id: p2, physicalName: ONO, logicalType: integer }
      - name: order_items
        physicalName: ITEMS_V2
        properties:
          - { name: shop, logicalType: integer, relationships: [{ to: schema/o1/properties/p1 }] }
          - { name: order, physicalName: Order No, logicalType: integer }
          - name: note
            quality:
              - { id: quotes, type: sql, mustBe: 0, query: 'select count(1) from db.s."ITEMS_V2" where "{property}" in (''it''''s'', ''a\b'', ''ITEMS_V2'')' }
        relationships: [{ from: [order_items.shop, order_items.order], to: [order.shop, order.number] }]
        quality:
          - id: unmatched
            type: sql
            query: SELECT count(*) FROM {schema}.ITEMS_V2 i LEFT JOIN "order" AS o ON i."Order No" = o.ONO WHERE o.ONO IS NOT NULL -- none
            mustBe: 0
            severity: warning
          - { id: any, type: sql, query: 'SELECT min(ITEMS_V2.shop) = 1 FROM {table}', mustBe: true }`);
    expect(leftBehind).toEqual([]);
    const lake = new TestLake(spec);
    const items = lake.file('order_items.csv', "shop,Order No,note\n1,10,ok\n1,20,it's\n2,20,a\\b\n3,30,ITEMS_V2\n");
    const { batches } = await lake.run(items, lake.file('order_1.csv', 'shop,ONO\n1,10\n2,20\n'));
    expect(batches.map(({ dataset }) => dataset)).toEqual(['order', 'order_items']);
    expect(failuresOf(batches[1])).toEqual({ shop_in_order: 1, shop_order_in_order: 2, quotes: 3, unmatched: true });
  });

  test('checks for DQX and for Glue', async () => {
    const { batch, leftBehind } = await judged(
      `
      - name: items
        properties:
          - name: size
            physicalName: SZ
            logicalType: integer
            quality:
              - type: custom
                engine: dqx
                implementation: { criticality: warn, check: { function: is_in_range, arguments: { min_limit: 1, max_limit: 5 } } }
              - { type: custom, engine: dqx, implementation: 'check: { function: is_unique }' }
        quality:
          - { id: small, type: custom, engine: dqdl, implementation: 'Rules = [ ColumnValues "SZ" < 9, IsComplete "gone" ]' }`,
      'SZ\n1\n1\n5\n6\n9\n',
    );
    expect(failuresOf(batch)).toEqual({ size_is_in_range: 2, size_is_unique: 2, small: 1 });
    expect(batch.rows).toMatchObject({ published: 2, quarantined: 3 });
    expect(leftBehind).toMatchObject([{ where: 'schema[items].quality[0]', what: 'IsComplete "gone"' }]);
  });

  test('service levels, and the server of the environment', async () => {
    const { spec, leftBehind } = await imported(
      '[{ name: items, properties: [{ name: at, logicalType: timestamp }, { name: day, logicalType: date }] }]',
      `
      slaDefaultElement: items.at
      slaProperties:
        - { property: latency, value: PT90M }
        - { property: Freshness, value: 2, unit: days, element: day }
        - { property: frequency, value: 1, unit: d }
        - { property: retention, value: 3, unit: y }
      servers:
        - { server: a, type: s3, format: json, delimiter: new_line }
        - { server: b, type: sftp, environment: prod, location: 'sftp://me:secret@example.com', format: csv, delimiter: '|' }`,
      { environment: 'prod' },
    );
    expect(spec.datasets.items).toMatchObject({ source: { format: 'csv', delimiter: '|' }, expected: { every: '1d' } });
    expect(leftBehind.map(({ where }) => where)).toEqual(['servers[0]', 'servers[1]', 'slaProperties[3]']);
    expect(JSON.stringify(leftBehind)).not.toContain('secret');
    const batch = await new TestLake(spec).load(
      'at|day\n2026-01-02 10:29:00|2026-01-01\n',
      'a.txt',
      '--now',
      '2026-01-02T12:00:00Z',
    );
    expect([batch.status, failuresOf(batch)]).toEqual(['published', { at_fresh: true }]);
  });
});

describe('what cannot be carried over', () => {
  test('is listed with its cause', async () => {
    const causes: [object, string][] = [
      [{ type: 'text', description: 'Looks right.' }, 'in words only'],
      [{ type: 'custom', engine: 'soda', implementation: 'x' }, '"soda"'],
      [{ type: 'custom', engine: 'assay', implementation: '{' }, 'not YAML'],
      [{ metric: 'nulls', mustBe: 0 }, 'no metric "nulls"'],
      [{ metric: 'nullValues' }, 'no operator'],
      [{ metric: 'nullValues', mustBe: 'few' }, 'needs a number'],
      [{ metric: 'nullValues', mustBe: 1, unit: 'bytes' }, '"bytes"'],
      [{ metric: 'invalidValues', mustBe: 0, arguments: { validMin: 1 } }, '"validMin"'],
      [{ metric: 'invalidValues', mustBe: 0, arguments: { pattern: '^(?!x)' } }, 'look-around. Split'],
      [{ type: 'sql', query: 'SELECT count(*) FROM elsewhere', mustBe: 0 }, '"elsewhere"'],
      [{ type: 'sql', query: 'DROP TABLE {object}', mustBe: 0 }, 'DROP'],
    ];
    const properties = [{ name: 'code', required: 'maybe', colour: 'red', quality: causes.map(([entry]) => entry) }];
    const { spec, leftBehind, carried } = await importOdcs(contractOf([{ name: 'items', properties }]));
    expect([spec.datasets.items, carried]).toEqual([{ columns: { code: 'string' } }, []]);
    const whyOf = (key: string) =>
      leftBehind.find(({ where }) => where === `schema[items].properties[code].${key}`)?.why;
    causes.forEach(([, cause], n) => expect(whyOf(`quality[${n}]`)).toContain(cause));
    expect([whyOf('required'), whyOf('colour')]).toEqual([
      expect.stringContaining('true or false'),
      expect.stringContaining('no setting'),
    ]);
  });

  test.each<[unknown, string]>([
    [[1], 'not a data contract'],
    [{ kind: 'DataContract', apiVersion: 'v2.2.2' }, 'Assay reads v3'],
    [{ dataContractSpecification: '1.1.0' }, 'Data Contract Specification'],
    [contractOf([{ name: 'items' }]), '"properties"'],
    [parse('&a { kind: DataContract, schema: [*a] }'), 'holds itself'],
  ])('a document that gives no spec is refused: %#', async (document, cause) => {
    await expect(importOdcs(document)).rejects.toThrow(UsageError);
    await expect(importOdcs(document)).rejects.toThrow(cause);
    expect(isOdcs(document)).toBe(!Array.isArray(document));
  });
});

test('a contract with values of the wrong kind gives a valid spec or a message', async () => {
  const placesIn = (value: unknown): [object, string][] =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flatMap(([key, item]): [object, string][] => [[value, key], ...placesIn(item)])
      : [];
  const sound = JSON.stringify(exportOdcs(KNOWN_SPECS[0][1]()));
  const odd = fc.constantFrom<unknown>(
    null,
    true,
    -1,
    0.5,
    '',
    '__proto__',
    'a.b',
    '(',
    [],
    [null],
    [[1]],
    {},
    { a: {} },
  );
  const damage = fc.array(fc.tuple(fc.integer({ min: 0, max: 1e6 }), odd), { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(fc.noBias(damage), async (edits) => {
    const contract = JSON.parse(sound) as { schema: unknown };
    const places = placesIn(contract.schema);
    for (const [n, value] of edits) Reflect.set(...places[n % places.length], structuredClone(value));
    const outcome = await importOdcs(contract).then(
      ({ spec }) => validateSpec(spec),
      (error: unknown) => error,
    );
    if (!(outcome instanceof UsageError)) expect(outcome).toHaveProperty('datasets');
    else expect(outcome.message).toContain('A spec needs a dataset');
  });
  const numRuns = Number(process.env.ASSAY_RANDOM_SPECS ?? 4);
  await fc.assert(property, { numRuns, seed: numRuns, endOnFailure: true });
});
