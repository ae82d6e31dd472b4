import { shop } from '../../examples/shop/spec';
import { DEFECT_KINDS } from '../../lib/interop/generate/defects/request';
import { NOW, expectAsRecorded, oneDataset } from './support';

const EVERY_CHECK = `
name: test
timeZone: Europe/Berlin
datasets:
  staff:
    source: { files: 'staff*' }
    columns:
      id: int
      manager_id: int
      email: { type: string, required: true }
      badge: string
      born: { type: date, formats: [d.M.yy], twoDigitYearsFrom: 1930 }
      site: string
      host: string
      note: string
      ratio: double
      is_active: boolean
    key: [id]
    rules:
      known_manager: { column: manager_id, references: staff.id }
      real_email: { column: email, format: email, maxLength: 40 }
      one_email: { column: email, unique: true }
      badge_form: { column: badge, matches: '(?i)[a-f]{2}-\\d+(\\.\\p{Lu})?', minLength: 14, maxLength: 15 }
      adult: { column: born, below: '2005-01-01' }
      site_url: { column: site, format: url }
      host_ip: { column: host, format: ipv6 }
      noted: { column: note, notBlank: [none], parsesAs: { type: date, formats: [dd/MM/yyyy] } }
      tiny: { column: ratio, above: 0.0001, below: 0.0002, action: mark }
      active: { column: is_active, equals: true, action: drop }
  shifts:
    source: { files: 'shifts*' }
    columns:
      staff_id: bigint
      number: int
      kind: string
      starts: { type: timestamp, formats: ['dd/MM/yyyy hh:mm a'] }
      ends: timestamp
      net: decimal(8,2)
      tax: decimal(8,2)
      gross: decimal(8,2)
      reason: string
      hours: { type: int, sql: 'CAST(net AS int) * 2' }
    key: [staff_id, number]
    filter: kind IN ('day', 'night', 'sick')
    rules:
      known_staff: { column: staff_id, references: staff.id }
      in_order: { column: ends, above: { column: starts } }
      past: { column: starts, notInFuture: true }
      adds_up: { sql: gross = net + tax }
      explained: { column: reason, matches: 'S[0-9]{3}', required: true, where: "kind = 'sick'" }
      few_hours: { column: hours, atMost: 100 }
      odd: { sql: "CASE WHEN kind = 'night' THEN tax BETWEEN 3 AND 4 ELSE tax % 1 < 0.1 END" }
      not_test: { column: reason, oneOf: [test], negate: true }
      recent: { column: starts, freshWithin: 2h }
  breaks:
    source: { files: 'breaks*' }
    columns: { staff_id: int, number: int, minutes: int, code: string, by: int }
    rules:
      known_shift: { columns: [staff_id, number], references: [shifts.staff_id, shifts.number] }
      by_staff: { sql: '\`by\` IN (SELECT id FROM silver.staff WHERE id > 50)' }
      short: { dqdl: 'ColumnValues "minutes" between 4 and 16' }
      coded: { dqdl: 'ColumnValues "code" matches "[A-Z]{3}_[0-9]+"' }
      one_code: { dqdl: 'IsUnique "code"' }
      digits: { column: minutes, matches: '[0-9]+', layer: bronze }
      enough: { dqdl: 'RowCount > 150' }
      total: { column: minutes, sum: { atMost: 1100 } }
`;

test('clean rows pass every kind of check, and the table rules on their count and freshness', async () => {
  const { defects, warnings, files, batches } = await expectAsRecorded(EVERY_CHECK);
  expect([defects, warnings]).toEqual([[], []]);
  expect(files.map(({ rows }) => rows.published)).toEqual([100, 100, 151]);
  expect(batches.flatMap(({ rules }) => rules.filter(({ outcome }) => outcome === 'fail'))).toEqual([]);
});

