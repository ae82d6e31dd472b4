/** Contracts as teams write them for their own warehouses. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { importOdcs } from '../../lib/interop/odcs';
import { specDateFormat } from '../../lib/interop/odcs/date-formats';
import { TestLake, assay, failuresOf, temporaryFolder } from '../support/lake';
import { contractOf } from './support';

const on = (type: string) => ({ servers: [{ server: 'main', environment: 'prod', type }] });

test('a value that YAML would respell is kept as it is written', async () => {
  const [contract, out] = ['contract.yaml', 'spec.yaml'].map((name) => join(temporaryFolder(), name));
  writeFileSync(
    contract,
    `apiVersion: v3.0.2
kind: DataContract
id: 53581432-6c55-4ba2-a65f-72344a91553a
version: 1.10
schema:
  - name: items
    properties:
      - { name: code, quality: [{ rule: validValues, validValues: [01234, 1.10, TRUE, 7] }] }
      - { name: rate, logicalType: number, quality: [{ rule: validValues, validValues: [1.50, 02] }] }
`,
  );
  expect(await assay('import', contract, '--out', out)).toMatchObject({ exitCode: 0 });
  const text = readFileSync(out, 'utf8');
  expect(text).toMatch(/version 1\.10\b[^]*^name: items$/m);
  const lake = new TestLake(parse(text) as never);
  await lake.load('code,rate\n01234,1.5\n1.10,2\nTRUE,2\n7,3\n1234,2\n1.1,2\n');
  expect(await lake.column('SELECT code FROM silver.items ORDER BY 1')).toEqual(['01234', '1.10', 'TRUE']);
});

test.each([
  ['d/M/yy h:mm a', 'd/M/yy h:mm a'],
  ['yyyy-DDD', 'yyyy-DDD'],
  ['yyyy-mm-dd', 'yyyy-MM-dd'],
  ['D/M/YYYY', 'd/M/yyyy'],
  ['YYYY-MM-DD HH:MM:SS', 'yyyy-MM-dd HH:mm:ss'],
  ['YYYY-MM-DDThh:mm:ss.sssZ', "yyyy-MM-dd'T'HH:mm:ss.SSSZ"],
  ['DD-MON-YYYY HH12:MI AM', 'dd-MMM-yyyy hh:mm a'],
  ['YYYY-MM-DD"T"HH24:MI:SS.FF3TZH:TZM', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"],
  ['YYYYMMDDHH24MISS', 'yyyyMMddHHmmss'],
  ['%d/%m/%YT%H:%M', "dd/MM/yyyy'T'HH:mm"],
  ['%G-%V', '%G-%V'],
  ['epoch', 'epoch'],
])('the date format %s is %s', (given, meant) => expect(specDateFormat(given)).toBe(meant));

test('physical types', async () => {
  const types = {
    NUMERIC: 'decimal(38,9)',
    BIGNUMERIC: 'double',
    'decimal(50,10)': 'double',
    'bigint(20) unsigned': 'decimal(20,0)',
    'int(10) unsigned': 'bigint',
    'Nullable(Date)': 'date',
    'LowCardinality(Nullable(String))': 'string',
    'VARCHAR(16777216)': 'string',
    'VARCHAR2(5 CHAR)': 'string',
  };
  const properties = Object.keys(types).map((physicalType, n) => ({ name: `c${n}`, physicalType }));
  const { spec, changed } = await importOdcs(contractOf([{ name: 'items', properties }], on('bigquery')));
  expect(Object.values(spec.datasets.items.columns)).toEqual(Object.values(types));
  expect(spec.datasets.items.rules).toEqual({ c8_length: { column: 'c8', maxLength: 5 } });
  expect(changed.map(({ what }) => what)).toEqual(['BIGNUMERIC', 'decimal(50,10)']);
});

test("Snowflake's names, keys and SQL blame the rows at fault, and halt nothing", async () => {
  const schema = String.raw`
    - name: crm.customers
      properties: [{ name: id, logicalType: integer, physicalType: 'NUMBER(38,0)' }]
    - name: Order Lines
      physicalName: sales.lines
      properties:
        - { name: id, logicalType: integer, relationships: [{ to: crm.customers.id }] }
        - { name: total, logicalType: integer }
        - { name: note }
      quality:
        - { id: aliased, type: sql, mustBe: 0, query: 'SELECT count(*) FROM db.sales.lines AS l WHERE l.total < 0' }
        - { id: named, type: sql, mustBe: 0, query: 'SELECT count(*) FROM lines WHERE lines.total > 9' }
        - id: escaped
          type: sql
          mustBe: 0
          query: |
            SELECT count(*) FROM {object} WHERE "note" RLIKE '^\\d+$' OR note IN ('it''s', 'a\'b', '')`;
  const { spec, leftBehind, changed } = await importOdcs(contractOf(schema, on('snowflake')));
  expect(leftBehind.map(({ where }) => where)).toEqual(['servers[0]']);
  expect(changed).toMatchObject([{ where: 'schema[Order Lines].quality[2]' }]);
  const lake = new TestLake(spec);
  const lines = lake.file('order_lines.csv', "id,total,note\n1,1,ok\n,1,ok\n2,1,ok\n1,-1,12\n1,10,it's\n1,1,a'b\n");
  const { batches } = await lake.run(lines, lake.file('crm.customers.csv', 'id\n1\n'));
  expect(failuresOf(batches[1])).toEqual({ id_in_crm_customers: 1, aliased: 1, named: 1, escaped: 3 });
  expect(batches[1].rows).toMatchObject({ published: 2, quarantined: 4 });
});

test('an environment that no server has is refused', async () => {
  const contract = contractOf('[{ name: items, properties: [{ name: id }] }]', on('s3'));
  await expect(importOdcs(contract, { environment: 'prd' })).rejects.toThrow(/no server .* "prd".*prod/);
});
