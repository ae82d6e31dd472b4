import type { ColumnProfile, Profile } from '../../lib/interop/profile';
import { csvOf, expectRunToAgree, folderOf, profileOf } from './support';

type Case = [
  header: string,
  texts: string[],
  type: string,
  reading: object,
  minimum: string,
  maximum: string,
  more?: Partial<ColumnProfile>,
];

const numbers = (count: number, from = 1) => Array.from({ length: count }, (_, at) => String(from + at));
const noting = (pattern: RegExp) => ({ notes: expect.arrayContaining([expect.stringMatching(pattern)]) });
const formats = (...list: string[]) => ({ formats: list });

// Each group is one file, so its columns can settle each other's ambiguity.
const GROUPS: Record<string, Case[]> = {
  'plain values and codes': [
    ['quantity', ['3', '-12', ' 40 '], 'int', {}, '-12', '40'],
    ['order_id', ['3', '12'], 'bigint', {}, '3', '12'],
    ['id_cliente', ['3', '12'], 'bigint', {}, '3', '12'],
    ['Kundennummer', ['3', '12'], 'bigint', {}, '3', '12'],
    ['views', ['3', '30000000'], 'bigint', {}, '3', '30000000'],
    ['CustomerID', ['17850.0', '', '12.0'], 'bigint', {}, '12', '17850'],
    ['price', ['2.0', '12.0'], 'decimal(10,2)', {}, '2.00', '12.00'],
    ['rate', ['0.5', '0.0125', '123456.25'], 'decimal(12,4)', {}, '0.0125', '123456.2500'],
    ['ratio', ['0.30000000000000004', '1'], 'double', {}, '0.30000000000000004', '1.0'],
    ['mass', ['1.5e-3', '2'], 'double', {}, '0.0015', '2.0'],
    ['branch', ['123', '045', '900'], 'string', {}, '045', '900', noting(/"045" has a leading zero/)],
    ['card', ['4111111111111111', '5500005555555559'], 'string', {}, '4111111111111111', '5500005555555559'],
    ['zip', ['94103', '10001'], 'string', {}, '10001', '94103'],
    ['contact', ['+4915112345678', '+14155550100'], 'string', {}, '+14155550100', '+4915112345678'],
    ['part', ['1E5', '2E7'], 'string', {}, '1E5', '2E7'],
    ['version', ['1.2.10', '2.1.11'], 'string', {}, '1.2.10', '2.1.11'],
    ['host', ['192.168.100.200', '10.0.0.1', '10.0.0.2'], 'string', {}, '10.0.0.1', '192.168.100.200'],
    [
      'gateway',
      ['192.168.100.200', '10.100.100.101'],
      'string',
      {},
      '10.100.100.101',
      '192.168.100.200',
      noting(/IP address/),
    ],
    ['app_version', ['1.1', '1.10'], 'string', {}, '1.1', '1.10', { distinct: 2 }],
    ['phone', ['612.345.678', '699.000.111'], 'string', {}, '612.345.678', '699.000.111'],
    ['InvoiceNo', [...numbers(99, 5000), 'C5000'], 'string', {}, '5000', 'C5000', noting(/"C5000" looks like a code/)],
    ['dirty', [...numbers(98), 'twelve', '1O'], 'int', {}, '1', '98', { invalid: 2, nulls: 0 }],
    ['mixed', [...numbers(8), 'few', 'many'], 'string', {}, '1', 'many', noting(/only 80% of its values are numbers/)],
    ['cost', ['$1,200.50', '-$3.00', '4'], 'decimal(10,2)', { groupMark: ',', unit: '$' }, '-3.00', '1200.50'],
    ['weight', ['12 kg', '7kg'], 'int', { unit: 'kg' }, '7', '12'],
    ['swiss', ["1'200.5", '3'], 'decimal(10,1)', { groupMark: "'" }, '3.0', '1200.5'],
    ['paid', ['TRUE', 'false'], 'boolean', {}, 'false', 'true'],
    ['member', ['Y', 'N', 'y'], 'boolean', { trueValues: ['y'], falseValues: ['n'] }, 'false', 'true'],
    ['is_new', ['0', '1'], 'boolean', {}, 'false', 'true'],
    ['children', ['0', '1'], 'int', {}, '0', '1'],
    ['sex', ['F', 'M', 'F'], 'string', {}, 'F', 'M'],
    ['answer', ['yes', 'no', 'yes', 'maybe'], 'string', {}, 'maybe', 'yes'],
  ],
  'null markers': [
    ['region', ['NULL', 'West'], 'string', {}, 'West', 'West', { nulls: 2 }],
    ['score', ['NA', '-', '7'], 'int', { nulls: ['NULL', '-', 'NA'] }, '7', '7', { nulls: 2, invalid: 0 }],
    ['country', ['NA', 'DE', 'FR'], 'string', {}, 'DE', 'NA', { nulls: 0, ...noting(/"NA", taken as text/) }],
  ],
  'dates that have one reading': [
    ['iso', ['2026-03-14', '2026/1/2', '5 Feb 2026'], 'date', {}, '2026-01-02', '2026-03-14'],
    [
      'zoned',
      ['2026-03-14T10:00:00+02:00', '2026-03-14'],
      'timestamp',
      {},
      '2026-03-14T00:00:00Z',
      '2026-03-14T08:00:00Z',
    ],
    [
      'fine',
      ['2026-03-14 10:00:00.123456789'],
      'timestamp',
      { round: true },
      '2026-03-14T10:00:00.123456Z',
      '2026-03-14T10:00:00.123456Z',
    ],
    [
      'british',
      ['01/02/2026', '31/01/2026', '2026-05-01'],
      'date',
      formats('d/M/yyyy'),
      '2026-01-31',
      '2026-05-01',
      { notes: [] },
    ],
    [
      'american',
      ['1/2/2026 1:05 PM', '12/31/2025 12:00 AM'],
      'timestamp',
      formats('M/d/yyyy h:mm a'),
      '2025-12-31T00:00:00Z',
      '2026-01-02T13:05:00Z',
    ],
    [
      'oracle',
      ['14-MAR-85', '01-Jan-26'],
      'date',
      { ...formats('d-MMM-yy'), twoDigitYearsFrom: 1960 },
      '1985-03-14',
      '2026-01-01',
    ],
    [
      'apache',
      ['10/Oct/2025:13:55:36 -0700'],
      'timestamp',
      formats('d/MMM/yyyy:H:mm:ss XXX'),
      '2025-10-10T20:55:36Z',
      '2025-10-10T20:55:36Z',
    ],
    ['http', ['Fri, 01 Nov 2024 14:03:00 GMT'], 'timestamp', {}, '2024-11-01T14:03:00Z', '2024-11-01T14:03:00Z'],
    [
      'long',
      ['Saturday, 14/03/2026', 'Fri 1/5/2026'],
      'date',
      formats('EEE d/M/yyyy', 'EEEE, d/M/yyyy'),
      '2026-03-14',
      '2026-05-01',
    ],
    ['ship_date', ['20260314', '20251231'], 'date', {}, '2025-12-31', '2026-03-14'],
    ['ticket', ['20260314', '20251231'], 'bigint', {}, '20251231', '20260314'],
    ['due_date', ['45658', '45659'], 'date', { serial: 'excel1900' }, '2025-01-01', '2025-01-02'],
    [
      'created_at',
      ['1700000000'],
      'timestamp',
      { serial: 'unixSeconds' },
      '2023-11-14T22:13:20Z',
      '2023-11-14T22:13:20Z',
    ],
    [
      'leap',
      ['2026-02-30', '2026-01-01', '2026-01-02', '2026-01-03'],
      'date',
      {},
      '2026-01-01',
      '2026-01-03',
      { invalid: 1 },
    ],
  ],
  'two readings, with nothing to go by': [
    [
      'day',
      ['01/02/2026', '03/02/2026'],
      'date',
      formats('d/M/yyyy'),
      '2026-02-01',
      '2026-02-03',
      noting(/two readings.*a guess.*\["M\/d\/yyyy"\]/),
    ],
    ['units', ['1,200', '15'], 'int', { groupMark: ',' }, '15', '1200', noting(/"1,200" has two readings.*a guess/)],
  ],
  'two readings, which other columns settle': [
    [
      'day',
      ['01/02/2026', '03/02/2026'],
      'date',
      formats('M/d/yyyy'),
      '2026-01-02',
      '2026-03-02',
      noting(/as other columns show/),
    ],
    ['until', ['12/31/2026'], 'date', formats('M/d/yyyy'), '2026-12-31', '2026-12-31'],
    [
      'units',
      ['1.200', '15'],
      'int',
      { decimalMark: ',', groupMark: '.' },
      '15',
      '1200',
      noting(/as other columns show/),
    ],
    ['people', ['1.234.567.890'], 'bigint', { decimalMark: ',', groupMark: '.' }, '1234567890', '1234567890'],
    ['net', ['1.234,5', '0,25'], 'decimal(10,2)', { decimalMark: ',', groupMark: '.' }, '0.25', '1234.50'],
  ],
};

