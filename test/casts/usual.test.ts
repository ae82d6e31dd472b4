import { textCast, unmarked } from '../../lib/plan/casts';
import { fits } from '../../lib/plan/casts/sql';
import { usualCast, usualSpelling } from '../../lib/plan/casts/usual';
import type { ColumnSpec } from '../../lib/spec/types';
import { stringLiteral } from '../../lib/sql/quote';
import { datasetOf, useIntake } from '../intake/support';

const { withSession } = useIntake();
const TEXTS = [
  ...['', ' 1', '0', '1', '-1', '-999', '12.0', '1.5', '1.25', '1.255', '1.500', '1e3', '0x10', '9'.repeat(30), 'NaN'],
  ...['true', 'FALSE', 't', '2026-03-04', '2026-02-30', '0000-01-01', 'epoch', '2026-03-04 10:30:00'],
  ...['2026-03-04T10:30:00.5Z', '2026-03-04T10:30:00+02:00', '2026-03-04 24:00:00', '2026-03-04 10:30:00.1234567'],
];

test.each<[ColumnSpec, string?]>([
  [{ type: 'int', nulls: ['-999', 'NaN', ' 1'] }],
  [{ type: 'bigint', groupMark: ',' }],
  [{ type: 'decimal(6,2)' }],
  [{ type: 'double' }],
  [{ type: 'boolean' }],
  [{ type: 'date' }],
  [{ type: 'timestamp' }],
  [{ type: 'timestamp' }, 'Europe/Berlin'],
])('where the usual cast of %j holds, it agrees with the full one', async (spec, timeZone = 'UTC') => {
  const dataset = datasetOf({ v: spec }, {}, timeZone);
  const column = dataset.columns[0]!;
  const [full, short] = [textCast(column, dataset), unmarked('v', column, dataset)];
  const rows = await withSession((session) =>
    session.query(`SELECT ${short} AS v, cleaned, ${full.value('cleaned')} AS expected, ${usualCast(short, column)} AS actual
      FROM (SELECT v, ${full.clean('v')} AS cleaned FROM unnest([${TEXTS.map(stringLiteral).join()}]) AS texts(v))
      WHERE ${fits('v', usualSpelling(column, dataset)!)}`),
  );
  expect(rows).not.toEqual([]);
  expect(rows.map(({ v, actual }) => [v, actual])).toEqual(rows.map(({ cleaned, expected }) => [cleaned, expected]));
});

test.each<ColumnSpec>([
  { type: 'double', decimalMark: ',', groupMark: '.' },
  { type: 'boolean', trueValues: ['0'], falseValues: ['1'] },
  { type: 'date', formats: ['yyyy-dd-MM'] },
])('%j has none', (spec) => {
  const dataset = datasetOf({ v: spec });
  expect(usualSpelling(dataset.columns[0]!, dataset)).toBeUndefined();
});
