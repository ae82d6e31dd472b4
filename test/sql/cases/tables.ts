type Cell = string | null;

export interface Table {
  readonly name: string;
  /** Column names with types that both engines spell alike. */
  readonly columns: Readonly<Record<string, string>>;
  /** As text that both engines cast alike. */
  readonly rows: readonly (readonly Cell[])[];
}

/** A table from its columns, each a type and then its values. Short columns are filled with NULL. */
function byColumn(name: string, columns: Record<string, readonly [type: string, ...values: Cell[]]>): Table {
  const values = Object.values(columns).map(([, ...cells]) => cells);
  const height = Math.max(...values.map((cells) => cells.length));
  const types = Object.entries(columns).map(([column, [type]]) => [column, type]);
  return {
    name,
    columns: { id: 'INT', ...Object.fromEntries(types) },
    rows: Array.from({ length: height }, (_, row) => [String(row + 1), ...values.map((cells) => cells[row] ?? null)]),
  };
}

// prettier-ignore
const SAMPLES = byColumn('samples', {
  s: ['STRING', 'Hello World', '', '  padded\u00a0 ', 'it\'s "q" \\ 100%_', 'Straße ΟΔΟΣ İx e\u0301 😀', 'a,b,,c', 'line\r\nend\n', 'abc123def45', null, 'a', null],
  part: ['STRING', 'o', '', ' ', '\\', '😀', ',', 'x', null, 'a', '', null],
  i: ['INT', '7', '0', '-7', '2', '-1', '100', '15', '-25', null, '1', null],
  n: ['INT', '2', '0', '3', '-2', '-30', '30', '-1', null, '1', '1', null],
  big: ['BIGINT', '9007199254740993', '0', '-9007199254740993', '2147483648', '1', '-1', '1700000000', '5', null, '42', null],
  price: ['DECIMAL(10,2)', '19.99', '0.00', '-2.50', '99999999.99', '0.30', '1.05', '-0.05', '2.50', null, '1.50', null],
  rate: ['DECIMAL(4,2)', '0.15', '0.00', '0.50', '0.01', '0.10', '-0.25', '1.00', null, '0.20', '0.75', null],
  tiny: ['DECIMAL(2,2)', '0.15', '0.00', '-0.50'],
  x: ['DOUBLE', '1.005', '0', '-2.5', '12345678.9', '0.00001234', '2.5', '-0.4', '1', null, '0.285', null],
  odd: ['DOUBLE', 'NaN', 'Infinity', '-Infinity', '1e300', '-1e-300', '1e7', '0.001', '9999999.5', '-1.5e20'],
  flag: ['BOOLEAN', 'true', 'false', 'true', null, 'false', 'true', 'false', 'true', null, 'true', null],
  d: ['DATE', '2026-03-01', '2024-02-29', '2026-01-31', '1969-12-31', '2021-01-03', '2024-12-30', '1999-12-31', '2026-02-28', null, '2026-03-07', null],
  t: ['TIMESTAMP', '2026-03-01 00:00:00', '2024-01-31 23:59:59.999999', '2026-02-28 12:00:00.5', '1969-12-31 23:59:59.25', '2025-10-26 02:30:00', '2025-03-30 02:30:00', '2000-01-01 00:05:09', '2026-01-31 08:00:00', '2025-11-02 01:30:00', null, null],
  zone: ['STRING', 'Europe/Paris', 'UTC', 'Asia/Kolkata', 'America/New_York', 'Europe/Paris', 'Europe/Paris', null, 'Australia/Sydney', 'America/New_York'],
});

