import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FolderStore } from '../../lib/lake/folder-store';
import { TestLake, assay, contentsOf, temporaryFolder } from '../support/lake';

const entryPath = (lake: TestLake, table: string, version: number) =>
  join(lake.lake, table, '_delta_log', `${String(version).padStart(20, '0')}.json`);
const entry = (lake: TestLake, table: string, version: number) =>
  readFileSync(entryPath(lake, table, version), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('every table exists after any run, even one that rejects its file', async () => {
  const lake = TestLake.of(
    { columns: { id: 'int' } },
    { gold: { g: { sql: 'SELECT id FROM silver.items', columns: { id: 'int' } } } },
  );
  expect((await lake.load('')).status).toBe('rejected');
  for (const table of [
    'bronze/items',
    'silver/items',
    'quarantine/items',
    'gold/g',
    'quarantine/g',
    'quality/batches',
    'quality/results',
    'quality/profiles',
  ]) {
    expect(entry(lake, table, 0)).toContainEqual({ protocol: { minReaderVersion: 1, minWriterVersion: 2 } });
  }
});

test('statistics are true bounds, with every digit', async () => {
  const columns = {
    big: 'bigint',
    money: 'decimal(20,2)',
    part: 'decimal(2,2)',
    at: 'timestamp',
    day: 'date',
    text: 'string',
    yes: 'boolean',
    none: 'int',
  };
  const lake = TestLake.of({ columns });
  await lake.load(
    `${Object.keys(columns).join()}
-9007199254740993,-0.05,-0.5,2026-01-01 00:00:00.0009,2026-01-01,${'a'.repeat(40)},false,
9007199254740993,123456789012345678.91,0.25,2026-01-01 00:00:59.9991,2026-01-02,${'é'.repeat(40)},true,
`,
  );
  const { stats } = entry(lake, 'silver/items', 1).find(({ add }) => add).add;
  expect(stats).toContain(
    '"minValues":{"big":-9007199254740993,"money":-0.05,"part":-0.50,"at":"2026-01-01T00:00:00.000Z","day":"2026-01-01"',
  );
  expect(stats).toContain(
    '"maxValues":{"big":9007199254740993,"money":123456789012345678.91,"part":0.25,"at":"2026-01-01T00:01:00.000Z"',
  );
  expect(JSON.parse(stats)).toMatchObject({
    numRecords: 2,
    minValues: { text: 'a'.repeat(32), yes: false },
    maxValues: { text: `${'é'.repeat(32)}\u{10FFFF}`, yes: true },
    nullCount: { big: 0, none: 2 },
  });
});

test('each commit names its batch and the versions that it read', async () => {
  const lake = TestLake.of(
    { columns: { id: 'int' } },
    { gold: { g: { sql: 'SELECT id FROM silver.items', columns: { id: 'int' } } } },
  );
  const { batchId } = await lake.load('id\n1\nx\n');
  const noteOf = (table: string) => JSON.parse(entry(lake, table, 1)[0].commitInfo.userMetadata);
  for (const table of ['bronze/items', 'silver/items', 'quarantine/items', 'quality/batches', 'quality/results']) {
    expect(noteOf(table)).toMatchObject({ batchId });
  }
  expect(noteOf('gold/g').readVersions).toEqual({ 'silver.items': 1 });
});

describe('a table that is not as Assay left it is refused, and not touched', () => {
  const withMetadata = (change: object) => (lake: TestLake) => {
    const { metaData } = entry(lake, 'silver/items', 0).find((action) => action.metaData);
    writeFileSync(entryPath(lake, 'silver/items', 2), JSON.stringify({ metaData: { ...metaData, ...change } }));
  };
  const withEntry = (text: string) => (lake: TestLake) => writeFileSync(entryPath(lake, 'silver/items', 2), text);

  test.each([
    [
      withEntry('{"protocol":{"minReaderVersion":3,"minWriterVersion":7,"readerFeatures":["deletionVectors"]}}'),
      /reader version 3 \(deletionVectors\)/,
    ],
    [withEntry('{"protocol":{"minReaderVersion":1,"minWriterVersion":3}}'), /writer version 3/],
    [withEntry('{"add":{"path":"../../other.parquet"}}'), /files outside its folder/],
    [withEntry('{"add":'), /00002.json is not JSON/],
    [withMetadata({ partitionColumns: ['id'] }), /partitions/],
    [withMetadata({ configuration: { 'delta.appendOnly': 'true' } }), /delta.appendOnly/],
    [withMetadata({ configuration: { 'assay.format': '2' } }), /later release/],
    [(lake: TestLake) => rmSync(entryPath(lake, 'silver/items', 0)), /00000.json is missing/],
  ])('%#: %p', async (tamper, message) => {
    const lake = TestLake.of({ columns: { id: 'int' } });
    await lake.load('id\n1\n');
    tamper(lake);
    const before = contentsOf(lake.lake);
    const result = await assay('run', lake.specPath, lake.file('items.csv', 'id\n2\n'), '--lake', lake.lake);
    expect(result).toMatchObject({ exitCode: 3, stderr: expect.stringMatching(message) });
    expect(contentsOf(lake.lake)).toEqual(before);
  });
});

test('a damaged data file is a failure of the lake, not of the query or the batch', async () => {
  const lake = TestLake.of({
    columns: { id: 'int' },
    key: ['id'],
    rules: { r: { rowCount: { above: 0 }, scope: 'table' } },
  });
  await lake.load('id\n1\n');
  writeFileSync(
    join(lake.lake, 'silver/items', entry(lake, 'silver/items', 1).find(({ add }) => add).add.path),
    'not Parquet at all',
  );
  for (const args of [
    ['query', lake.specPath, 'FROM silver.items'],
    ['run', lake.specPath, lake.file('items.csv', 'id\n2\n')],
  ]) {
    expect(await assay(...args, '--lake', lake.lake)).toMatchObject({
      exitCode: 3,
      stderr: expect.stringMatching(/cannot be read[^]*Restore/),
    });
  }
});

test('of many writers of one key in a folder, exactly one succeeds', async () => {
  const folder = temporaryFolder();
  const won = await Promise.all(
    Array.from({ length: 20 }, (_, n) => new FolderStore(folder).putIfAbsent('control/a/key', String(n))),
  );
  expect(won.filter(Boolean)).toHaveLength(1);
  expect(await new FolderStore(folder).get('control/a/key')).toBe(String(won.indexOf(true)));
  expect(readdirSync(join(folder, 'control/a'))).toEqual(['key']);
});
