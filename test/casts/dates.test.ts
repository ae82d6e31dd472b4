import fc from 'fast-check';
import { invalid } from '../intake/support';
import { useCasts } from './support';

const { cast, expectCasts } = useCasts();

test('the spellings with one reading need no format', async () => {
  const spellings = [
    ...['2026-03-04', '2026/3/4', '2026.03.04', '20260304', '2026年3月4日', '2026-Mar-04'],
    ...['4 Mar 2026', '04-MAR-2026', '04MAR2026', '4th March 2026', 'March 4, 2026', 'Wed, 4 Mar 2026'],
    ...['2026-03-04 00:00:00.000', '2026-03-04T00:00:00Z', '2026-03-04T00:00:00.000+0000', '2026-03-04 00:00'],
  ];
  await expectCasts(
    'date',
    spellings.map((text) => [text, '2026-03-04']),
  );
});

test('what has two readings or none fails, and the complaint names the setting', () =>
  expectCasts('date', [
    ['03/04/2026', invalid('["d/M/yyyy"] for day first or ["M/d/yyyy"] for month first')],
    ['03.04.2026', invalid('"d.M.yyyy"')],
    ['14/03/2026', invalid('set formats: ["d/M/yyyy"] on')],
    ['3/14/2026', invalid('set formats: ["M/d/yyyy"] on')],
    ['14.03.2026', invalid('set formats: ["d.M.yyyy"] on')],
    ['07/03/26', invalid('twoDigitYearsFrom')],
    ['14-Mar-26', invalid('twoDigitYearsFrom')],
    ['46095', invalid('serial: excel1900')],
    ['2026-02-29', invalid('not a real date')],
    ['0000-01-01', invalid('not a real date')],
    ['2026-03-04 10:30:00', invalid('time of day')],
    ['2026-03-07 junk', invalid('formats')],
    ['infinity', invalid()],
    ['epoch', invalid()],
    ['12026-03-04', invalid()],
    ['Total', invalid('footerRows')],
  ]));

test('a timestamp is stored in UTC', () =>
  expectCasts('timestamp', [
    ['2026-03-01T23:30:00-05:00', '2026-03-02 04:30:00'],
    ['2026-03-01 23:30:00.000+0530', '2026-03-01 18:00:00'],
    ['2026-03-01T23:30+01', '2026-03-01 22:30:00'],
    ['2026-03-01T23:30:00.123456Z', '2026-03-01 23:30:00.123456'],
    ['2026-03-01 23:30:00.123456000 UTC', '2026-03-01 23:30:00.123456'],
    ['20260301T233000Z', '2026-03-01 23:30:00'],
    ['1996-07-04 00:00:00.000', '1996-07-04 00:00:00'],
    ['2026-03-01', '2026-03-01 00:00:00'],
    ['1 Mar 2026 12:05 AM', '2026-03-01 00:05:00'],
    ['2026/3/1 2:05:09 pm', '2026-03-01 14:05:09'],
    ['1500-03-01T00:00:00+01:00', '1500-02-28 23:00:00'],
    ['2026-03-01 13:05 PM', invalid()],
    ['2026-03-01 24:00:00', invalid('not a real')],
    ['2026-03-01 23:59:60', invalid('not a real')],
    ['2026-03-01 10:00:00+25:00', invalid()],
    ['2026-03-01 10:00:00 CST', invalid()],
    ['2026-03-01 23:30:00.1234567', invalid('round: true')],
  ]));

test('round cuts a timestamp to the microsecond', () =>
  expectCasts({ type: 'timestamp', round: true }, [['2026-03-01T23:30:00.1234569Z', '2026-03-01 23:30:00.123456']]));

test("text without a zone is in the spec's, and a change of clocks is not guessed over", async () => {
  await expectCasts(
    'timestamp',
    [
      ['2026-01-15 12:00:00', '2026-01-15 11:00:00'],
      ['2026-07-15 12:00:00', '2026-07-15 10:00:00'],
      ['2026-07-15 12:00:00Z', '2026-07-15 12:00:00'],
      ['2026-03-29 01:59:59', '2026-03-29 00:59:59'],
      ['2026-03-29 02:30:00', invalid('does not exist in Europe/Berlin')],
      ['2026-03-29 03:00:00', '2026-03-29 01:00:00'],
      ['2026-10-25 02:30:00', invalid('repeatedHour')],
      ['2026-10-25 03:00:00', '2026-10-25 02:00:00'],
    ],
    {},
    'Europe/Berlin',
  );
  const twice = (repeatedHour: 'earlier' | 'later') =>
    cast({ type: 'timestamp', repeatedHour, formats: ['d.M.yyyy H:mm'] }, ['25.10.2026 2:30'], {}, 'Europe/Berlin');
  expect([await twice('earlier'), await twice('later')]).toEqual([['2026-10-25 00:30:00'], ['2026-10-25 01:30:00']]);
});