// prettier-ignore
const TEXTS = byColumn('texts', {
  number: ['STRING', '12', ' 12 ', '+5', '-0', '1.9', '-1.9', '.5', '5.', '1e3', '1E-9', '9e-9', '0x10', '1_000', '1,5', 'abc', '', '2147483648', '99999999999999999999', '1.005', 'NaN', '-inf', 'Infinity', '1d', '007', '\t3\n', '- 1', '1.2.3', '1', '0.6'],
  truth: ['STRING', 'true', 'FALSE', ' t ', 'y', 'No', '1', '0', 'on', '2', '', 'yes', 'f', 'n'],
  moment: ['STRING', '2026-03-07', '2026-3-7', '2026-03', '2026', ' 2026-03-07 ', '2026-03-07 08:09:10', '2026-03-07T08:09:10.123456789', '2026-03-07T23:30:00-05:00', '2026-03-07 08:09:10Z', '2026-03-07 08:09', '2026-03-07 08', '2026-03-07 junk', '2026-02-30', '2026-13-01', '07/03/2026', '2026/03/07', '20260307', '', 'infinity', '2026-03-07 24:00:00', '2026-03-07T08:09+01:00', '2026-03-07 08:09:10+0530', '2026-03-07 8:9:1', '26-03-07', '2026-03-07 08:61:00', '2026-03-07 08:09:10 UTC'],
  written: ['STRING', '07/03/2026', '7/3/2026', '31/02/2026', '07/03/26', '07/03/99', '07/03/2026 junk', ' 07/03/2026', '07/03/2026 18:05', '07/03/2026 24:00', '20260307', '7 Mar 2026', '7 MARCH 2026', '03/07/2026 12:05 AM', '03/07/2026 01:05 pm', '03/07/2026 13:05 PM', '2026-03-07T08:09:10.5+02:00', '2026-03-07T08:09:10.123Z', '2026-03-07 08:09:10 -0530', '18:05', '2026-03', 'epoch', '', '2026-03-07 08:09:10', '2026-03-07 08:09:60'],
});

const ORDERS = byColumn('orders', {
  customer: ['INT', '1', '1', '2', '2', '9', null, '1'],
  status: ['STRING', 'open', 'shipped', 'open', null, 'Open', 'shipped', 'open'],
  quantity: ['INT', '2', '2000000', '5', null, '1', '2000000000', '2000000000'],
  price: ['DECIMAL(10,2)', '19.99', '99999999.99', '0.10', '5.00', null, '99999999.99', '1.01'],
  discount: ['DECIMAL(4,2)', '0.15', '0.01', '0.00', '0.50', '0.10', '0.25', null],
  weight: ['DOUBLE', '1.5', '2.25', null, '8', '-1', '0', '3'],
  day: ['DATE', '2026-03-01', '2026-03-01', '2026-03-02', '2026-03-05', null, '2026-04-01', '2026-03-03'],
});

// Amounts whose halves, shares and means fall on half a cent.
// prettier-ignore
const MONEY = byColumn('money', {
  shop: ['INT', '1', '1', '2', '2', '2', '3', '3', '3', '4', '4', '4', '5'],
  amount: ['DECIMAL(10,2)', '35.17', '35.18', '76.07', '4.10', '8.30', '99.95', '-1.15', '0.00', '140.51', '0.70', '64.50', null],
  base: ['DECIMAL(10,2)', '35.17', '8.00', '80.00', '4.00', '0.00', '100.00', '2.00', '5.00', '140.00', '0.10', null, '1.00'],
  net: ['DECIMAL(12,4)', '10.0125', '3.0000', '100.0125', '1.0000', '0.1000', '7.0375', '1.0000', '2.0000', '0.0125', '33.0000', '1.0000'],
});

const CUSTOMERS = byColumn('customers', {
  customer: ['INT', '1', '2', '3', null],
  name: ['STRING', 'Ada', 'bob', 'Émile', null],
});

export const KEYWORD_COLUMNS = `date year month order status value count timestamp end start user key day group table
  interval left right first last filter over rows range window limit desc default check column primary position
  values time zone offset any`.split(/\s+/);

const KEYWORDS = byColumn(
  'keywords',
  Object.fromEntries(KEYWORD_COLUMNS.map((name, index) => [name, ['INT', String(index)]])),
);

/** Every table is a view named `silver.<name>`. */
export const TABLES: readonly Table[] = [SAMPLES, TEXTS, ORDERS, MONEY, CUSTOMERS, KEYWORDS];
