import fc from 'fast-check';
import { invalid } from '../intake/support';
import { useCasts } from './support';

const { cast, expectCasts } = useCasts();

test('a whole number is never rounded, reinterpreted or wrapped', async () => {
  await expectCasts('int', [
    ['12', 12],
    [' +007\t', 7],
    ['17850.0', 17850],
    ['\u22125', -5],
    ['-2147483648', -2147483648],
    ['2147483648', invalid('declare bigint')],
    ['1.5', invalid('is not a whole number')],
    ['-0.4', invalid('is not a whole number')],
    ['1e3', invalid('exponent')],
    ['1.23457E+15', invalid('digits may have been lost')],
    ['0x10', invalid()],
    ['1_000', invalid()],
    ['1.200', invalid('source.groupMark')],
    ['1,200', invalid('two readings')],
    ['true', invalid()],
    ['-', invalid('source.nulls')],
    ['.', invalid()],
    ['１２', invalid('full-width')],
    ['Total', invalid('source.footerRows')],
  ]);
  await expectCasts('bigint', [
    ['9223372036854775807', '9223372036854775807'],
    ['9007199254740993.00', '9007199254740993'],
    ['9223372036854775808', invalid('range')],
  ]);
});

test('a decimal keeps every digit or fails', async () => {
  await expectCasts('decimal(6,2)', [
    ['19.99', '19.99'],
    ['1.500', '1.50'],
    ['.5', '0.50'],
    ['5.', '5.00'],
    ['1.23450E+03', '1234.50'],
    ['100e-4', '0.01'],
    ['0e999', '0.00'],
    ['19.999', invalid('round: true')],
    ['-0.004', invalid('more decimal places')],
    ['1e-30', invalid('more decimal places')],
    ['10000', invalid('range')],
    ['1e', invalid()],
    ['e1', invalid()],
    ['NaN', invalid('not a finite number')],
    ['#DIV/0!', invalid('spreadsheet error')],
    ['$19.99', invalid('set unit')],
    ['19,99', invalid('source.decimalMark: ","')],
    ['1,234.50', invalid('source.groupMark: ","')],
    ['1.234,50', invalid('source.groupMark: "." and source.decimalMark: ","')],
    ['1\u00a0234,50', invalid('source.groupMark: " "')],
  ]);
  await expectCasts('decimal(18,2)', [['1234567890123456.78', '1234567890123456.78']]);
  await expectCasts('decimal(3,0)', [
    ['12.00', '12'],
    ['12.5', invalid()],
  ]);
});

test('rounding is half away from zero, and only on request', () =>
  expectCasts({ type: 'decimal(4,2)', round: true }, [
    ['1.005', '1.01'],
    ['-1.005', '-1.01'],
    ['1.00499999999999999999999999999999999999999999', '1.00'],
    ['1e-30', '0.00'],
    ['99.995', invalid('range')],
  ]));

test('a double is finite', () =>
  expectCasts('double', [
    ['0.1', 0.1],
    ['-1.5E-3', -0.0015],
    ['0e0', 0],
    ['NaN', invalid('finite')],
    ['-inf', invalid('finite')],
    ['1e400', invalid('range')],
    ['1e-400', invalid('range')],
    ['1_0', invalid()],
    ['1d', invalid()],
  ]));

test('declared marks are read only where they belong', async () => {
  await expectCasts(
    'decimal(12,2)',
    [
      ['1.234,5', '1234.50'],
      ['1.234', '1234.00'],
      ['-12,5', '-12.50'],
      ['1,5e2', '150.00'],
      ['12.5', invalid('decimal mark')],
      ['0.123', invalid()],
      ['1.23.4,5', invalid()],
    ],
    { decimalMark: ',', groupMark: '.' },
  );
  await expectCasts(
    'int',
    [
      ['1,200', 1200],
      ['12,34,567', 1234567],
      ['1,20', invalid()],
      [',200', invalid()],
    ],
    { groupMark: ',' },
  );
  const spaces = ['1 200,5', '1\u00a0200,5', '1\u202f200,5'];
  expect(await cast('double', spaces, { groupMark: ' ', decimalMark: ',' })).toEqual([1200.5, 1200.5, 1200.5]);
  expect(await cast('double', ['1.5'], { decimalMark: ',' })).toEqual([invalid()]);
});

test('a declared unit may stand on either side', () =>
  expectCasts({ type: 'decimal(6,2)', unit: '$' }, [
    ['$19.99', '19.99'],
    ['-$5', '-5.00'],
    ['5 $', '5.00'],
    ['5', '5.00'],
    ['€5', invalid()],
    ['$', invalid()],
  ]));

test('any exponent gives the value that exact arithmetic gives', async () => {
  const number = fc.tuple(fc.bigInt(-(10n ** 22n), 10n ** 22n), fc.nat(25), fc.integer({ min: -30, max: 30 }));
  const cases = fc.sample(number, { seed: 4, numRuns: 1500 }).map(([digits, places, power]) => {
    const spelt = (value: bigint, scale: number) => {
      const text = String(value < 0n ? -value : value).padStart(scale + 1, '0');
      return `${value < 0n ? '-' : ''}${text.slice(0, text.length - scale)}.${text.slice(text.length - scale)}`;
    };
    const shift = power - places + 10;
    const [top, bottom] = shift >= 0 ? [digits * 10n ** BigInt(shift), 1n] : [digits, 10n ** BigInt(-shift)];
    const fits = top % bottom === 0n && String(top / bottom).replace('-', '').length <= 38;
    return [`${spelt(digits, places)}e${power}`, fits ? spelt(top / bottom, 10) : invalid()] as const;
  });
  await expectCasts('decimal(38,10)', cases);
});