test('formats are tried in order, then ISO 8601, and nothing else', () =>
  expectCasts({ type: 'date', formats: ['dd/MM/yyyy', 'MM/dd/yyyy'] }, [
    ['03/04/2026', '2026-04-03'],
    ['12/25/2026', '2026-12-25'],
    ['2026-03-04', '2026-03-04'],
    ['31/02/2026', invalid('not a real date')],
    ['01/01/0000', invalid()],
    ['07/03/26', invalid('"dd/MM/yyyy" or "MM/dd/yyyy"')],
    ['3/4/2026', invalid()],
    ['4 Mar 2026', invalid()],
    ['epoch', invalid()],
  ]));

test('ISO 8601 gives way to a format that reads it otherwise', () =>
  expectCasts({ type: 'date', formats: ['yyyy-dd-MM'] }, [
    ['2026-03-04', '2026-04-03'],
    ['2026-03-14', invalid()],
  ]));

test.each([
  ['M/d/yyyy h:mm a', '3/4/2026 12:05 am', '2026-03-04 00:05:00'],
  ['M/d/yyyy h:mm a', '3/4/2026 1:05\u202fPM', '2026-03-04 13:05:00'],
  ['yyyyMMddHHmmss', '20260304050607', '2026-03-04 05:06:07'],
  ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", '2026-03-04T05:06:07.5-01:00', '2026-03-04 06:06:07.5'],
  ['EEE, d MMM yyyy HH:mm:ss Z', 'Wed, 4 Mar 2026 05:06:07 +0200', '2026-03-04 03:06:07'],
  ["d MMMM yyyy 'at' H'h'mm", '4 September 2026 at 5h06', '2026-09-04 05:06:00'],
  ['yyyy-MM', '2026-03', '2026-03-01 00:00:00'],
  ['yyyyDDD', '2024366', '2024-12-31 00:00:00'],
  ['yyyyDDD', '2026366', invalid()],
  ['(dd.MM.yyyy)', '(04x03x2026)', invalid()],
  ['dd/MM/yyyy HH:mm', '04/03/2026 24:00', invalid()],
  ['dd/MM/yyyy HH:mm:ss', '04/03/2026 23:59:60', invalid()],
  ['dd/MM/yy', '04/03/69', '2069-03-04 00:00:00'],
])('%s reads %s', (format, text, value) => expectCasts({ type: 'timestamp', formats: [format] }, [[text, value]]));

test('a date column ignores the time that its format has', () =>
  expectCasts({ type: 'date', formats: ['M/d/yyyy H:mm', 'd MMM yyyy h a'] }, [
    ['12/1/2010 8:26', '2010-12-01'],
    ['1 Dec 2010 11 PM', '2010-12-01'],
    ['12/1/2010 25:26', invalid()],
  ]));

test('the century of a short year is declared', () =>
  expectCasts({ type: 'date', formats: ['d/M/yy'], twoDigitYearsFrom: 1950 }, [
    ['1/2/49', '2049-02-01'],
    ['1/2/50', '1950-02-01'],
    ['29/2/00', '2000-02-29'],
  ]));

test('serials', async () => {
  await expectCasts({ type: 'date', serial: 'excel1900' }, [
    ['46095', '2026-03-14'],
    ['59', '1900-02-28'],
    ['60', invalid()],
    ['61', '1900-03-01'],
    ['0', invalid()],
    ['46095.5', invalid('time of day')],
    ['999999999999999', invalid()],
    ['2026-03-14', '2026-03-14'],
  ]);
  await expectCasts({ type: 'timestamp', serial: 'excel1904' }, [['0.3333333333', '1904-01-01 08:00:00']]);
  const unix = await cast({ type: 'timestamp', serial: 'unixSeconds' }, ['1000000000.5', '-1'], {}, 'Asia/Tokyo');
  expect(unix).toEqual(['2001-09-09 01:46:40.5', '1969-12-31 23:59:59']);
  await expectCasts({ type: 'timestamp', serial: 'unixMilliseconds' }, [['1000000000001', '2001-09-09 01:46:40.001']]);
});

test('local times agree with Intl in zones with odd changes of clocks', async () => {
  const instants = fc.sample(fc.integer({ min: 0, max: 2_000_000_000 }), { seed: 7, numRuns: 300 });
  for (const timeZone of ['America/New_York', 'Australia/Lord_Howe', 'Asia/Kathmandu']) {
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    const texts = instants.map((seconds) => format.format(seconds * 1000));
    const utc = instants.map((seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' '));
    const earlier = await cast({ type: 'timestamp', repeatedHour: 'earlier' }, texts, {}, timeZone);
    const later = await cast({ type: 'timestamp', repeatedHour: 'later' }, texts, {}, timeZone);
    expect(utc.filter((instant, place) => earlier[place] !== instant && later[place] !== instant)).toEqual([]);
  }
});
