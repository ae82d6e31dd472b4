import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import type { Row, Session } from '../../lib/engines/engine';
import { checkDelivery } from '../../lib/intake/delivery-checks';
import { textCast } from '../../lib/plan/casts';
import type { Spellings } from '../../lib/plan/casts/usual';
import { bronzeFields } from '../../lib/plan/schemas';
import type { RuleResult } from '../../lib/rules/result';
import { type Dataset, sourceColumns } from '../../lib/spec/model';
import { resolveSpec } from '../../lib/spec/resolve';
import type { SourceSpec } from '../../lib/spec/source';
import type { DatasetSpec } from '../../lib/spec/types';
import { identifier } from '../../lib/sql/quote';

export type Columns = DatasetSpec['columns'];

export function datasetOf(columns: Columns, source: SourceSpec = {}, timeZone?: string): Dataset {
  return resolveSpec({ name: 'test', timeZone, datasets: { things: { columns, source } } }).datasets[0]!;
}

export interface Outcome {
  readonly checks: readonly RuleResult[];
  /** `name: message` of the check that rejected the file. */
  readonly rejection?: string;
  readonly bronze: readonly Row[];
  /** The text of the declared columns of each well-formed record. */
  readonly texts: unknown[][];
  /** The same as typed values, with `{ invalid: complaint }` for one that fails its type. */
  readonly values: unknown[][];
  /** Whether all records went through JavaScript. */
  readonly staged: boolean;
  readonly spellings?: Spellings;
  check(name: string): RuleResult | undefined;
}

const TRACE = { batchId: 'b', runId: 'r', arrivedAt: '2026-01-01T00:00:00Z', ingestedAt: '2026-01-01T00:00:00Z' };

/** One engine and one folder for all the tests of a file. */
export function useIntake(readable: () => string[] = () => []) {
  const folder = mkdtempSync(join(tmpdir(), 'assay-intake-'));
  let engine: DuckDbEngine;
  beforeAll(async () => {
    engine = await DuckDbEngine.open({ readable: [folder, ...readable()] });
  });
  afterAll(async () => {
    await engine.close();
    rmSync(folder, { recursive: true });
  });

  const readPath = (path: string, dataset: Dataset, typed = true): Promise<Outcome> =>
    engine.withSession(async (session) => {
      const file = { name: basename(path), size: statSync(path).size, localPath: async () => path };
      const write = jest.spyOn(session, 'write');
      const rejects = ({ action, outcome }: RuleResult) => action === 'reject' && outcome === 'fail';
      const delivery = checkDelivery(file, dataset);
      const intake = delivery.some(rejects)
        ? { checks: [], files: [] }
        : await session.readRecords(file, dataset, { ...TRACE, file: file.name });
      const checks = [...delivery, ...intake.checks];
      const failed = checks.find(rejects);
      const files = intake.files.map((written) => ({ size: written.size, localPath: async () => written.path }));
      await session.attach('bronze', bronzeFields(dataset), files);
      const bronze = await session.query('FROM bronze ORDER BY _source_row');
      const names = sourceColumns(dataset).map(({ name }) => name);
      return {
        checks,
        rejection: failed && `${failed.name}: ${failed.message}`,
        bronze,
        texts: bronze.filter((row) => row._malformed === null).map((row) => names.map((name) => row[name])),
        values: typed && files.length > 0 ? await typedValues(session, dataset) : [],
        staged: write.mock.calls.some(([sql]) => sql.includes('read_json(') && !sql.includes('read_csv(')),
        spellings: 'spellings' in intake ? intake.spellings : undefined,
        check: (name) => checks.find((check) => check.name === name),
      };
    });

  const save = (name: string, content: string | Uint8Array): string => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };

  return {
    folder,
    readPath,
    save,
    withSession: <Result>(work: (session: Session) => Promise<Result>) => engine.withSession(work),
    read: (name: string, content: string | Uint8Array, columns: Columns, source?: SourceSpec, timeZone?: string) =>
      readPath(save(name, content), datasetOf(columns, source, timeZone)),
  };
}

/** Casts the view `bronze` as the pipeline does. */
export async function typedValues(session: Session, dataset: Dataset): Promise<unknown[][]> {
  const casts = sourceColumns(dataset).map((column) => ({ name: column.name, cast: textCast(column, dataset) }));
  const each = (sql: (entry: (typeof casts)[number], place: number) => string) => casts.map(sql).join(', ');
  const rows = await session.query(`
    SELECT ${each(({ cast }, n) => `v${n}, CASE WHEN c${n} IS NOT NULL AND v${n} IS NULL THEN ${cast.complaint(`c${n}`)} END AS w${n}`)}
    FROM (SELECT *, ${each(({ cast }, n) => `${cast.value(`c${n}`)} AS v${n}`)}
      FROM (SELECT _source_row, ${each(({ name, cast }, n) => `${cast.clean(identifier(name))} AS c${n}`)}
        FROM bronze WHERE _malformed IS NULL))
    ORDER BY _source_row`);
  return rows.map((row) => casts.map((_, n) => (row[`w${n}`] === null ? row[`v${n}`] : { invalid: row[`w${n}`] })));
}

/** Expects a value that fails its type, with a complaint that holds these words. */
export function invalid(words = ''): unknown {
  return { invalid: expect.stringContaining(words) };
}
