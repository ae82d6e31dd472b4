import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { unmarked } from '../../../lib/plan/casts';
import { fits } from '../../../lib/plan/casts/sql';
import { TIGHT, usualCast, usualSpelling } from '../../../lib/plan/casts/usual';
import type { SourceSpec } from '../../../lib/spec/source';
import type { ColumnSpec } from '../../../lib/spec/types';
import { stringLiteral } from '../../../lib/sql/quote';
import { datasetOf, typedValues } from '../../intake/support';
import type { SharedSpark } from '../support/spark';
import { differences } from './compare';

const split = (text: string) => text.trim().split(/\s*[|\n]\s*/);

const COMMON = [
  '',
  ' ',
  'NA',
  'n/a',
  '-',
  '#DIV/0!',
  'Total',
  '\\N',
  "it's",
  '"q"',
  '${x}',
  'é😀',
  'a\0',
  '1\n',
  '\n1',
];

const NUMBERS = split(`
  12 | +007 | 17850.0 | −5 | -0 | -0.0 | 2147483647 | 2147483648 | -2147483648 | 9223372036854775807 | 9223372036854775808
  9007199254740993.00 | 1.5 | -0.4 | .5 | 5. | . | 1e3 | 1.23457E+15 | 100e-4 | 0e999 | 1e-30 | 1e400 | 1e-400 | 1e | 1d | 1f
  0x10 | 1_000 | 1.200 | 1,200 | 12,34,567 | 1,20 | 1.234,5 | 1,234.50 | 1\u00a0234,50 | 1'234.5 | 1,5e2 | １２ | ٣ | NaN | -inf
  19.999 | -0.004 | 1.005 | -1.005 | 99.995 | 9999.99 | 10000 | 1234567890123456.78 | 0.1 | 0.00001234 | 123456789012.5
  1.00499999999999999999999999999999999999999999 | ${'9'.repeat(38)} | ${'9'.repeat(39)} | $19.99 | -$5 | 5 $ | €5 | 5 %`);

const TIMES = split(`
  2026-03-04 | 2026/3/4 | 2026.03.04 | 20260304 | 2026年3月4日 | 2026-Mar-04 | 4 Mar 2026 | 04MAR2026 | 4th March 2026
  March 4, 2026 | Wed, 4 Mar 2026 | 4 Sept 2026 | 2026-03-04 00:00:00.000 | 2026-03-04T00:00:00Z | 2026-03-04 00:00
  03/04/2026 | 14.03.2026 | 3/14/2026 | 07/03/26 | 29/2/00 | 1/2/50 | 14-Mar-26 | 31/02/2026 | 01/01/0000 | 2026-02-29
  0000-01-01 | 0001-01-01 | 1582-10-10 | 9999-12-31 23:59:59.999999 | 12026-03-04 | 2026-03-07 junk | infinity | epoch
  2026-03-01T23:30:00-05:00 | 2026-03-01 23:30:00.000+0530 | 2026-03-01T23:30+01 | 2026-03-01T23:30:00.123456Z
  2026-03-01 23:30:00.123456000 UTC | 2026-03-01 23:30:00.1234567 | 20260301T233000Z | 1 Mar 2026 12:05 AM
  2026/3/1 2:05:09 pm | 1500-03-01T00:00:00+01:00 | 2026-03-01 13:05 PM | 2026-03-01 24:00:00 | 2026-03-01 23:59:60
  2026-03-01 10:60:00 | 2026-03-01 10:00:00+25:00 | 2026-03-01 10:00:00+18:00 | 2026-03-01 10:00:00+18:30 | 2026-03-01 10:00:00 CST
  2026-03-29 01:59:59 | 2026-03-29 02:30:00 | 2026-03-29 03:00:00 | 2026-10-25 02:30:00 | 2026-10-26 02:30:00 | 2026-03-28 02:30:00
  1890-07-01 12:00:00 | 2100-07-01 12:00:00 | 25.10.2026 2:30 | 3/4/2026 1:05\u202fPM | 12/1/2010 8:26 | 12/1/2010 25:26
  20260304050607 | 2026-03-04T05:06:07.5-01:00 | Wed, 4 Mar 2026 05:06:07 +0200 | 4 September 2026 at 5h06 | 2026-03 | 2024366
  2026366 | 2026-14-03 | 46095 | 46095.5 | 59 | 60 | 0.3333333333 | 999999999999999 | 1000000000.5 | -1 | 1000000000001`);

const WORDS = [
  ...split('TRUE | False | 1 | 0 | t | yes | JA | ü | nein | 2 | NULL | 40000000000000000001 | a\\b | ΟΔΟΣ | İ'),
  ...[
    ' a  b\t',
    '\u00a0é\u3000',
    'a\u00a0b',
    'e\u0301',
    'a\r\n',
    '\ufeffa\u200b',
    '\u0085a\u2028',
    'Gee\u0308\u00a0B ㎡',
  ],
];

type Reading = readonly [texts: string[], columns: (string | ColumnSpec)[], source?: SourceSpec, timeZone?: string];

