import { readFileSync } from 'node:fs';
import { failuresOf, TestLake } from '../support/lake';
import { dataPath } from './support/data';

interface Case {
  readonly id: string;
  readonly name: string;
  readonly input: string;
  readonly csv: [string];
  readonly expected_json?: string;
  readonly validation: 'valid' | 'invalid';
}

interface Datatype {
  readonly [limit: string]: unknown;
  readonly base: string;
  readonly format?: string | { decimalChar?: string; groupChar?: string };
}

interface Schema {
  readonly columns: { titles: string; required?: boolean; datatype?: string | Datatype }[];
  readonly primaryKey?: string | string[];
  readonly foreignKeys?: { columnReference: string; reference: { columnReference: string } }[];
}

const text = (name: string) => readFileSync(dataPath('csv/w3c-csvw', name), 'utf8');

const BEYOND_A_SPEC: Record<string, string> = {
  test170: 'a percent sign that divides by 100',
  test187: 'the types time, gDay, gMonth and gMonthDay, and dates with a zone',
};

const TYPES: Record<string, readonly [type: string, bounds?: object]> = {
  integer: ['bigint'],
  unsignedLong: ['bigint', { atLeast: 0 }],
  unsignedByte: ['int', { atLeast: 0, atMost: 255 }],
  negativeInteger: ['bigint', { below: 0 }],
  nonNegativeInteger: ['bigint', { atLeast: 0 }],
  decimal: ['decimal(20,6)'],
  number: ['double'],
  double: ['double'],
  float: ['double'],
  boolean: ['boolean'],
  date: ['date'],
  dateTime: ['timestamp'],
  dateTimeStamp: ['timestamp'],
};
const LIMITS = {
  atLeast: ['minimum', 'minInclusive'],
  atMost: ['maximum', 'maxInclusive'],
  above: ['minExclusive'],
  below: ['maxExclusive'],
  minLength: ['length'],
  maxLength: ['length', 'maxLength'],
};

function reading(type: string, format: Datatype['format']): object {
  if (typeof format === 'object') return { decimalMark: format.decimalChar, groupMark: format.groupChar };
  if (format && type === 'timestamp') return { formats: [format.replace('T', "'T'")] };
  const [yes, no] = format?.split('|') ?? [];
  return format && type === 'boolean' ? { trueValues: [yes], falseValues: [no] } : {};
}

function datasetOf(schema: Schema) {
  const nameOf = (title: string) => `c${schema.columns.findIndex(({ titles }) => titles === title)}`;
  const columns: Record<string, object> = {};
  const rules: Record<string, object> = {};
  for (const { titles, required, datatype = 'string' } of schema.columns) {
    const column = nameOf(titles);
    const facets: Datatype = typeof datatype === 'string' ? { base: datatype } : datatype;
    const [type, bounds] = TYPES[facets.base] ?? ['string'];
    columns[column] = { type, from: titles, required, ...reading(type, facets.format) };
    if (bounds) rules[`${column}_range`] = { column, ...bounds };
    if (type === 'string' && facets.format) rules[`${column}_format`] = { column, matches: facets.format };
    for (const [key, names] of Object.entries(LIMITS)) {
      for (const name of names) if (name in facets) rules[`${column}_${key}`] = { column, [key]: facets[name] };
    }
  }
  const key = [schema.primaryKey ?? []].flat().map(nameOf);
  if (key.length === 1) rules.primary_key = { column: key[0], unique: true };
  for (const { columnReference, reference } of schema.foreignKeys ?? []) {
    rules.foreign_key = { column: nameOf(columnReference), references: `items.${nameOf(reference.columnReference)}` };
  }
  return { columns, rules, key: key.length > 1 ? key : undefined };
}

function schemaOf({ input, csv }: Case): Schema {
  const titles = text(csv[0]).split(/\r?\n/)[0]!.split(',');
  if (input.endsWith('.csv')) return { columns: titles.map((title) => ({ titles: title })) };
  const metadata = JSON.parse(text(input));
  return (metadata.tables?.[0] ?? metadata).tableSchema;
}

const CASES = (JSON.parse(text('index.json')) as Case[]).filter(({ id }) => !(id in BEYOND_A_SPEC));

test.each(CASES)('$id, $validation: $name', async (entry) => {
  const schema = schemaOf(entry);
  const lake = TestLake.of(datasetOf(schema));
  const [batch] = (await lake.run(dataPath('csv/w3c-csvw', entry.csv[0]))).batches;
  expect(batch?.status).toBe('published');
  if (entry.validation === 'invalid') {
    expect(batch?.rows.quarantined).toBeGreaterThan(0);
    return;
  }
  expect([failuresOf(batch!), batch?.rows.published]).toEqual([{}, batch?.rows.read]);
  if (!entry.expected_json) return;
  const rows = await lake.values(`SELECT COLUMNS('^c\\d+$') FROM silver.items ORDER BY _source_row`);
  const described: Record<string, unknown>[] = JSON.parse(text(entry.expected_json)).tables[0].row.map(
    (row: { describes: unknown[] }) => row.describes[0],
  );
  const instant = (value: unknown) =>
    Date.parse(
      String(value)
        .replace(' ', 'T')
        .replace(/T[\d:]+$/, '$&Z'),
    );
  const comparable = (value: unknown, expected: unknown) => {
    if (typeof expected === 'number') return Number(value);
    return /^\d{4}-\d\d-\d\dT/.test(String(expected)) ? instant(value) : value;
  };
  const expected = described.map((row) => schema.columns.map(({ titles }) => row[titles] ?? null));
  expect(rows.map((row, line) => row.map((value, place) => comparable(value, expected[line]?.[place])))).toEqual(
    expected.map((row) => row.map((value) => comparable(value, value))),
  );
});
