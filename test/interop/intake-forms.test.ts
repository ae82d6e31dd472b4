import { readFileSync } from 'node:fs';
import type { SourceSpec } from '../../lib/spec/source';
import { TestLake } from '../support/lake';
import { dataPath } from './support/data';

const COLUMNS = {
  order_id: 'int',
  customer_name: 'string',
  city: 'string',
  order_date: 'date',
  quantity: 'int',
  amount: 'decimal(10,2)',
  paid: 'boolean',
};
const ORIGINAL = [
  [1001, 'Ana Lopez', 'Madrid', '2026-03-14', 2, '1234.50', true],
  [1002, 'Ben Ode', 'Lagos', '2026-03-15', 10, '19.99', false],
  [1003, 'Chen Wei', 'Xian', '2026-04-02', 1, '250.00', true],
  [1004, 'Dana Katz', 'Haifa', '2026-11-23', 1200, '8.25', true],
];

interface Settings {
  readonly source?: SourceSpec;
  readonly columns?: object;
}

const dated = (format: string): Settings => ({ columns: { order_date: { type: 'date', formats: [format] } } });

/** The forms that are ambiguous: the words of the message, and the settings that then read the file. */
const NEEDS_SETTINGS: Record<string, readonly [string, Settings?]> = {
  cp1252: ['source.encoding', { source: { encoding: 'cp1252' } }],
  cp1251: ['source.encoding', { source: { encoding: 'cp1251' } }],
  gbk: ['source.encoding', { source: { encoding: 'gbk' } }],
  cp932: ['source.encoding', { source: { encoding: 'cp932' } }],
  cp949: ['source.encoding', { source: { encoding: 'cp949' } }],
  'stray-byte': ['Line 2 is not UTF-8'],
  'date-day-first': ['d/M/yyyy', dated('d/M/yyyy')],
  'date-month-first': ['M/d/yyyy', dated('M/d/yyyy')],
  'date-dots': ['d.M.yyyy', dated('d.M.yyyy')],
  'date-serial': ['serial: excel1900', { columns: { order_date: { type: 'date', serial: 'excel1900' } } }],
  'fullwidth-digits': ['full-width'],
  'thousands-commas': ['groupMark', { source: { groupMark: ',' } }],
  'units-in-cells': ['set unit', { columns: { amount: { type: 'decimal(10,2)', unit: '$' } } }],
  'total-row': ['footerRows', { source: { footerRows: 1 } }],
  'units-row': ['skipAfterHeader', { source: { skipAfterHeader: 1 } }],
  'decimal-comma': ['decimalMark', { source: { decimalMark: ',' } }],
  'thousands-points': ['groupMark', { source: { decimalMark: ',', groupMark: '.' } }],
  'thousands-spaces': ['groupMark', { source: { decimalMark: ',', groupMark: ' ' } }],
};

const REJECTED: Record<string, string> = {
  'missing-column': 'lacks the column "customer_name"',
  'header-only': 'allowEmpty',
  'empty-file': '0 bytes',
};
const BAD_AMOUNT = ['nan-value', 'infinity-value', 'na-value', 'error-cell', 'dirty-cell'];

const FORMS = readFileSync(dataPath('forms/index.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => {
    const [file = '', reference = ''] = line.split('\t');
    return { form: file.slice(0, file.indexOf('/')), file, reference };
  });

async function load(file: string, { source, columns }: Settings = {}) {
  const lake = TestLake.of({ source, columns: { ...COLUMNS, ...columns } });
  const { batches, stdout } = await lake.run(dataPath('forms', file));
  const rows = await lake.values(`SELECT ${Object.keys(COLUMNS).join()} FROM silver.items ORDER BY _source_row`);
  return { batch: batches[0]!, stdout, rows };
}

/** The original's rows with the first customer's name as this UTF-8 file spells it. */
function withNameOf(file: string) {
  const name = /^1001,("?)([^]*?)\1,Madrid/m.exec(readFileSync(dataPath('forms', file), 'utf8'))?.[2];
  return ORIGINAL.with(0, ORIGINAL[0]!.with(1, name!));
}

function expectedRows(form: string, file: string, reference: string): unknown[][] {
  if (/^text-|-in-text$|^(colour-codes|nfd|nbsp)$/.test(form)) return withNameOf(file);
  if (reference.startsWith('text-')) return withNameOf(reference);
  if (BAD_AMOUNT.includes(form)) return ORIGINAL.slice(1);
  return ORIGINAL.map((row, line) =>
    row.map((value, place) =>
      (form === 'empty-column' && place === 1) || (form === 'empty-cell' && line === 0 && place === 5) ? null : value,
    ),
  );
}

test('the index lists the original and 80 forms', () => expect(FORMS).toHaveLength(81));

test.each(FORMS)('$form', async ({ form, file, reference }) => {
  const { batch, stdout, rows } = await load(file);
  if (form in REJECTED) {
    expect([batch.status, batch.message, rows]).toEqual(['rejected', expect.stringContaining(REJECTED[form]!), []]);
    return;
  }
  const expected = expectedRows(form, file, reference);
  const [words, settings] = NEEDS_SETTINGS[form] ?? [];
  if (words === undefined) {
    expect([rows, batch.rows.read, batch.rows.quarantined]).toEqual([expected, 4, 4 - expected.length]);
    return;
  }
  expect(expected).toEqual(expect.arrayContaining(rows));
  expect(stdout).toContain(words);
  if (!settings) return;
  const settled = await load(file, settings);
  expect([settled.rows, settled.batch.rows.read]).toEqual([expected, 4]);
});

test('normalize makes the forms of one text equal', async () => {
  const source = { normalize: true };
  expect((await load('nfd/orders.csv', { source })).rows).toEqual(withNameOf('text-accents/orders.csv'));
  expect((await load('nbsp/orders.csv', { source })).rows).toEqual(ORIGINAL);
});
