import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type DuckDBConnection, StatementType } from '@duckdb/node-api';
import { mapConcurrently } from '../../common/concurrency';
import { AssayError, isDiskFull, messageOf } from '../../common/errors';
import type { Field } from '../../spec/column-type';
import type { Dataset } from '../../spec/model';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Row } from '../../common/json';
import { bronzeFields } from '../../plan/schemas';
import type { Trace } from '../../plan/trace';
import { withoutValues } from '../error-words';
import {
  type Destination,
  type InputFile,
  type Intake,
  type Limits,
  type LocalSession,
  OutOfRoom,
  type Partition,
  QueryError,
  type QueryResult,
  type RawFile,
  type ResultColumn,
  type WriteHints,
  type WrittenFile,
} from '../engine';
import { asInputs } from '../files';
import { Allowance } from './allowance';
import type { Connections } from './connections';
import { sha256Of } from './hash-file';
import { literalPath } from './literal-path';
import { emptySelect, parquetRows, parquetSelect, parquetType, textList } from './parquet-sql';
import { type CopyResult, SCRATCH_OPTIONS, storedSelect, tableOptions, writtenFile } from './parquet-writing';
import * as split from './partitioned-rows';
import { readRecords } from './read-records';

/** The rest of the memory is for the joins and sorts over the table. */
const SHARE_FOR_A_TABLE = 0.8;

/** DuckDB reads a single file on one thread if it is given a schema, so from this size on it is asked whether it needs one. */
const WORTH_THREADS_BYTES = 1024 * 1024;

const TABLE_FILE = /part-[\da-f-]{36}\.snappy\.parquet/;
const FAULTS_OF_THE_MACHINE = /^(IO|Out of Memory|FATAL|INTERNAL|INTERRUPT|HTTP|Serialization) Error/i;
const OUT_OF_MEMORY = /^Out of Memory Error/i;
const ABOUT_NO_VALUE = /^(IO|Out of Memory|INTERRUPT) Error/i;

export class DuckDbSession implements LocalSession {
  private writes = 0;
  private conceals = false;
  private readonly allowance: Allowance;
  /** The folder of each table that is kept as Parquet. */
  private readonly tablesOnDisk = new Map<string, string>();

  constructor(
    private readonly connections: Connections,
    readonly scratchDir: string,
    private readonly memoryBytes: number,
    limits?: Limits,
  ) {
    this.allowance = new Allowance(limits);
  }

  async attach(
    name: string,
    fields: readonly Field[],
    files: readonly InputFile[],
    fileColumn?: string,
  ): Promise<void> {
    this.allowance.takeTableFiles(files);
    const paths = await mapConcurrently(files, async (file) =>
      literalPath(await file.localPath(this.scratchDir), this.scratchDir),
    );
    const parts = name.split('.').map(identifier);
    if (parts.length > 1) await this.execute(`CREATE SCHEMA IF NOT EXISTS ${parts.slice(0, -1).join('.')}`);
    const partitions = await this.partitionsToFillIn(files, paths);
    const isOneLargeFile = files.length === 1 && (files[0]?.size ?? 0) >= WORTH_THREADS_BYTES;
    const areExact = isOneLargeFile && (await this.holdsExactly(paths, fields));
    const select =
      paths.length > 0
        ? parquetSelect(fields, { paths, partitions, areExact }, fileColumn)
        : emptySelect(fields, fileColumn);
    await this.execute(`CREATE OR REPLACE VIEW ${parts.join('.')} AS ${select}`);
  }

  conceal(): void {
    this.conceals = true;
  }

  view(name: string, select: string): Promise<void> {
    return this.execute(`CREATE OR REPLACE VIEW ${name} AS ${select}`);
  }

  /** DuckDB would spill a table that outgrows its memory, and unpack all of it again for each scan. */
  async table(name: string, select: string, expectedBytes = 0): Promise<void> {
    const former = this.tablesOnDisk.get(name);
    if (former === undefined && expectedBytes <= this.memoryBytes * SHARE_FOR_A_TABLE)
      return this.execute(`CREATE OR REPLACE TABLE ${name} AS ${select}`);
    const folder = join(this.scratchDir, `kept_${++this.writes}`);
    const files = await this.copyTo(folder, select, SCRATCH_OPTIONS);
    if (former === undefined) await this.execute(`DROP TABLE IF EXISTS ${name}`);
    await this.view(name, `FROM ${parquetRows(files.map(({ filename }) => filename))}`);
    this.tablesOnDisk.set(name, folder);
    if (former !== undefined) await rm(former, { recursive: true });
  }

  async execute(sql: string): Promise<void> {
    await this.classifyingErrors((connection) => connection.run(sql));
  }

  async query(sql: string): Promise<Row[]> {
    return (await this.select(sql)).rows;
  }

  select(sql: string): Promise<QueryResult> {
    return this.classifyingErrors(async (connection) => {
      const statement = await connection.prepare(sql);
      try {
        if (statement.statementType !== StatementType.SELECT) throw new Error('Only a SELECT can be run here.');
        const reader = await statement.runAndReadAll();
        const columns = reader
          .deduplicatedColumnNames()
          .map((name, n) => ({ name, type: String(reader.columnType(n)) }));
        return { columns, rows: reader.getRowObjectsJson() };
      } finally {
        statement.destroySync();
      }
    });
  }

