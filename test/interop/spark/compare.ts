import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake } from '../../support/lake';
import type { SharedSpark } from '../support/spark';

/** Measures in floating point may differ by this share of their size, or by this much near zero. */
const TOLERANCE = 1e-9;
const NOW = '2026-03-05T00:00:00Z';
/** Ids are random, and these times are the real clock's. */
const OWN_TO_A_RUN = /^_?(batch_?id|build_?id|run_id|quarantined_by|closed_by|finished_at|\w*seconds|of|revisit_of)$/i;

/** A lake whose runs are on one engine and at one time. */
export class EngineLake extends TestLake {
  readonly reports: unknown[] = [];

  constructor(
    spec: string | object,
    private readonly engine: string,
  ) {
    super(spec);
  }

  override async run(...args: string[]) {
    const result = await super.run('--now', NOW, ...args, '--engine', this.engine);
    this.reports.push(result.exitCode, result.batches, result.released, withoutIds(result.gold, /^row$/));
    return result;
  }

  /** Loads, on DuckDB, what comes before the part that is under test. */
  async seed(...args: string[]) {
    return super.run('--now', NOW, ...args);
  }

  /** Every report, and every row of the tables that an engine writes. */
  async outcome() {
    const tables: Record<string, unknown> = {};
    for (const layer of ['bronze', 'silver', 'gold', 'quarantine'].filter((one) =>
      readdirSync(this.lake).includes(one),
    )) {
      for (const name of readdirSync(join(this.lake, layer))) {
        const rows = await this.query(`FROM ${layer === 'quarantine' ? 'quarantine_history' : layer}.${name}`);
        tables[`${layer}.${name}`] = rows
          .map((row) => withoutIds(row, String(row._source_file).startsWith('gold.') ? /^_source_row$/ : undefined))
          .map(
            (row) =>
              [
                JSON.stringify(row, (_key, value) => (typeof value === 'number' ? value.toPrecision(6) : value)),
                row,
              ] as const,
          )
          .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
          .map(([, row]) => row);
      }
    }
    return { reports: withoutIds(this.reports), ...tables };
  }
}

/** A gold query with no ORDER BY gives its rows in any order, so their `positions` are left out too. */
function withoutIds(value: unknown, positions?: RegExp): unknown {
  return JSON.parse(
    JSON.stringify(value, (key, own) => (OWN_TO_A_RUN.test(key) || positions?.test(key) ? undefined : own)),
  );
}

/** Where two values differ, each place as a line. */
export function differences(duckdb: unknown, spark: unknown, path = ''): string[] {
  if (typeof duckdb === 'number' && typeof spark === 'number') {
    if (Math.abs(duckdb - spark) <= TOLERANCE * Math.max(1, Math.abs(duckdb))) return [];
  } else if (duckdb && spark && typeof duckdb === 'object' && typeof spark === 'object') {
    const [own, other] = [duckdb, spark] as Record<string, unknown>[];
    const place = typeof own.name === 'string' ? `${path}(${own.name})` : path;
    return Object.keys({ ...own, ...other }).flatMap((key) => differences(own[key], other[key], `${place}/${key}`));
  } else if (duckdb === spark) {
    return [];
  } else if (path.endsWith('/message') && typeof duckdb === 'string' && typeof spark === 'string') {
    // A message can show a measure with all its digits.
    const parts = (message: string) =>
      message.split(/(\d[\d.]{14,}\d)/).map((part, n) => (n % 2 ? Number(part) : part));
    return differences(parts(duckdb), parts(spark), path);
  }
  return [`${path}: ${JSON.stringify(duckdb)} on DuckDB, ${JSON.stringify(spark)} on Spark`];
}

/** Plays a story on each engine, expects the same outcome, and returns Spark's lake and what its story gave. */
export async function onBothEngines<Result>(
  { asked }: SharedSpark,
  spec: string | object,
  story: (lake: EngineLake) => Promise<Result>,
) {
  const [duckdb, spark] = [new EngineLake(spec, 'duckdb'), new EngineLake(spec, 'spark')];
  const before = asked.length;
  await story(duckdb);
  expect(asked.length).toBe(before);
  const result = await story(spark);
  expect(asked.length).toBeGreaterThan(before);
  expect(differences(await duckdb.outcome(), await spark.outcome()).slice(0, 40)).toEqual([]);
  return { lake: spark, result };
}

/** CSV in which every text is quoted, and NULL is nothing. */
export function csv(rows: readonly Record<string, unknown>[]): string {
  const names = Object.keys(rows[0]);
  const cell = (value: unknown) =>
    value === null || value === undefined ? '' : `"${String(value).replaceAll('"', '""')}"`;
  return [names.join(), ...rows.map((row) => names.map((name) => cell(row[name])).join())].join('\n') + '\n';
}