test('each kind of defect is planted at its rate, and fares as the record says', async () => {
  const rates = DEFECT_KINDS.map((kind) => `${kind}=3%`).join();
  const { files, defects } = await expectAsRecorded(
    EVERY_CHECK,
    '--rows',
    '200',
    '--files',
    'shifts=2',
    '--defects',
    rates,
  );
  expect(files[0].planted).toEqual(
    Object.fromEntries(DEFECT_KINDS.filter((kind) => !/^(incons|unlisted)/.test(kind)).map((kind) => [kind, 6])),
  );
  expect(files[1].planted).toMatchObject({ inconsistent: 6, unlisted: 6 });
  expect(new Set(defects.map(({ fate }) => fate))).toEqual(
    new Set(['published', 'quarantined', 'dropped', 'superseded']),
  );
});

test("the example's spec", async () => {
  const { defects } = await expectAsRecorded({ ...shop, gold: {} }, '--defects', '15%');
  expect(defects.filter(({ kind }) => kind !== 'copied')).toHaveLength(60);
});

test("the record gives each defect's text, as bronze has it", async () => {
  const spec = oneDataset({
    columns: { id: 'int', amount: 'decimal(6,2)' },
    rules: { sane: { column: 'amount', atLeast: 0 } },
  });
  const { defects, lake } = await expectAsRecorded(spec, '--defects', 'items.amount.negatives=4');
  const rows = await lake.values("SELECT _source_row::INT, amount FROM bronze.items WHERE amount LIKE '-%' ORDER BY 1");
  expect(rows).toHaveLength(4);
  expect(defects).toEqual(
    rows.map(([row, value]) => ({
      file: 'items.csv',
      row,
      kind: 'negatives',
      column: 'amount',
      value,
      failedRules: ['sane'],
      fate: 'quarantined',
    })),
  );
});

test('SQL that chance would not meet is solved for a column', async () => {
  const spec = oneDataset({
    columns: {
      starts: 'date',
      ends: 'date',
      n: 'int',
      price: 'decimal(8,2)',
      total: 'decimal(12,2)',
      paid: 'decimal(12,2)',
      due: 'decimal(12,2)',
      code: 'string',
      day: 'string',
    },
    rules: {
      short: { sql: 'ends > starts AND datediff(ends, starts) <= 3' },
      multiplied: { sql: 'abs(total - n * price) < 0.01' },
      settled: { sql: 'due + paid - total = 0' },
      coded: { sql: "length(code) = 6 AND code = upper(code) AND code LIKE 'Q%'" },
      dated: { sql: "to_date(day, 'dd/MM/yyyy') IS NOT NULL" },
    },
  });
  expect(await expectAsRecorded(spec)).toMatchObject({ defects: [], warnings: [] });
});

test('rules that compare the rows of a file: groups, order, outliers and trends', async () => {
  const spec = oneDataset({
    columns: { basket: 'int', at: 'timestamp', weight: 'double', level: 'int', size: 'int' },
    rules: {
      baskets: { column: 'basket', atLeast: 1, atMost: 40 },
      sized: { column: 'size', above: 0, failsGroup: ['basket'] },
      rising: { column: 'at', ordered: 'strictlyIncreasing' },
      usual: { column: 'weight', noOutlier: true },
      steady: { column: 'level', followsTrend: { over: 'at', within: '10%' } },
    },
  });
  const { defects, warnings } = await expectAsRecorded(
    spec,
    '--defects',
    'items.size.negatives=3,items.weight.inconsistent=2',
  );
  expect(warnings).toEqual([]);
  expect(new Set(defects.map(({ kind }) => kind))).toEqual(new Set(['negatives', 'inconsistent', 'affected']));
});

test('a halt is foreseen to the row', async () => {
  const spec = oneDataset({
    columns: { id: 'int', n: 'int' },
    rules: { some: { column: 'n', above: 0, haltAbove: '5%' } },
  });
  expect((await expectAsRecorded(spec, '--defects', 'negatives=5')).files[0].status).toBe('published');
  const { files, warnings } = await expectAsRecorded(spec, '--defects', 'negatives=6');
  expect(files[0]).toMatchObject({ status: 'halted', haltedBy: ['some'], rows: { quarantined: 6, held: 94 } });
  expect(warnings).toEqual(['items.csv: So many rows fail that some will halt it.']);
});