  async describe(sql: string): Promise<ResultColumn[]> {
    const rows = await this.query(`DESCRIBE ${sql}`);
    return rows.map((row) => ({ name: row.column_name as string, type: row.column_type as string }));
  }

  async write(
    sql: string,
    fields: readonly Field[],
    destination?: Destination,
    hints: WriteHints = {},
  ): Promise<WrittenFile[]> {
    if (fields.some(({ sensitive }) => sensitive)) this.conceal();
    const rows = storedSelect(sql, fields, hints);
    const { partitionBy = [] } = destination ?? {};
    if (partitionBy.length === 0) return this.copy(rows, fields, hints);
    await this.table(split.UNSPLIT, `SELECT *, row_number() OVER () AS __row FROM (${rows})`);
    await this.table(split.PARTITIONS, split.partitionsSelect(partitionBy));
    const found = await this.query(split.partitionValuesSelect(partitionBy));
    const partitions = new Map(found.map(({ __partition: number, ...values }) => [number, values as Partition]));
    const files = await this.copy(split.splitSelect(partitionBy), fields, hints, split.SPLIT_BY);
    await this.execute(`DROP TABLE ${split.UNSPLIT}`);
    return files.map((file) => ({ ...file, partition: partitions.get(split.partitionNumber(file.path)) }));
  }

  /** Neither is left running when the other fails, since the session may then be closed. */
  async both<First, Second>(first: () => Promise<First>, second: () => Promise<Second>): Promise<[First, Second]> {
    const work = [first(), second()] as const;
    await Promise.allSettled(work);
    return [await work[0], await work[1]];
  }

  async sha256(file: RawFile): Promise<string> {
    this.allowance.takeRawFile(file);
    return sha256Of(await file.localPath(this.scratchDir));
  }

  async readRecords(file: RawFile, dataset: Dataset, trace: Trace): Promise<Intake> {
    this.allowance.takeRawFile(file, dataset.source);
    return readRecords({ session: this, dataset, trace }, file);
  }

  async viewRecords(name: string, file: RawFile, dataset: Dataset, trace: Trace): Promise<Intake> {
    this.allowance.takeRawFile(file, dataset.source);
    const intake = await readRecords({ session: this, dataset, trace, viewAs: name }, file);
    if (intake.viewedRows === undefined) await this.attach(name, bronzeFields(dataset), asInputs(intake.files));
    return intake;
  }

  private async copy(
    select: string,
    fields: readonly Field[],
    hints: WriteHints,
    splitting?: string,
  ): Promise<WrittenFile[]> {
    const folder = join(this.scratchDir, `written_${++this.writes}`);
    const results = await this.copyTo(folder, select, tableOptions(hints, splitting));
    return results.map((result) => writtenFile(result, fields, hints, this.conceals)).filter((file) => file.rows > 0);
  }

  private async copyTo(folder: string, select: string, options: string): Promise<CopyResult[]> {
    const copy = `COPY (${select}) TO ${stringLiteral(folder)} (FORMAT parquet, ${options}, RETURN_STATS)`;
    const reader = await this.classifyingErrors((connection) => connection.runAndReadAll(copy));
    return reader.getRowObjectsJson() as unknown as CopyResult[];
  }

  private async holdsExactly(paths: readonly string[], fields: readonly Field[]): Promise<boolean> {
    const columns = await this.describe(`FROM ${parquetRows(paths)}`);
    return fields.every((field) =>
      columns.some(({ name, type }) => name === field.name && type === parquetType(field)),
    );
  }

  /** The files' partitions, if any file lacks their columns. Filling them in keeps DuckDB from skipping files by them. */
  private async partitionsToFillIn(files: readonly InputFile[], paths: readonly string[]): Promise<Partition[]> {
    const partitions = files.map(({ partition = {} }) => partition);
    const names = [...new Set(partitions.flatMap(Object.keys))];
    if (names.length === 0) return [];
    const [held] = await this.query(`SELECT count(*) AS columns FROM parquet_schema(${textList(paths)})
      WHERE list_contains(${textList(names)}, name) AND type IS NOT NULL`);
    return Number(held?.columns) === names.length * paths.length ? [] : partitions;
  }

  private async classifyingErrors<Result>(work: (connection: DuckDBConnection) => Promise<Result>): Promise<Result> {
    try {
      return await this.connections.lend(work);
    } catch (error) {
      throw classified(error, this.conceals);
    }
  }
}

function classified(error: unknown, conceals: boolean): AssayError {
  // What follows "LINE n:" quotes generated SQL, which means nothing to the user.
  const detail = messageOf(error).replace(/\s*\nLINE \d+:[^]*$/, '');
  const message = conceals && !ABOUT_NO_VALUE.test(detail) ? withoutValues(detail) : detail;
  const options = conceals ? {} : { cause: error };
  if (OUT_OF_MEMORY.test(detail) || isDiskFull(error)) return new OutOfRoom(`DuckDB failed. ${message}`, options);
  if (TABLE_FILE.test(detail)) {
    const fix = 'Restore the file from a backup, or load the files again into a new lake.';
    const file = message === detail ? '' : `It is ${TABLE_FILE.exec(detail)?.[0] ?? ''}. `;
    return new AssayError(`A file of a table cannot be read. ${file}${message}\n${fix}`, options);
  }
  if (FAULTS_OF_THE_MACHINE.test(detail)) return new AssayError(`DuckDB failed. ${message}`, options);
  return new QueryError(message, { ...options, detail });
}
