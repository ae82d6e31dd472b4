import { gzipSync } from 'node:zlib';
import type { SourceSpec } from '../../lib/spec/source';
import { invalid, useIntake } from './support';

const { read } = useIntake();
const COLUMNS = { id: 'int', full_name: 'string' };
const RECORDS = [
  { id: 1, full_name: 'Zoë "]}' },
  { id: 2, full_name: null },
];
const ROWS = RECORDS.map(Object.values);
const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join('');

test.each<[string, string, string | Uint8Array, SourceSpec?]>([
  ['lines', 'a.jsonl', LINES],
  ['a byte-order mark, CRLF and blank lines', 'a.ndjson', `\ufeff\n${LINES.replaceAll('\n', '\r\n \r\n')}`],
  ['CR and no last line end', 'a.jsonl', LINES.trim().replace('\n', '\r')],
  ['UTF-16 in gzip', 'a.JSONL.GZ', gzipSync(Buffer.from(`\ufeff${LINES}`, 'utf16le'))],
  ['lines named .json', 'a.json', LINES],
  ['a code fence', 'a.jsonl', `\`\`\`json\n${LINES}\`\`\``],
  ['indented records', 'a.jsonl', RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n')],
  ['other key spellings and order', 'a.jsonl', '{"Full Name":"Zo\\u00eb \\"]}","ID":"1"}\n{"id":2.0}\n'],
  ['an array', 'a.json', JSON.stringify(RECORDS)],
  ['an array with a record on each line', 'a.json', `[\n${LINES.replace('\n', ',\n')}]`],
  ['an indented array in a fence', 'a.json', `\`\`\`json\n${JSON.stringify(RECORDS, null, 2)}\n\`\`\`\n`],
  [
    'a path to an array',
    'a.json',
    JSON.stringify({ rows: [{ id: 9 }], data: [{ rows: [{ id: 8 }] }, { n: 'rows', rows: RECORDS }], more: false }),
    { recordsPath: '$.data[1].rows' },
  ],
])('%s', async (_, name, content, source = {}) => {
  const { values, checks } = await read(name, content, COLUMNS, source);
  expect(checks.filter(({ outcome }) => outcome !== 'pass')).toEqual([]);
  expect(values).toEqual(ROWS);
});

test('values are neither coerced nor passed through a double', async () => {
  const columns = { qty: 'int', amount: 'decimal(18,2)', code: 'string', ratio: 'double', text: 'string' };
  const line = '{"qty":true,"amount":1234567890123456.78,"code":40000000000000000001,"ratio":NaN,"text":""}\n';
  expect((await read('a.jsonl', line, columns)).values).toEqual([
    [invalid(), '1234567890123456.78', '40000000000000000001', invalid('finite'), ''],
  ]);
});

test('a number or boolean means itself whatever the spec says of text', async () => {
  const columns = { typed: 'decimal(9,3)', text: 'decimal(9,3)', flag: 'boolean', note: 'string' };
  const source: SourceSpec = { decimalMark: ',', groupMark: '.', trueValues: ['J'], falseValues: ['N'] };
  const { values } = await read('a.jsonl', '{"typed":1.234,"text":"1.234","flag":false,"note":1.5}', columns, source);
  expect(values).toEqual([['1.234', '1234.000', false, '1.5']]);
});

test('nested fields are addressed by path, and the rest is kept', async () => {
  const columns = {
    city: { type: 'string', from: 'customer.address.city' },
    phone: { type: 'string', from: 'customer.phones[0]' },
    tags: 'string',
    tag: { type: 'string', from: 'tags[1]' },
  };
  const lines = [
    '{"customer":{"address":{"City":"Oslo","zip":1.50},"phones":["1","2"]},"tags":["a", "b"]}',
    '{"customer":null,"tags":[]}',
    '{"customer.address.city":"Rome","x":null}',
  ];
  const { values, bronze, check } = await read('a.jsonl', lines.join('\n'), columns);
  expect(values).toEqual([
    ['Oslo', '1', '["a", "b"]', 'b'],
    [null, null, '[]', null],
    ['Rome', null, null, null],
  ]);
  expect(bronze.map((row) => row._extra)).toEqual([
    '{"customer.address.zip":1.50,"customer.phones[1]":"2"}',
    null,
    null,
  ]);
  expect(check('file.drift')?.message).toContain('columns "customer.address.zip" and "x".');
});

test.each([
  ['{"id":2,"full_name":"b"', 'ends before its brackets are closed'],
  ['{"id":2,"full_name":"b', 'ends within a string'],
  ["{'id':2}", 'needs a key in double quotes at character 2'],
  ['{"id":02}', 'needs , or }'],
  ['{"id":2}{"id":3}', 'goes on after its value'],
  ['{"id":2,"full_name":"\\ud83d"}', 'half a character'],
  ['{"id":2,"ID":3}', 'has the field "ID" twice'],
  ['[2,"b"]', 'is not a JSON object'],
  ['null', 'is not a JSON object'],
])('the line %s is malformed, first or later, and spares its neighbours', async (line, why) => {
  const later = await read('a.jsonl', LINES.replace('\n', `\n\n${line}\n`), COLUMNS);
  expect(later.values).toEqual(ROWS);
  expect(later.bronze[1]).toMatchObject({ id: null, _source_row: '2', _raw: line });
  expect(later.bronze[1]?._malformed).toContain('line 3');
  expect(later.bronze[1]?._malformed).toContain(why);
  for (const name of ['a.jsonl', 'a.json'])
    expect((await read(name, `${line}\n${LINES}`, COLUMNS)).values).toEqual(ROWS);
});

test('a bad item of an array spares its neighbours', async () => {
  const { bronze } = await read('a.json', '[{"id":1,"full_name":"a"},\r\n7,\r\n{"id":x},{"id":4}]', COLUMNS);
  expect(bronze.map((row) => row.id ?? [row._raw, row._malformed])).toEqual([
    '1',
    ['7', expect.stringContaining('line 2')],
    ['{"id":x}', expect.stringContaining('line 3')],
    '4',
  ]);
});

test.each<[string, string, RegExp, SourceSpec?]>([
  ['a.jsonl', '{"id":1}\n{"id":2}\n', /^file.header: Every record lacks the column "full_name"/],
  ['a.json', JSON.stringify({ data: { rows: RECORDS } }), /^file.header: .*source.recordsPath: "data.rows"/],
  ['a.json', '{"data":{"id":1}}', /^file.format: .*no array at "data"/, { recordsPath: 'data' }],
  ['a.json', '[]', /^file.notEmpty: /],
  ['a.json', '[[1,"a"]]', /^file.format: The file has no JSON object/],
  ['a.json', '[{"id":1,"full_name":"a"]}', /^file.complete: .*do not match/],
  ['a.json', `${JSON.stringify(RECORDS)} oops`, /^file.complete: .*"oops" outside any record/],
  ['a.json', 'id,full_name\n1,a\n', /^file.format: The file should be JSON, but/],
  ['a.jsonl', 'id,full_name\n1,a\n', /^file.format: The file has no JSON object/],
  ['a.jsonl', JSON.stringify(RECORDS, null, 1), /^file.format: .*source.format: json/],
  ['a.jsonl', LINES.slice(0, -4), /^file.complete: The file is cut short: line 2/],
])('%s holding %j is rejected', async (name, content, message, source = {}) => {
  expect((await read(name, content, COLUMNS, source)).rejection).toMatch(message);
});