test('what cannot be met, is not caught or cannot be planted is named', async () => {
  const spec = oneDataset({
    columns: { code: 'string', n: 'int', word: 'string' },
    key: ['code'],
    rules: {
      short: { column: 'code', matches: '[A-E][0-9]' },
      hashed: { sql: "md5(word) = 'x'", action: 'mark' },
      huge: { column: 'n', standardDeviation: { above: 1e9 }, action: 'warn' },
    },
  });
  const { warnings, files } = await expectAsRecorded(spec, '--defects', 'negatives=2,orphans=1');
  expect(files[0].rows.published).toBe(50);
  expect(warnings).toEqual([
    expect.stringMatching(/^items: hashed is not met in 50 of 50 rows: .*md5/),
    'items: There are 50 rows, not 100: no more unique values were found for code.',
    'items: No rule catches 2 defects of negatives=2, so those rows are published.',
    'Nothing was planted for orphans=1: for the spec there is no references rule.',
    expect.stringMatching(/^items.csv: huge will fail\. /),
  ]);
});

test('fresh times lead up to now and never pass it, also as a key whose format shows only minutes', async () => {
  const { defects, warnings, lake } = await expectAsRecorded(
    oneDataset({
      columns: { at: { type: 'timestamp', formats: ['dd/MM/yyyy HH:mm'] }, seen: 'timestamp', day: 'date' },
      key: ['at'],
      rules: {
        at_fresh: { column: 'at', freshWithin: '1h' },
        seen_fresh: { column: 'seen', freshWithin: '10m' },
        day_fresh: { column: 'day', freshWithin: '24h' },
      },
    }),
  );
  expect([defects, warnings]).toEqual([[], []]);
  const newest = `SELECT concat_ws(' ', count(*), max(day), max(greatest("at", seen)) <= '${NOW}') FROM silver.items`;
  expect(await lake.column(newest)).toEqual(['100 2026-03-29 true']);
});

test('a parent has the values that its child lists, and the child finds them among many', async () => {
  const { defects, warnings } = await expectAsRecorded(
    `
name: test
datasets:
  countries: { source: { files: 'countries*' }, columns: { code: string, id: int }, key: [code] }
  orders:
    source: { files: 'orders*' }
    columns: { country: { type: string, required: true }, zone: { type: int, required: true } }
    rules:
      known: { column: country, references: countries.code }
      served: { column: country, oneOf: [NZ, IS] }
      zoned: { column: zone, references: countries.id }
      near: { sql: 'zone IN (70007, 80008)' }
`,
    '--rows',
    'countries=5000',
  );
  expect([defects, warnings]).toEqual([[], []]);
});

test('conditions on a year, a remainder or a part of a text are met', async () => {
  const conditions = [
    'year(at) = 2019 AND hour(at) BETWEEN 9 AND 10',
    'year(day) IN (1999, 2001)',
    'quantity % 1000 = 7',
    "split_part(version, '.', 2) = 'rc'",
    'substring(sku, 3, 2) = country',
    "left(code, 3) IN ('AB-', 'CD-') AND right(code, 2) = '/9'",
  ];
  const { defects, warnings } = await expectAsRecorded(
    oneDataset({
      columns: {
        at: 'timestamp',
        day: 'date',
        quantity: 'int',
        sku: 'string',
        country: 'string',
        code: 'string',
        version: 'string',
      },
      rules: {
        served: { column: 'country', oneOf: ['DE', 'FR'] },
        ...Object.fromEntries(conditions.map((sql, n) => [`rule_${n}`, { sql }])),
      },
    }),
  );
  expect([defects, warnings]).toEqual([[], []]);
});

test('neither a clean row nor a planted one makes a rule overflow, which would halt the file', async () => {
  const spec = oneDataset({
    columns: { n: 'int' },
    rules: { near: { column: 'n', atLeast: 1, atMost: 46000 }, square: { sql: 'abs(n * n) >= 0' } },
  });
  // Past 46,340, the square is no int.
  const { files } = await expectAsRecorded(spec, '--rows', '20', '--defects', 'out-of-range=6');
  expect(files[0]).toMatchObject({ status: 'published', failedRows: { near: 6 } });
});