const READINGS: Record<string, Reading> = {
  numbers: [
    NUMBERS,
    [
      ...['int', 'bigint', 'double', 'decimal(6,2)', 'decimal(38,10)', 'decimal(38,0)'],
      { type: 'decimal(4,2)', round: true },
      { type: 'decimal(6,2)', unit: '$' },
      { type: 'int', groupMark: ',', nulls: ['NA', -1] },
      { type: 'decimal(12,2)', decimalMark: ',', groupMark: '.' },
      { type: 'double', decimalMark: ',', groupMark: ' ' },
    ],
  ],
  'dates and times': [
    TIMES,
    [
      ...['date', 'timestamp'],
      { type: 'date', formats: ['dd/MM/yyyy', 'M/d/yyyy H:mm', 'd/M/yy', 'yyyy-dd-MM'], twoDigitYearsFrom: 1950 },
      { type: 'timestamp', formats: ['M/d/yyyy h:mm a', 'yyyyMMddHHmmss', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", 'yyyyDDD'] },
      { type: 'timestamp', formats: ['EEE, d MMM yyyy HH:mm:ss Z', "d MMMM yyyy 'at' H'h'mm", 'yyyy-MM'], round: true },
      { type: 'date', serial: 'excel1900' },
      { type: 'timestamp', serial: 'excel1904' },
      { type: 'timestamp', serial: 'unixSeconds' },
    ],
  ],
  'times in a zone': [
    TIMES,
    ['timestamp', { type: 'timestamp', repeatedHour: 'later', formats: ['d.M.yyyy H:mm'], serial: 'unixMilliseconds' }],
    {},
    'Europe/Berlin',
  ],
  'text and booleans': [
    WORDS,
    ['string', 'boolean', { type: 'boolean', trueValues: ['Ja', 'Ü'], falseValues: ['Nein', 2] }],
    { nulls: ['NULL', "it's"] },
  ],
  'text that is normalised and not trimmed': [WORDS, ['string'], { normalize: true, trim: false }],
};

/** The texts, and seeded slips of the hand in them. */
function withSlips(texts: readonly string[]): string[] {
  const slip = fc.tuple(
    fc.constantFrom(...texts),
    fc.nat(30),
    fc.nat(1),
    fc.constantFrom('', ...'0123456789-+.,:/ eTZ'),
  );
  const slips = fc.sample(slip, { seed: 6, numRuns: 400 * Number(process.env.ASSAY_FUZZ ?? 1) });
  const slipped = slips.map(([text, at, cut, sign]) => {
    const characters = [...text];
    return characters.toSpliced(at % characters.length, cut, sign).join('');
  });
  return [...new Set([...texts, ...COMMON, ...slipped])];
}

export function castCases({ engines, folder }: SharedSpark) {
  test.each(Object.entries(READINGS))('%s', async (title, [given, columns, source, timeZone]) => {
    const texts = withSlips(given);
    const dataset = datasetOf(
      Object.fromEntries(columns.map((column, n) => [`column_${n}`, column])),
      source,
      timeZone,
    );
    const fields = [
      ...['text', '_malformed'].map((name) => ({ name, type: 'string' as const })),
      { name: '_source_row', type: 'bigint' as const },
    ];
    const path = join(folder, `${title}.parquet`);
    await engines.duckdb.withSession(async (session) => {
      const list = `[${texts.map(stringLiteral).join(', ')}, NULL]`;
      const select = `SELECT *, NULL AS _malformed FROM unnest(${list}) WITH ORDINALITY AS texts(text, _source_row)`;
      copyFileSync((await session.write(select, fields))[0].path, path);
    });
    const shortCasts = dataset.columns.flatMap((column, n) => {
      const spelling = usualSpelling(column, dataset);
      if (spelling === undefined || spelling === TIGHT) return [];
      const value = usualCast(unmarked('text', column, dataset), column);
      return `, CASE WHEN ${fits('text', spelling)} THEN ${value} END AS short_${n}`;
    });

    const outcomes = [];
    for (const engine of [engines.duckdb, engines.spark]) {
      const outcome = await engine.withSession(async (session) => {
        await session.attach('texts', fields, [{ size: 1, localPath: async () => path }]);
        await session.view(
          'bronze',
          `SELECT *, ${dataset.columns.map(({ name }) => `text AS ${name}`).join(', ')} FROM texts`,
        );
        const values = await typedValues(session, dataset);
        const short = await session.query(`SELECT text${shortCasts.join('')} FROM texts ORDER BY _source_row`);
        // As text, so that no tolerance applies. DuckDB's client drops a byte-order mark at the start of a result.
        return values.map((row, n) => [
          JSON.stringify(texts[n]),
          [...row, short[n]].map((cell) => JSON.stringify(cell).replace('"\ufeff', '"')),
        ]);
      });
      outcomes.push(Object.fromEntries(outcome));
    }
    expect(Object.keys(outcomes[1])).toHaveLength(texts.length + 1);
    expect(differences(outcomes[0], outcomes[1]).slice(0, 40)).toEqual([]);
  });
}