describe.each(Object.entries(GROUPS))('%s', (_, cases) => {
  const folder = folderOf({ 'cases.csv': csvOf(Object.fromEntries(cases.map(([header, texts]) => [header, texts]))) });
  let profile: Profile;
  beforeAll(async () => {
    profile = await profileOf(folder);
  });

  test.each(cases.map((one) => [one[0], one] as const))('%s', (header, [, , type, reading, minimum, maximum, more]) => {
    const column = profile.datasets[0].columns.find((column) => column.header === header);
    expect(column).toMatchObject({ type, minimum, maximum, ...more });
    expect(column?.reading).toEqual(reading);
  });

  test('a run reads them so', () => expectRunToAgree(profile, folder));
});

test('one late value among thousands settles the order of day and month', async () => {
  const minutes = Array.from(
    { length: 12_000 },
    (_, at) => `${1 + (at % 12)}/3/2026 ${Math.floor(at / 720)}:${String(Math.floor(at / 12) % 60).padStart(2, '0')}`,
  );
  const { datasets } = await profileOf(folderOf({ 'log.csv': csvOf({ at: [...minutes, '3/13/2026 0:00'] }) }));
  expect(datasets[0].columns[0]).toMatchObject({
    reading: formats('M/d/yyyy H:mm'),
    invalid: 0,
    distinct: 12_001,
    notes: [],
  });
});
