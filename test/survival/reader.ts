// What an outside reader sees of a lake. It follows the Delta logs by itself, with none of Assay's code.
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { FolderStore } from '../../lib/lake/folder-store';
import type { Store } from '../../lib/lake/store';
import { temporaryFolder } from '../support/lake';

export type Row = Record<string, unknown>;
/** The rows of each table, by its folder. */
export type Tables = Record<string, Row[]>;

const AREAS = ['bronze', 'silver', 'gold', 'quarantine', 'quality'];
const IDS = /\b([\da-f]{24}|[\da-f-]{36})\b/g;
const BY_THE_REAL_CLOCK = /^(finished_at|.*_seconds)$/;

const downloads = temporaryFolder();
const rowsByPath = new Map<string, Row[]>();
let instance: DuckDBInstance;
let connection: DuckDBConnection;

beforeAll(async () => {
  const settings = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false', threads: '1' };
  instance = await DuckDBInstance.create(':memory:', settings);
  connection = await instance.connect();
  await connection.run(`SET TimeZone = 'UTC'`);
});
afterAll(() => {
  connection.closeSync();
  instance.closeSync();
});

/** The keys of each table's files, at each of its versions. */
export async function filesByVersion(store: Store) {
  const keys = (await Promise.all(AREAS.map((area) => store.walk(`${area}/`)))).flat().map(({ key }) => key);
  const tables: Record<string, string[][]> = {};
  for (const key of keys.sort()) {
    const [, table, version] = /^(.*)\/_delta_log\/(\d{20})\.json$/.exec(key) ?? [];
    if (table === undefined) continue;
    const versions = (tables[table] ??= []);
    expect(Number(version)).toBe(versions.length);
    const files = new Set(versions.at(-1));
    for (const line of (await store.get(key))!.trim().split('\n')) {
      const { add, remove } = JSON.parse(line);
      if (remove) files.delete(`${table}/${remove.path}`);
      if (add) files.add(`${table}/${add.path}`);
    }
    versions.push([...files]);
  }
  return tables;
}

async function rowsOf(store: Store, keys: readonly string[]) {
  const rows: Row[] = [];
  for (const key of keys) {
    const path = await store.localPath(key, downloads);
    if (!rowsByPath.has(path)) {
      const result = await connection.runAndReadAll('SELECT to_json(t) FROM read_parquet($1) AS t', [path]);
      rowsByPath.set(
        path,
        result.getRows().map(([json]) => JSON.parse(json as string)),
      );
    }
    rows.push(...rowsByPath.get(path)!);
  }
  return rows;
}

const storeOf = (lake: Store | string) => (typeof lake === 'string' ? new FolderStore(lake) : lake);

/** Every table at its latest version. */
export async function readTables(lake: Store | string) {
  const tables: Tables = {};
  for (const [table, versions] of Object.entries(await filesByVersion(storeOf(lake))))
    tables[table] = await rowsOf(storeOf(lake), versions.at(-1)!);
  return tables;
}

/** Whole rows in a fixed order, but for what differs from run to run, and for the records of repeat deliveries. */
function comparable(rows: readonly Row[]) {
  const stable = (name: string, value: unknown) => (BY_THE_REAL_CLOCK.test(name) ? undefined : value);
  const news = rows.filter(({ status }) => status !== 'duplicate');
  return news.map((row) => JSON.stringify(row, stable).replace(IDS, 'id')).sort();
}

/** All tables, or those whose folder matches, in a form that two lakes with the same history share. */
export async function stateOf(lake: Store | string, only = /./) {
  const tables = Object.entries(await readTables(lake)).filter(([table]) => only.test(table));
  return Object.fromEntries(tables.map(([table, rows]) => [table, comparable(rows)]));
}

/** Each content that a reader can have seen, at any moment since the lake was made. */
export async function everSeen(lake: Store | string, only = /./) {
  const seen = new Set<string>();
  for (const [table, versions] of Object.entries(await filesByVersion(storeOf(lake)))) {
    if (!only.test(table)) continue;
    for (const files of versions) seen.add([table, ...comparable(await rowsOf(storeOf(lake), files))].join('\n'));
  }
  return seen;
}

export async function expectOnlySeen(lake: Store | string, allowed: ReadonlySet<string>, only?: RegExp) {
  expect([...(await everSeen(lake, only))].filter((content) => !allowed.has(content))).toEqual([]);
}

/** Some columns of each row as a line, in order. */
export function lines(rows: readonly Row[], ...columns: string[]) {
  return rows.map((row) => columns.flatMap((column) => row[column] ?? []).join(' ')).sort();
}

export const openRows = (rows: readonly Row[]) => rows.filter((row) => row._closed_at === null);
