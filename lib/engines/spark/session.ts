import { mapConcurrently } from '../../common/concurrency';
import type { Row } from '../../common/json';
import type { Trace } from '../../plan/trace';
import type { Field } from '../../spec/column-type';
import type { Dataset } from '../../spec/model';
import { type SparkQuery, planForSpark } from '../../sql/spark';
import {
  type Destination,
  type InputFile,
  type Intake,
  type LocalSession,
  QueryError,
  type RawFile,
  type Session,
  type WrittenFile,
} from '../engine';
import { withoutValues } from '../error-words';
import { bytesIn } from '../files';
import { shownStatistics } from '../shown-statistics';
import type { SparkHost } from './host';
import type { Actions, FileSource, Request } from './protocol';
import { readRecords, sha256 } from './read-records';
import { Relations } from './relations';
import { schemaOf } from './types';
import { SPLIT_COLUMN, storedSelect } from './stored-select';

/** Turns a session's calls into requests to Spark. A kept table is Parquet in the scratch folder, so it outlives a runner. */
export class SparkSession implements Session {
  private readonly relations = new Relations();
  private conceals = false;

  /** @param local parses the plan's SQL, and has a scratch folder on this machine */
  constructor(
    readonly host: SparkHost,
    readonly local: LocalSession,
  ) {}

  async attach(
    name: string,
    fields: readonly Field[],
    files: readonly InputFile[],
    fileColumn?: string,
  ): Promise<void> {
    const paths = await mapConcurrently(files, (file) => this.host.pathOf(file));
    const isPartitioned = files.some(({ partition = {} }) => Object.keys(partition).length > 0);
    const partitions = isPartitioned ? files.map(({ partition = {} }) => partition) : undefined;
    const columns = [...fields.map((field) => field.name), ...(fileColumn === undefined ? [] : [fileColumn])];
    const bytes = bytesIn(files);
    this.attachSource(
      name,
      { format: 'parquet', paths, schema: schemaOf(fields), fileColumn, partitions },
      columns,
      bytes,
    );
  }

  attachSource(name: string, source: FileSource, columns: readonly string[], bytes: number): void {
    this.relations.define(name, { source, columns, bytes });
  }

  /** Like `view`, for a SELECT in Spark's own SQL. */
  nativeView(name: string, query: SparkQuery): void {
    this.relations.define(name, query);
  }

  conceal(): void {
    this.conceals = true;
    this.local.conceal();
  }

  async view(name: string, select: string): Promise<void> {
    this.relations.define(name, await this.translated(select));
  }

  async table(name: string, select: string): Promise<void> {
    const statement = this.relations.statementOf(await this.translated(select));
    const { folder, schema, columns, bytes } = await this.ask({
      action: 'write',
      ...statement,
      parent: this.host.scratch,
    });
    this.attachSource(name, { format: 'parquet', paths: [folder], schema }, columns, bytes);
  }

  async query(sql: string): Promise<Row[]> {
    return named(await this.select(sql));
  }

  /** The result of a SELECT with its columns, whose names can repeat. */
  async select(sql: string): Promise<Actions['query']['result']> {
    return this.ask({ action: 'query', ...this.relations.statementOf(await this.translated(sql)) });
  }

  async write(sql: string, fields: readonly Field[], destination?: Destination): Promise<WrittenFile[]> {
    if (fields.some(({ sensitive }) => sensitive)) this.conceal();
    const partitionBy = destination?.partitionBy ?? [];
    const place = this.host.isRemote ? destination?.location : undefined;
    const rows = await this.translated(sql);
    const { files = [] } = await this.ask({
      action: 'write',
      ...this.relations.statementOf({ ...rows, sql: storedSelect(rows.sql, fields, partitionBy) }),
      parent: place ?? this.host.scratch,
      splitBy: partitionBy.length > 0 ? SPLIT_COLUMN : undefined,
      constants: partitionBy,
    });
    return files.map(({ name, size, rows: count, columns, constants: partition }) => ({
      ...(place === undefined ? { path: `${this.host.scratch}/${name}` } : { path: name, isInPlace: true }),
      ...{ partition, size, rows: count },
      columns: fields.map((field) => shownStatistics({ field, ...columns[field.name] }, this.conceals)),
    }));
  }

  /** A step that is called again must ask the same things in the same order. */
  async both<First, Second>(first: () => Promise<First>, second: () => Promise<Second>): Promise<[First, Second]> {
    return [await first(), await second()];
  }

  sha256(file: RawFile): Promise<string> {
    return sha256(this, file);
  }

  readRecords(file: RawFile, dataset: Dataset, trace: Trace, destination?: Destination): Promise<Intake> {
    return readRecords(this, file, dataset, trace, destination);
  }

  async ask<Action extends keyof Actions>(request: Request<Action>): Promise<Actions[Action]['result']> {
    const answer = await this.host.ask(request);
    if (!('error' in answer)) return answer;
    throw new QueryError(this.conceals ? withoutValues(answer.error) : answer.error, { detail: answer.error });
  }

  /** Like `query`, for a SELECT in Spark's own SQL. */
  async rowsOf(query: SparkQuery): Promise<Row[]> {
    return named(await this.ask({ action: 'query', ...this.relations.statementOf(query) }));
  }

  private translated(select: string): Promise<SparkQuery> {
    return planForSpark(select, this.relations.catalog, async (sql) => {
      const [row = {}] = await this.local.query(sql);
      return Object.values(row)[0] as string;
    });
  }
}

function named({ columns, rows }: Actions['query']['result']): Row[] {
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, n) => [name, row[n] ?? null])));
}
